package mesh

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/geom"
)

// carve cuts a polyhedron at its reflex edges until the centroid of each piece
// sees that piece well. It returns nil if it cannot.
func (r *refiner) carve(walls []wall) (pieces [][]wall) {
	for _, w := range walls {
		r.unfold(w.facet)
	}
	for pending := [][]wall{walls}; len(pending) > 0; pending = pending[1:] {
		piece := r.leaves(nil, pending[0]...)
		if _, sees := r.centroid(piece); sees {
			pieces = append(pieces, piece)
			continue
		}
		parts := r.cutOnce(piece)
		if parts == nil || len(pieces)+len(pending) > geom.MaxCorners {
			return nil
		}
		pending = append(pending, parts...)
	}
	return pieces
}

func (r *refiner) cutOnce(walls []wall) [][]wall {
	for _, k := range r.knives(walls) {
		r.undo = nil
		count := len(r.vertices)
		if parts := r.cut(walls, k); parts != nil {
			return parts
		}
		r.vertices = r.vertices[:count]
		for _, undo := range r.undo {
			undo()
		}
	}
	return nil
}

// knife is a plane with a thickness.
type knife struct {
	origin, normal Point
	thickness      float64
	clearance      float64 // the distance to the nearest vertex that it misses
}

// height is signed, and 0 within the knife.
func (k knife) height(p Point) float64 {
	if h := r3.Dot(r3.Sub(p, k.origin), k.normal); math.Abs(h) > k.thickness {
		return h
	}
	return 0
}

// knives lists planes that leave a reflex edge convex on both sides: those of its
// two walls, and two between them. Those that leave the least slivers come first.
func (r *refiner) knives(walls []wall) (knives []knife) {
	outlines := r.outlines(walls)
	corners := r.points(slices.Compact(slices.Sorted(slices.Values(slices.Concat(outlines...)))))
	thickness, normals := 16*geom.Resolution(corners[0], geom.Diameter(corners)), map[edge]Point{}
	for _, outline := range outlines {
		own := geom.Unit(geom.AreaVector(r.points(outline)))
		for a, b := range edges(outline) {
			normals[edge{a, b}] = own
			other, met := normals[edge{b, a}]
			if !met || r3.Dot(r3.Cross(own, other), geom.Unit(r3.Sub(r.vertices[b], r.vertices[a]))) > -1e-6 {
				continue
			}
			for _, t := range []float64{0, 1, 0.5, 0.29} {
				k := knife{r.vertices[a], geom.Unit(geom.Between(own, r3.Scale(-1, other), t)), thickness, math.Inf(1)}
				for _, p := range corners {
					if h := k.height(p); h != 0 {
						k.clearance = min(k.clearance, math.Abs(h))
					}
				}
				knives = append(knives, k)
			}
		}
	}
	slices.SortStableFunc(knives, func(a, b knife) int { return cmp.Compare(b.clearance, a.clearance) })
	return knives
}

// cut returns the polyhedra on both sides of a knife, or nil if any is not simple.
func (r *refiner) cut(walls []wall, k knife) [][]wall {
	for _, w := range walls {
		r.slice(w.facet, k)
	}
	var above, below []wall
	for _, w := range r.leaves(nil, walls...) {
		low, high := r.span(w.outline, k)
		if high > 0 || low == 0 && r3.Dot(geom.AreaVector(r.points(r.outwards(w))), k.normal) < 0 {
			above = append(above, w)
		} else {
			below = append(below, w)
		}
	}
	sections := r.sections(rim(r.outlines(above)), k)
	for _, section := range sections {
		if geom.CheckPolygon(r.points(section)) != nil || r.grazed(section, walls, k) {
			return nil
		}
		f := r.flatFacet(section)
		above, below = r.leaves(above, wall{f, true}), r.leaves(below, wall{f, false})
	}
	parts := append(r.connected(above), r.connected(below)...)
	if sections == nil || slices.ContainsFunc(parts, func(part []wall) bool { return r.solid.Set(r.vertices, r.outlines(part)) != nil }) {
		return nil
	}
	return parts
}

// span returns the lowest and highest of 0 and the heights of some vertices.
func (r *refiner) span(ids []int, k knife) (low, high float64) {
	for _, v := range ids {
		h := k.height(r.vertices[v])
		low, high = min(low, h), max(high, h)
	}
	return low, high
}

// slice splits a facet until no part has vertices on both sides of a knife.
func (r *refiner) slice(f *facet, k knife) {
	if low, high := r.span(f.outline, k); f.parts == nil && low < 0 && high > 0 {
		for a, b := range edges(r.withStops(f.outline)) {
			if from, to := k.height(r.vertices[a]), k.height(r.vertices[b]); from*to < 0 {
				r.stops[undirected(a, b)] = r.add(geom.Between(r.vertices[a], r.vertices[b], from/(from-to)))
				r.undo = append(r.undo, func() { delete(r.stops, undirected(a, b)) })
			}
		}
		outline := r.withStops(f.outline)
		var on []int
		for i, v := range outline {
			if k.height(r.vertices[v]) == 0 {
				on = append(on, i)
			}
		}
		if len(on) == 2 {
			r.split(f, outline[on[0]:on[1]+1], slices.Concat(outline[on[1]:], outline[:on[0]+1]))
		} else if len(f.outline) > 3 {
			r.split(f, r.triangulate(outline)...)
		}
	}
	for _, part := range f.parts {
		r.slice(part, k)
	}
}

// connected groups the walls that hang together through edges.
func (r *refiner) connected(walls []wall) [][]wall {
	groups, owner := newPartition(len(walls)), map[edge]int{}
	for i, outline := range r.outlines(walls) {
		for a, b := range edges(outline) {
			if other, met := owner[undirected(a, b)]; met {
				groups.join(i, other)
			}
			owner[undirected(a, b)] = i
		}
	}
	parts := make([][]wall, len(walls))
	for i, w := range walls {
		parts[groups.find(i)] = append(parts[groups.find(i)], w)
	}
	return slices.DeleteFunc(parts, func(part []wall) bool { return part == nil })
}
