package geom

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// Tetrahedra overwrites dst with tetrahedra that fill a closed surface without
// overlap. The origin is a vertex of the surface. A star-shaped solid is coned
// from one point; any other is first cut into convex pieces by its face planes.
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
	box := EmptyBox()
	walls := make([]wall, len(surface))
	for i, t := range surface {
		box = box.With(t[0]).With(t[1]).With(t[2])
		walls[i] = wall{plane{t[0], Unit(t.normal())}, slices.Clone(t[:])}
	}
	// The planes of large triangles are the accurate ones: cut by them first.
	slices.SortStableFunc(walls, func(a, b wall) int {
		return cmp.Compare(r3.Norm2(AreaVector(b.polygon)), r3.Norm2(AreaVector(a.polygon)))
	})
	p := partition{surface: surface, tolerance: 1e-13 * Distance(box.Min, box.Max), negligible: Epsilon * volume, pieces: dst[:0]}
	p.divide(box.faces(), walls)
	return p.pieces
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

type plane struct{ point, normal Vec }

// wall is what remains of a surface triangle inside one convex piece.
type wall struct {
	plane
	polygon []Vec
}

// partition is a binary space partition whose leaves are convex polyhedra.
type partition struct {
	surface               []Triangle
	tolerance, negligible float64
	pieces                []Simplex
}

func (p *partition) divide(convex [][]Vec, walls []wall) {
	if len(convex) < 4 {
		return
	}
	if len(walls) == 0 {
		p.keepIfInside(convex)
		return
	}
	for _, sign := range [2]float64{1, -1} {
		cut := plane{walls[0].point, r3.Scale(sign, walls[0].normal)}
		var remaining []wall
		for _, w := range walls[1:] {
			if polygon, _ := p.clip(w.polygon, cut); polygon != nil {
				remaining = append(remaining, wall{w.plane, polygon})
			}
		}
		var half [][]Vec
		var lid []Vec
		for _, face := range convex {
			if polygon, onPlane := p.clip(face, cut); polygon != nil {
				half, lid = append(half, polygon), append(lid, onPlane...)
			}
		}
		if len(lid) >= 3 {
			half = append(half, p.ring(lid, cut.normal))
		}
		p.divide(half, remaining)
	}
}

// clip returns the part of a convex polygon behind the plane, nil if it has no
// area, and those of its corners that lie on the plane.
func (p *partition) clip(polygon []Vec, cut plane) (kept, onPlane []Vec) {
	height := func(x Vec) float64 {
		if h := r3.Dot(r3.Sub(x, cut.point), cut.normal); math.Abs(h) > p.tolerance {
			return h
		}
		return 0
	}
	for i, a := range polygon {
		b := polygon[(i+1)%len(polygon)]
		from, to := height(a), height(b)
		if from <= 0 {
			kept = append(kept, a)
		}
		if from == 0 {
			onPlane = append(onPlane, a)
		}
		if from*to < 0 {
			x := Between(a, b, from/(from-to))
			kept, onPlane = append(kept, x), append(onPlane, x)
		}
	}
	if len(kept) == len(onPlane) {
		return nil, nil
	}
	return kept, onPlane
}

// ring orders the corners of a convex polygon and drops repeats.
func (p *partition) ring(points []Vec, normal Vec) []Vec {
	centre := Mean(points)
	u := r3.Sub(points[0], centre)
	v := r3.Cross(normal, u)
	angle := func(x Vec) float64 { return math.Atan2(r3.Dot(r3.Sub(x, centre), v), r3.Dot(r3.Sub(x, centre), u)) }
	slices.SortFunc(points, func(a, b Vec) int { return cmp.Compare(angle(a), angle(b)) })
	return slices.CompactFunc(points, func(a, b Vec) bool { return Distance(a, b) <= p.tolerance })
}

func (p *partition) keepIfInside(convex [][]Vec) {
	if winding(p.surface, Mean(slices.Concat(convex...))) < 0.5 {
		return
	}
	for _, face := range convex[1:] {
		for i := 2; i < len(face); i++ {
			if piece := (Simplex{face[0], face[i-1], face[i], convex[0][0]}); piece.Measure(3) > p.negligible {
				p.pieces = append(p.pieces, piece)
			}
		}
	}
}
