package mesh

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/geom"
)

// sections returns simple polygons that fill what a knife lays open, which lies to
// the left of the edges. It returns nil if there are none.
func (r *refiner) sections(open []edge, k knife) [][]int {
	cycles := loops(open)
	if !slices.ContainsFunc(cycles, func(c []int) bool { return r3.Dot(geom.AreaVector(r.points(c)), k.normal) <= 0 }) {
		return cycles
	}
	// There are holes: advance the edges inwards, a triangle at a time.
	var triangles [][]int
	for limit := 2 * len(open); len(open) > 0; {
		a, b, c := open[0][0], open[0][1], r.opposite(open, k)
		if c < 0 || len(triangles) > limit {
			return nil
		}
		triangles = append(triangles, []int{a, b, c})
		for from, to := range edges([]int{a, b, c}) {
			if i := slices.Index(open, edge{from, to}); i >= 0 {
				open = slices.Delete(open, i, i+1)
			} else {
				open = append(open, edge{to, from})
			}
		}
	}
	return triangles
}

// opposite returns the vertex that sees the first edge under the widest angle and
// makes an empty triangle with it, or −1.
func (r *refiner) opposite(open []edge, k knife) int {
	left := func(a, b, c int) float64 {
		p := r.vertices[a]
		return r3.Dot(r3.Cross(geom.Unit(r3.Sub(r.vertices[b], p)), r3.Sub(r.vertices[c], p)), k.normal)
	}
	apart := func(x, y float64) bool { return min(x, y) < -k.thickness && max(x, y) > k.thickness }
	crosses := func(a, b int, e edge) bool {
		return apart(left(a, b, e[0]), left(a, b, e[1])) && apart(left(e[0], e[1], a), left(e[0], e[1], b))
	}
	a, b, best, least := open[0][0], open[0][1], -1, math.Inf(1)
	for _, candidate := range open {
		c := candidate[0]
		height := left(a, b, c)
		cotangent := r3.Dot(r3.Sub(r.vertices[a], r.vertices[c]), r3.Sub(r.vertices[b], r.vertices[c])) / height
		if height > k.thickness && cotangent < least && !slices.ContainsFunc(open, func(e edge) bool {
			v := e[0]
			return v != a && v != b && v != c && min(left(a, b, v), left(b, c, v), left(c, a, v)) >= -k.thickness || crosses(b, c, e) || crosses(c, a, e)
		}) {
			best, least = c, cotangent
		}
	}
	return best
}

// grazed reports whether a vertex or edge of the walls touches a section without
// being on its outline, which would pinch the polyhedron on that side.
func (r *refiner) grazed(section []int, walls []wall, k knife) bool {
	var touching []Point
	for _, outline := range r.outlines(r.leaves(nil, walls...)) {
		for a, b := range edges(outline) {
			i, j := slices.Index(section, a), slices.Index(section, b)
			if i < 0 {
				touching = append(touching, r.vertices[a])
			} else if n := len(section); j >= 0 && (i+1)%n != j && (j+1)%n != i {
				touching = append(touching, r.halfway(a, b))
			}
		}
	}
	touching = slices.DeleteFunc(touching, func(p Point) bool { return k.height(p) != 0 })
	return slices.ContainsFunc(r.triangulate(section), func(ids []int) bool {
		t := geom.Triangle(r.points(ids))
		return slices.ContainsFunc(touching, func(p Point) bool { return geom.Distance(t.Nearest(p), p) <= 2*k.thickness })
	})
}

// rim returns the edges of oriented outlines that none of them runs back along.
func rim(outlines [][]int) (open []edge) {
	all := map[edge]bool{}
	for _, outline := range outlines {
		for a, b := range edges(outline) {
			all[edge{a, b}], open = true, append(open, edge{a, b})
		}
	}
	return slices.DeleteFunc(open, func(e edge) bool { return all[edge{e[1], e[0]}] })
}

// loops chains edges into cycles. It returns nil if two cycles touch.
func loops(open []edge) (cycles [][]int) {
	next := map[int]int{}
	for _, e := range open {
		next[e[0]] = e[1]
	}
	if len(next) < len(open) {
		return nil
	}
	for _, e := range open {
		var cycle []int
		for v := e[0]; ; {
			after, ok := next[v]
			if !ok {
				break
			}
			delete(next, v)
			cycle, v = append(cycle, v), after
		}
		if cycle != nil {
			cycles = append(cycles, cycle)
		}
	}
	return cycles
}
