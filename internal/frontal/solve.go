package frontal

import (
	"context"

	"github.com/cauchy/cauchy/internal/buffer"
	"github.com/cauchy/cauchy/internal/dense"
	"github.com/cauchy/cauchy/internal/parallel"
)

// group is the number of columns of L that go through a product together.
const group = 8

// substitution solves for count right-hand sides, whose values for one unknown
// are adjacent: the transposed layout lets one kernel serve any count.
type substitution struct {
	*Factors
	count int
	x     []float64   // by position
	tails [][]float64 // what each front hands its parent
}

type solveScratch struct {
	local []float64
	pool  pool
}

// Solve overwrites b, which holds count values for each unknown, with the solution.
func (f *Factors) Solve(ctx context.Context, b []float64, count int) error {
	p := f.plan
	s := substitution{f, count, buffer.Large(len(b)), make([][]float64, len(p.fronts))}
	scratch := parallel.Scratch[solveScratch](f.workers)
	const chunk = 1 << 14
	parallel.Each(f.workers, len(p.unknown), chunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			move(s.x[i*count:], b[int(p.unknown[i])*count:], count)
		}
	})
	err := p.ascend(ctx, f.workers, func(worker int, front int32) error {
		s.forward(scratch[worker], front)
		return nil
	}, func(int) {})
	if err != nil {
		return err
	}
	if err := p.descend(ctx, f.workers, func(worker int, front int32) { s.backward(scratch[worker], front) }); err != nil {
		return err
	}
	parallel.Each(f.workers, len(p.unknown), chunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			move(b[int(p.unknown[i])*count:], s.x[i*count:], count)
		}
	})
	return nil
}

func move(dst, src []float64, count int) {
	if count == 1 {
		dst[0] = src[0]
	} else {
		copy(dst[:count], src)
	}
}

// load copies the values of a panel's columns to the start of local.
func (s *substitution) load(local []float64, f *front, p *panel) {
	if p.moved == nil {
		copy(local[:int(f.own)*s.count], s.x[int(f.first)*s.count:])
	}
	for i, position := range p.moved {
		move(local[i*s.count:], s.x[int(position)*s.count:], s.count)
	}
}

// store undoes load for the first n columns.
func (s *substitution) store(local []float64, f *front, p *panel, n int) {
	if p.moved == nil {
		copy(s.x[int(f.first)*s.count:], local[:n*s.count])
		return
	}
	for i, position := range p.moved[:n] {
		move(s.x[int(position)*s.count:], local[i*s.count:], s.count)
	}
}

// forward applies the inverses of a front's parts of L and D.
func (s *substitution) forward(scratch *solveScratch, number int32) {
	f, p, count := &s.plan.fronts[number], &s.panels[number], s.count
	height, columns, pivots := int(p.rows), int(p.columns), int(p.pivots)
	scratch.local = buffer.Zeroed(scratch.local, height*count)
	local := scratch.local
	for c := f.firstChild; c != none; c = s.plan.fronts[c].sibling {
		tail := s.tails[c]
		for _, run := range s.plan.places(&s.plan.fronts[c]) {
			var target []float64
			if run.Start < f.own {
				target = s.x[int(f.first+run.Start)*count:]
			} else {
				target = local[(int(run.Start-f.own)+columns)*count:]
			}
			for i, v := range tail[:int(run.Length)*count] {
				target[i] += v
			}
			tail = tail[int(run.Length)*count:]
		}
		scratch.pool.put(s.tails[c])
	}
	s.load(local, f, p)
	for lo := 0; lo < pivots; lo += group {
		hi := min(lo+group, pivots)
		for j := lo; j < hi-1; j++ {
			s.spread(local[(j+1)*count:], p.values[j*height+j+1:j*height+hi], 1, local[j*count:])
		}
		if count == 1 {
			dense.Residual(local[hi:], local[hi:], p.values[lo*height+hi:], height, local[lo:hi])
		} else {
			factor := dense.Operand{Data: p.values[lo*height+hi:], Down: height, Across: 1}
			dense.MulSub(count, height-hi, hi-lo, local[lo*count:], count, factor, local[hi*count:], count)
		}
	}
	s.divide(local, p)
	s.store(local, f, p, columns)
	if f.rest > 0 {
		s.tails[number] = scratch.pool.get(int(f.rest) * count)
		copy(s.tails[number], local[columns*count:])
	}
}

// spread subtracts from consecutive rows of target the multiples of source that
// every step-th of the factors gives.
func (s *substitution) spread(target, factors []float64, step int, source []float64) {
	if s.count > 1 {
		n := (len(factors) + step - 1) / step
		dense.MulSub(s.count, n, 1, source, s.count, dense.Operand{Data: factors, Across: step}, target, s.count)
		return
	}
	for i, at, v := 0, 0, source[0]; at < len(factors); i, at = i+1, at+step {
		target[i] -= factors[at] * v
	}
}

func (s *substitution) divide(local []float64, p *panel) {
	diagonal, below := p.diagonals()
	for j := 0; j < int(p.pivots); j++ {
		x := local[j*s.count:][:s.count]
		if below[j] == 0 {
			for i := range x {
				x[i] /= diagonal[j]
			}
			continue
		}
		y, a, b, c := local[(j+1)*s.count:], diagonal[j], below[j], diagonal[j+1]
		determinant := a*c - b*b
		for i := range x {
			x[i], y[i] = (c*x[i]-b*y[i])/determinant, (a*y[i]-b*x[i])/determinant
		}
		j++
	}
}

// backward applies the inverse of a front's part of Lᵀ.
func (s *substitution) backward(scratch *solveScratch, number int32) {
	f, p, count := &s.plan.fronts[number], &s.panels[number], s.count
	height, pivots := int(p.rows), int(p.pivots)
	scratch.local = buffer.Resize(scratch.local, height*count)
	local := scratch.local
	s.load(local, f, p)
	at := int(p.columns) * count
	for _, run := range s.plan.rows(f) {
		at += copy(local[at:], s.x[int(run.Start)*count:int(run.Start+run.Length)*count])
	}
	for hi := pivots; hi > 0; {
		lo := (hi - 1) / group * group
		factor := dense.Operand{Data: p.values[lo*height+hi:], Down: 1, Across: height}
		dense.MulSub(count, hi-lo, height-hi, local[hi*count:], count, factor, local[lo*count:], count)
		for j := hi - 1; j > lo; j-- {
			s.spread(local[lo*count:], p.values[lo*height+j:(j-1)*height+j+1], height, local[j*count:])
		}
		hi = lo
	}
	s.store(local, f, p, pivots)
}
