package mesh

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/parallel"
)

// signature is one side of a face, with a hash of its set of vertices.
type signature struct {
	hash uint64
	side int32
}

// pair returns for each side the other side of the same face, or −1.
func (g *geometry) pair(all *sides) ([]int32, error) {
	groups := bucket(len(all.cell), len(g.vertices), func(side int) int32 { return slices.Min(all.corners.at(side)) })
	twin := slices.Repeat([]int32{-1}, len(all.cell))
	return twin, parallel.For(context.Background(), parallel.Workers(0), groups.len(), 4096, func(_, lo, hi int) error {
		var sorted []signature
		for v := lo; v < hi; v++ {
			sorted = sorted[:0]
			for _, side := range groups.at(v) {
				sorted = append(sorted, signature{hashSet(all.corners.at(int(side))), side})
			}
			slices.SortFunc(sorted, func(a, b signature) int {
				if a.hash != b.hash {
					return cmp.Compare(a.hash, b.hash)
				}
				return int(a.side - b.side)
			})
			for i, b := range sorted {
				for j := i - 1; j >= 0 && sorted[j].hash == b.hash; j-- {
					if err := g.link(all, twin, sorted[j].side, b.side); err != nil {
						return err
					}
				}
			}
		}
		return nil
	})
}

func hashSet(vertices []int32) (hash uint64) {
	for _, v := range vertices {
		x := (uint64(v) + 1) * 0x9e3779b97f4a7c15
		hash += (x ^ x>>29) * 0xbf58476d1ce4e5b9 >> 7
	}
	return hash
}

// link pairs the sides a and b if they have the same vertices.
func (g *geometry) link(all *sides, twin []int32, a, b int32) error {
	p, q := all.corners.at(int(a)), all.corners.at(int(b))
	if len(p) != len(q) || slices.ContainsFunc(p, func(v int32) bool { return !slices.Contains(q, v) }) {
		return nil
	}
	if twin[a] < 0 && opposite(p, q) {
		twin[a], twin[b] = b, a
		return nil
	}
	where := fmt.Sprintf("with vertices %v, at %s", p, geom.Format(geom.Mean(g.points(nil, all.corners.copyTo(nil, int(a))))))
	if twin[a] >= 0 {
		return &CellError{int(all.cell[b]), fmt.Sprintf("is a third cell, after %d and %d, on the face %s", all.cell[twin[a]], all.cell[a], where)}
	}
	return &CellError{int(all.cell[b]), fmt.Sprintf("is folded over cell %d: both lie on one side of their face %s", all.cell[a], where)}
}

// opposite reports whether q runs through the vertices of p backwards.
func opposite(p, q []int32) bool {
	n := len(p)
	if n == 2 {
		return p[0] == q[1]
	}
	first := slices.Index(q, p[0])
	for i, v := range p {
		if q[(first+n-i)%n] != v {
			return false
		}
	}
	return true
}

// number makes a face of each pair of sides, in the order of their first cells.
func (g *geometry) number(all *sides, twin []int32) {
	faces, corners := 0, 0
	for side, other := range twin {
		if other < 0 || int(other) > side {
			faces, corners = faces+1, corners+len(all.corners.at(side))
		}
	}
	g.faceVertices = lists{make([]int32, 1, faces+1), make([]int32, 0, corners)}
	g.faceCells = make([][2]int32, 0, faces)
	g.cellFaces = lists{make([]int32, len(g.measures)+1), make([]int32, len(twin))}
	g.warped = map[int32][]int{}
	for side, other := range twin {
		cell := all.cell[side]
		g.cellFaces.start[cell+1] = int32(side + 1)
		if other >= 0 && int(other) < side {
			face := g.cellFaces.items[other]
			g.cellFaces.items[side], g.faceCells[face][1] = face, cell
			continue
		}
		face := int32(len(g.faceCells))
		g.cellFaces.items[side] = face
		g.faceCells = append(g.faceCells, [2]int32{cell, -1})
		g.faceVertices.items = append(g.faceVertices.items, all.corners.at(side)...)
		g.faceVertices.start = append(g.faceVertices.start, int32(len(g.faceVertices.items)))
		// A warped face stays whole only where the neighbour lists it whole too.
		if whole := all.warped[side]; whole != nil && (other < 0 || all.warped[int(other)] != nil) {
			g.warped[face] = whole
		}
	}
}
