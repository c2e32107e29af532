package blocks

import (
	"errors"
	"math"
	"slices"
	"sync"
)

// ErrTooLarge reports a matrix whose indices would not fit 31 bits.
var ErrTooLarge = errors.New("the system is too large: it needs more than 2³¹ unknowns or couplings")

// Assembler is a matrix that is summed from dense ones.
type Assembler struct {
	*Matrix
	locks [256]struct {
		sync.Mutex
		_ [56]byte
	}
}

// FromCliques returns the zero matrix in which the blocks of each of n cliques
// couple. Every block lies in a clique, and members overwrites dst with one.
func FromCliques(sizes []int32, n int, members func(dst []int, clique int) []int) (*Assembler, error) {
	first, start := make([]int32, len(sizes)+1), make([]int32, len(sizes)+2)
	var unknowns, couplings int64
	for b, size := range sizes {
		unknowns += int64(size)
		first[b+1] = int32(unknowns)
	}
	var clique []int
	for c := range n {
		clique = members(clique, c)
		couplings += int64(len(clique)) * int64(len(clique))
		for _, b := range clique {
			start[b+2] += int32(len(clique))
		}
	}
	if max(unknowns, couplings) >= math.MaxInt32 {
		return nil, ErrTooLarge
	}
	for b := range sizes {
		start[b+2] += start[b+1]
	}
	adjacent := make([]int32, couplings)
	for c := range n {
		clique = members(clique, c)
		for _, b := range clique {
			for i, other := range clique {
				adjacent[int(start[b+1])+i] = int32(other)
			}
			start[b+1] += int32(len(clique))
		}
	}
	var from int32
	for b := range sizes {
		list := adjacent[from:start[b+1]]
		slices.Sort(list)
		from, start[b+1] = start[b+1], start[b]+int32(copy(adjacent[start[b]:], slices.Compact(list)))
	}
	return &Assembler{Matrix: newMatrix(first, start[:len(sizes)+1], adjacent[:start[len(sizes)]])}, nil
}

// Add adds a dense symmetric matrix on the unknowns of a clique. It is safe for
// concurrent use, and where no entry has more than two terms their order does not matter.
func (a *Assembler) Add(clique []int, values []float64) {
	n := 0
	for _, b := range clique {
		n += a.Size(b)
	}
	for _, b := range clique {
		rows, width := a.Rows(b)
		lock, source := &a.locks[b%len(a.locks)], 0
		lock.Lock()
		for _, other := range clique {
			at, size := a.Column(b, other), a.Size(other)
			for i := range a.Size(b) {
				target := rows[i*width+at:][:size]
				for j, v := range values[i*n+source:][:size] {
					target[j] += v
				}
			}
			source += size
		}
		lock.Unlock()
		values = values[a.Size(b)*n:]
	}
}
