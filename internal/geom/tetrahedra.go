package geom

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// Tetrahedra overwrites dst with tetrahedra that fill a closed surface without
// overlap. The origin is a vertex of the surface. A star-shaped solid is coned
// from one point; any other is cut into upright columns.
func Tetrahedra(dst []Simplex, surface []Triangle) []Simplex {
	var volume float64
	var centre Vec
	for _, t := range surface {
		v := cone(Vec{}, t)
		volume += v
		centre = Along(centre, v/4, r3.Add(t[0], r3.Add(t[1], t[2])))
	}
	for _, apex := range [2]Vec{{}, r3.Scale(1/volume, centre)} {
		var star bool
		if dst, star = cones(dst[:0], surface, apex, 4*Epsilon*volume); star {
			return dst
		}
	}
	return columns(dst[:0], surface, Epsilon*volume)
}

func cones(dst []Simplex, surface []Triangle, apex Vec, negligible float64) (pieces []Simplex, star bool) {
	for _, t := range surface {
		switch v := cone(apex, t); {
		case v < -negligible:
			return dst, false
		case v > negligible:
			dst = append(dst, Simplex{t[0], t[1], t[2], apex})
		}
	}
	return dst, true
}

// columns fills the space between each triangle that faces up and the nearest
// ones below it. It only ever cuts convex polygons in the ground plan, where
// round-off moves a cut but cannot lose or double an area. (Cutting convex solids
// by the planes of faces does both where faces are nearly coplanar.)
func columns(dst []Simplex, surface []Triangle, negligible float64) []Simplex {
	axes := uprightAxes(surface)
	var roofs, floors []Triangle
	var noise float64
	for _, t := range surface {
		for i, p := range t {
			t[i] = Vec{X: r3.Dot(p, axes[0]), Y: r3.Dot(p, axes[1]), Z: r3.Dot(p, axes[2])}
			noise = max(noise, Epsilon*Norm(p))
		}
		if up := t.normal().Z; up > 0 {
			roofs = append(roofs, t)
		} else if up < 0 {
			floors = append(floors, t)
		}
	}
	// Taking high floors first spares cuts by those that they hide.
	slices.SortStableFunc(floors, func(a, b Triangle) int { return cmp.Compare(Mean(b[:]).Z, Mean(a[:]).Z) })
	for _, roof := range roofs {
		parts := []column{{top: roof[:]}}
		for i := range floors {
			parts = standOn(&floors[i], parts, noise)
		}
		for _, part := range parts {
			// A column as narrow as the noise may have missed its floor.
			if part.floor != nil && wider(part.top, 16*noise) {
				dst = part.fill(dst, negligible)
			}
		}
	}
	for i := range dst {
		for j, p := range dst[i] {
			dst[i][j] = Along(Along(r3.Scale(p.X, axes[0]), p.Y, axes[1]), p.Z, axes[2])
		}
	}
	return dst
}

// uprightAxes is a right-handed frame in which the largest triangle is level.
func uprightAxes(surface []Triangle) [3]Vec {
	t := slices.MaxFunc(surface, func(a, b Triangle) int { return cmp.Compare(r3.Norm2(a.normal()), r3.Norm2(b.normal())) })
	along, up := Unit(r3.Sub(t[1], t[0])), Unit(t.normal())
	return [3]Vec{along, r3.Cross(up, along), up}
}

// column is the space from a convex part of a roof down to a floor, which is nil
// until one is found.
type column struct {
	top   []Vec
	floor *Triangle
}

// standOn cuts the columns that floor passes through, and ends them there.
func standOn(floor *Triangle, parts []column, noise float64) []column {
	for i, part := range parts {
		over := part.top
		for side, a := range floor {
			over = leftOf(floor[(side+1)%3], a, over)
		}
		if !wider(over, noise) {
			continue
		}
		centre := Mean(over)
		if z := floor.below(centre).Z; z >= centre.Z || part.floor != nil && z <= part.floor.below(centre).Z {
			continue
		}
		parts[i] = column{over, floor}
		rest := part.top
		for side, a := range floor {
			b := floor[(side+1)%3]
			if beside := leftOf(a, b, rest); wider(beside, noise) {
				parts = append(parts, column{beside, part.floor})
			}
			rest = leftOf(b, a, rest)
		}
	}
	return parts
}

// wider reports whether a polygon, seen from above, has more area than a strip
// of its length and the given width.
func wider(polygon []Vec, width float64) bool {
	var length float64
	for _, p := range polygon {
		length = max(length, Norm(Vec{X: p.X - polygon[0].X, Y: p.Y - polygon[0].Y}))
	}
	return AreaVector(polygon).Z > width*length
}

// leftOf returns the part of a convex polygon to the left of the line ab, seen from above.
func leftOf(a, b Vec, polygon []Vec) (kept []Vec) {
	side := func(p Vec) float64 { return determinant(b.X-a.X, b.Y-a.Y, p.X-a.X, p.Y-a.Y) }
	for i, p := range polygon {
		q := polygon[(i+1)%len(polygon)]
		from, to := side(p), side(q)
		if from >= 0 {
			kept = append(kept, p)
		}
		if min(from, to) < 0 && max(from, to) > 0 {
			kept = append(kept, Between(p, q, from/(from-to)))
		}
	}
	return kept
}

// below drops x onto the triangle, or returns x if that lies above it. The bounds
// hold in the round-off of a triangle that is almost upright.
func (t *Triangle) below(x Vec) Vec {
	normal := t.normal()
	z := x.Z - r3.Dot(r3.Sub(x, t[0]), normal)/normal.Z
	x.Z = min(x.Z, max(t[0].Z, t[1].Z, t[2].Z), max(z, min(t[0].Z, t[1].Z, t[2].Z)))
	return x
}

// fill appends up to three tetrahedra for each triangle of the column's top.
func (c column) fill(dst []Simplex, negligible float64) []Simplex {
	for i := 2; i < len(c.top); i++ {
		p, q, r := c.top[0], c.top[i-1], c.top[i]
		chain := [6]Vec{p, q, r, c.floor.below(p), c.floor.below(q), c.floor.below(r)}
		for first := range 3 {
			if piece := Simplex(chain[first:]); piece.Measure(3) > negligible {
				dst = append(dst, piece)
			}
		}
	}
	return dst
}
