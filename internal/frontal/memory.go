package frontal

import (
	"math/bits"
	"sync"

	"github.com/cauchy/cauchy/internal/buffer"
)

// largestSlab is the most values that an arena takes from the system at a time.
const largestSlab = 4 << 20

// arena cuts slices that are never freed out of slabs.
type arena struct {
	free []float64
	slab int
}

// take returns n zeros.
func (a *arena) take(n int) []float64 {
	if n > len(a.free) {
		if n > largestSlab/4 {
			return buffer.Large(n)
		}
		a.slab = min(max(2*a.slab, 4*n), largestSlab)
		a.free = buffer.Large(a.slab)
	}
	s := a.free[:n:n]
	a.free = a.free[n:]
	return s
}

// pool lends slices, and keeps those given back by size class.
type pool struct {
	arena
	classes [8 * 64][][]float64
}

// sizeClass rounds n up by at most an eighth, and to whole cache lines.
func sizeClass(n int) (class, size int) {
	shift := max(bits.Len(uint(n-1))-4, 3)
	steps := (n-1)>>shift + 1
	return 8*(shift-3) + steps, steps << shift
}

// get returns n values of undefined content.
func (p *pool) get(n int) []float64 {
	class, size := sizeClass(n)
	for c := class; c <= class+2; c++ {
		if list := p.classes[c]; len(list) > 0 {
			p.classes[c] = list[:len(list)-1]
			return list[len(list)-1][:n]
		}
	}
	return p.take(size)[:n]
}

func (p *pool) put(s []float64) {
	class, _ := sizeClass(cap(s))
	p.classes[class] = append(p.classes[class], s)
}

// sharedPool serves the large slices, which workers should not hoard.
type sharedPool struct {
	sync.Mutex
	pool
}

const largestPrivate = 1 << 13

func (w *worker) borrow(n int) []float64 {
	if n <= largestPrivate {
		return w.private.get(n)
	}
	w.common.Lock()
	defer w.common.Unlock()
	return w.common.get(n)
}

func (w *worker) giveBack(s []float64) {
	if len(s) <= largestPrivate {
		w.private.put(s)
		return
	}
	w.common.Lock()
	defer w.common.Unlock()
	w.common.put(s)
}
