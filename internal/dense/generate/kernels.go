package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tile emits C −= A·B for a tile of n ≤ lanes columns whose last vector of rows
// holds tail entries. Columns of B past n repeat the last one and are not stored.
func (s isa) tile(vectors int) {
	s.begin(fmt.Sprint("tile", vectors), "func(tail, n, k int, a *float64, lda int, b *float64, down, across int, c *float64, ldc int)")
	masks := make([]reg.Register, vectors)
	if s.wide() || vectors < 3 { // AVX2's largest tile has no register left for a mask.
		masks[vectors-1] = s.mask(argument("tail"))
	}
	n, across, c, ldc := argument("n"), stride("across"), argument("c"), stride("ldc")
	offsets, sums := make([]reg.Register, s.lanes), make([][]reg.VecVirtual, s.lanes)
	for j := range s.lanes {
		for v := range vectors {
			sums[j] = append(sums[j], s.zero())
			build.PREFETCHT0(at(c, v*s.bytes()))
		}
		build.PREFETCHT0(at(c, vectors*s.bytes()-8))
		build.ADDQ(ldc, c)
		if offsets[j] = build.GP64(); j == 0 {
			build.XORQ(offsets[0], offsets[0])
			continue
		}
		build.LEAQ(operand.Mem{Base: offsets[j-1], Index: across, Scale: 1}, offsets[j])
		build.CMPQ(n, operand.U8(j))
		build.CMOVQLE(offsets[j-1], offsets[j])
	}
	k, a, lda, b, down := argument("k"), argument("a"), stride("lda"), argument("b"), stride("down")
	build.Label("depth")
	var column []reg.VecVirtual
	for v, mask := range masks {
		column = append(column, s.load(at(a, v*s.bytes()), mask))
	}
	for j := range s.lanes {
		entry := at(b, 0)
		if j > 0 {
			entry = entry.Idx(offsets[j], 1)
		}
		factor := s.broadcast(entry)
		for v := range vectors {
			build.VFMADD231PD(factor, column[v], sums[j][v])
		}
	}
	build.ADDQ(lda, a)
	build.ADDQ(down, b)
	build.DECQ(k)
	build.JNZ(operand.LabelRef("depth"))

	n, c, ldc = argument("n"), argument("c"), stride("ldc")
	for j := range s.lanes {
		for v, mask := range masks {
			build.VSUBPD(sums[j][v], s.load(at(c, v*s.bytes()), mask), sums[j][v])
		}
		for v, mask := range masks {
			s.store(sums[j][v], at(c, v*s.bytes()), mask)
		}
		build.DECQ(n)
		build.JZ(operand.LabelRef("done"))
		build.ADDQ(ldc, c)
	}
	build.Label("done")
	end()
}

// residual emits y = b − A·x for an m×k matrix, and returns max |y|.
func (s isa) residual() {
	s.begin("residual", "func(m, k int, y, b, a *float64, lda int, x *float64) float64")
	m, k, y, b, a, lda, x := argument("m"), argument("k"), argument("y"), argument("b"), argument("a"), stride("lda"), argument("x")
	high, low, loops := s.zero(), s.zero(), 0
	rows := func(vectors int, mask reg.Register) {
		var sums []reg.VecVirtual
		for v := range vectors {
			sums = append(sums, s.load(at(b, v*s.bytes()), mask))
		}
		column, factors := clone(a), clone(x)
		loops++
		while(fmt.Sprint("columns", loops), clone(k), 1, []reg.Register{factors}, func() {
			factor := s.broadcast(at(factors, 0))
			for v, sum := range sums {
				build.VFNMADD231PD(s.load(at(column, v*s.bytes()), mask), factor, sum)
			}
			build.ADDQ(lda, column)
		})
		for v, sum := range sums {
			s.store(sum, at(y, v*s.bytes()), mask)
			build.VMAXPD(high, sum, high)
			build.VMINPD(low, sum, low)
		}
	}
	pointers := []reg.Register{y, b, a}
	while("blocks", m, 4*s.lanes, pointers, func() { rows(4, nil) })
	s.sweep(m, pointers, func(mask reg.Register) { rows(1, mask) })
	build.VSUBPD(low, s.zero(), low)
	build.VMAXPD(low, high, high)
	if s.wide() {
		build.VEXTRACTF64X4(operand.U8(1), high, low.AsY())
		build.VMAXPD(low.AsY(), high.AsY(), high.AsY())
	}
	build.VEXTRACTF128(operand.U8(1), high.AsY(), low.AsX())
	build.VMAXPD(low.AsX(), high.AsX(), high.AsX())
	build.VPERMILPD(operand.U8(1), high.AsX(), low.AsX())
	build.VMAXPD(low.AsX(), high.AsX(), high.AsX())
	build.VZEROUPPER()
	build.Store(high.AsX(), build.ReturnIndex(0))
	build.RET()
}

