// Package order finds fill-reducing orderings of sparse symmetric matrices.
package order

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"
)

// Graph is the pattern of a symmetric matrix of blocks. The neighbours of
// vertex v are Adjacent[Start[v]:Start[v+1]], without duplicates; they may
// include v.
type Graph struct {
	Start, Adjacent []int32
	Weight          []int32  // unknowns in each vertex, at least 1
	Points          []r3.Vec // an optional hint at where the vertices lie
}

// Dissect returns the vertices in the order of elimination.
func Dissect(ctx context.Context, g Graph, workers int) ([]int32, error) {
	n := len(g.Weight)
	order, seen, stamp := make([]int32, n), make([]int, n), 0
	for v := range order {
		order[v] = int32(v)
	}
	var split func(set []int32)
	split = func(set []int32) {
		if len(set) < 8 || ctx.Err() != nil {
			return
		}
		root := set[0]
		var queue []int32
		for range 2 {
			stamp += 2
			for _, v := range set {
				seen[v] = stamp
			}
			queue = queue[:0]
			for _, v := range append([]int32{root}, set...) {
				head := len(queue)
				if seen[v] == stamp {
					seen[v]++
					queue = append(queue, v)
				}
				for ; head < len(queue); head++ {
					for _, u := range g.Adjacent[g.Start[queue[head]]:g.Start[queue[head]+1]] {
						if seen[u] == stamp {
							seen[u]++
							queue = append(queue, u)
						}
					}
				}
			}
			root = queue[len(queue)-1]
		}
		half := copy(set, queue[:len(set)/2])
		for _, v := range set[:half] {
			seen[v] = stamp
		}
		low, high := half, len(set)
	next:
		for _, v := range queue[half:] {
			for _, u := range g.Adjacent[g.Start[v]:g.Start[v+1]] {
				if seen[u] == stamp {
					high--
					set[high] = v
					continue next
				}
			}
			set[low] = v
			low++
		}
		split(set[:half])
		split(set[half:low])
	}
	split(order)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return order, nil
}
