// Command generate writes the amd64 kernels of package dense. It is a module of
// its own, so that users of the library do not depend on avo.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.ConstraintExpr("!purego")
	masks := build.GLOBL("laneMasks", build.RODATA|build.NOPTR)
	for i := range 8 {
		build.DATA(8*i, operand.I64(int64(i/4-1)))
	}
	for _, set := range []isa{{name: "AVX512", lanes: 8}, {name: "AVX2", lanes: 4, masks: masks}} {
		for vectors := 1; vectors <= 3; vectors++ {
			set.tile(vectors)
		}
		set.residual()
		set.scale()
		set.scatter()
		if set.addRuns(); !set.wide() {
			set.subDots()
		}
	}
	build.Generate()
}

// isa hides how an instruction set names vectors and masks their lanes.
type isa struct {
	name  string
	lanes int
	masks operand.Mem
}

func (s isa) wide() bool { return s.lanes == 8 }

func (s isa) bytes() int { return 8 * s.lanes }

func (s isa) vector() reg.VecVirtual {
	if s.wide() {
		return build.ZMM()
	}
	return build.YMM()
}

func (s isa) zero() reg.VecVirtual {
	v := s.vector()
	build.VXORPD(v, v, v)
	return v
}

// mask selects the first count lanes.
func (s isa) mask(count reg.Register) reg.Register {
	bits := build.GP64()
	if s.wide() {
		mask := build.K()
		build.MOVQ(operand.I32(-1), bits)
		build.BZHIQ(count, bits, bits)
		build.KMOVB(bits.As32(), mask)
		return mask
	}
	mask, table := build.YMM(), build.GP64()
	build.LEAQ(s.masks, table)
	build.MOVQ(count, bits)
	build.NEGQ(bits)
	build.VMOVUPD(operand.Mem{Base: table, Index: bits, Scale: 8, Disp: 32}, mask)
	return mask
}

// load reads the lanes of the mask, or all if it is nil, and zeroes the others.
func (s isa) load(from operand.Mem, mask reg.Register) reg.VecVirtual {
	v := s.vector()
	switch {
	case mask == nil:
		build.VMOVUPD(from, v)
	case s.wide():
		build.VMOVUPD_Z(from, mask, v)
	default:
		build.VMASKMOVPD(from, mask, v)
	}
	return v
}

func (s isa) store(v reg.Register, to operand.Mem, mask reg.Register) {
	switch {
	case mask == nil:
		build.VMOVUPD(v, to)
	case s.wide():
		build.VMOVUPD(v, mask, to)
	default:
		build.VMASKMOVPD(v, mask, to)
	}
}

func (s isa) broadcast(from operand.Op) reg.VecVirtual {
	v := s.vector()
	build.VBROADCASTSD(from, v)
	return v
}

func (s isa) begin(name, signature string) {
	build.TEXT(name+s.name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

func argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// stride loads a count of elements as a count of bytes.
func stride(name string) reg.Register {
	r := argument(name)
	build.SHLQ(operand.U8(3), r)
	return r
}

func clone(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

// while repeats body as long as count is at least step, and takes step from
// count and advances the pointers by as many elements each time.
func while(label string, count reg.Register, step int, pointers []reg.Register, body func()) {
	build.Label(label)
	build.CMPQ(count, operand.U32(step))
	build.JL(operand.LabelRef(label + "_done"))
	body()
	for _, p := range pointers {
		build.ADDQ(operand.U32(8*step), p)
	}
	build.SUBQ(operand.U32(step), count)
	build.JMP(operand.LabelRef(label))
	build.Label(label + "_done")
}

// sweep calls body for whole vectors, and with a mask for what is left of count.
func (s isa) sweep(count reg.Register, pointers []reg.Register, body func(mask reg.Register)) {
	while("vectors", count, s.lanes, pointers, func() { body(nil) })
	build.TESTQ(count, count)
	build.JZ(operand.LabelRef("swept"))
	body(s.mask(count))
	build.Label("swept")
}