// subDots emits y −= Aᵀ·x for an m×n matrix with n ≤ 4, in AVX2. Columns past n repeat the last.
func (s isa) subDots() {
	s.begin("subDots", "func(m, n int, y, a *float64, lda int, x *float64)")
	m, n, x, lda := argument("m"), argument("n"), argument("x"), stride("lda")
	columns, sums := []reg.Register{argument("a")}, []reg.VecVirtual{s.zero()}
	for j := 1; j < 4; j++ {
		column := build.GP64()
		build.LEAQ(at(columns[j-1], 0).Idx(lda, 1), column)
		build.CMPQ(n, operand.U8(j))
		build.CMOVQLE(columns[j-1], column)
		columns, sums = append(columns, column), append(sums, s.zero())
	}
	s.sweep(m, append([]reg.Register{x}, columns...), func(mask reg.Register) {
		factor := s.load(at(x, 0), mask)
		for j, column := range columns {
			build.VFMADD231PD(s.load(at(column, 0), mask), factor, sums[j])
		}
	})
	build.VHADDPD(sums[1], sums[0], sums[0])
	build.VHADDPD(sums[3], sums[2], sums[2])
	build.VPERM2F128(operand.U8(0x20), sums[2], sums[0], sums[1])
	build.VPERM2F128(operand.U8(0x31), sums[2], sums[0], sums[3])
	build.VADDPD(sums[3], sums[1], sums[1])
	y, mask := argument("y"), s.mask(n)
	build.VSUBPD(sums[1], s.load(at(y, 0), mask), sums[1])
	s.store(sums[1], at(y, 0), mask)
	end()
}

func (s isa) scale() {
	s.begin("scale", "func(n int, dst *float64, alpha float64, src *float64)")
	n, dst, src := argument("n"), argument("dst"), argument("src")
	alpha := s.broadcast(build.Load(build.Param("alpha"), build.XMM()))
	s.sweep(n, []reg.Register{dst, src}, func(mask reg.Register) {
		v := s.load(at(src, 0), mask)
		build.VMULPD(alpha, v, v)
		s.store(v, at(dst, 0), mask)
	})
	end()
}

// scatter emits a copy of src to pieces of dst that are width long, a multiple
// of the lanes, and stride apart.
func (s isa) scatter() {
	s.begin("scatter", "func(n int, dst *float64, stride, width int, src *float64)")
	n, dst, jump, width, src := argument("n"), argument("dst"), stride("stride"), stride("width"), argument("src")
	filled := build.GP64()
	build.XORQ(filled, filled)
	s.sweep(n, []reg.Register{src}, func(mask reg.Register) {
		s.store(s.load(at(src, 0), mask), at(dst, 0).Idx(filled, 1), mask)
		if mask == nil {
			build.ADDQ(operand.U8(s.bytes()), filled)
			build.CMPQ(filled, width)
			build.JL(operand.LabelRef("room"))
			build.XORQ(filled, filled)
			build.ADDQ(jump, dst)
			build.Label("room")
		}
	})
	end()
}

// addRuns emits dense.AddRuns; runs points at pairs of start and length.
func (s isa) addRuns() {
	s.begin("addRuns", "func(dst, src *float64, runs *int32, count, skip int)")
	dst, src, runs, count, skip := argument("dst"), argument("src"), argument("runs"), argument("count"), argument("skip")
	to, n := build.GP64(), build.GP64()
	while("runs", count, 1, []reg.Register{runs}, func() {
		build.MOVLQSX(at(runs, 0), to)
		build.MOVLQSX(at(runs, 4), n)
		build.ADDQ(skip, to)
		build.SUBQ(skip, n)
		build.XORQ(skip, skip)
		build.LEAQ(at(dst, 0).Idx(to, 8), to)
		s.sweep(n, []reg.Register{to, src}, func(mask reg.Register) {
			v := s.load(at(to, 0), mask)
			build.VADDPD(s.load(at(src, 0), mask), v, v)
			s.store(v, at(to, 0), mask)
		})
		build.LEAQ(at(src, 0).Idx(n, 8), src)
	})
	end()
}
