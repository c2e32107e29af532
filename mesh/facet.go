package mesh

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/geom"
)

// facet is a polygon under refinement: a 2D cell, or a face that its two cells
// share, so that both see it divided alike.
type facet struct {
	outline []int
	creased bool     // a warped quadrilateral, folded along the diagonal from vertex 0 to 2
	parts   []*facet // what the facet was split into before refinement, oriented like it

	children  [][]int
	centre    int     // the vertex that the children share, if they are quadrilaterals
	triangles [][]int // otherwise, the triangles that gave four children each
}

// A centroid sees a shape well if it lies this fraction of the shape's width behind
// every face, and the children that meet there are at most this fraction of its diameter.
const (
	leastDepth = 0.02
	mostReach  = 0.8
)

// divide finds the children of a facet, unless it has them.
func (r *refiner) divide(f *facet) {
	if f.children != nil {
		return
	}
	if centre, ok := r.centre(f); ok {
		f.centre = r.add(centre)
		before := f.outline[len(f.outline)-1]
		for v, after := range edges(f.outline) {
			f.children = append(f.children, []int{v, r.midpoint(v, after), f.centre, r.midpoint(before, v)})
			before = v
		}
		return
	}
	f.triangles = r.triangulate(f.outline)
	for _, t := range f.triangles {
		ab, bc, ca := r.midpoint(t[0], t[1]), r.midpoint(t[1], t[2]), r.midpoint(t[2], t[0])
		f.children = append(f.children, []int{t[0], ab, ca}, []int{t[1], bc, ab}, []int{t[2], ca, bc}, []int{ab, bc, ca})
	}
}

// centre returns the point at which quadrilaterals can meet to fill a facet. On a
// crease it keeps the surface: two children are flat, and two are like their parent.
func (r *refiner) centre(f *facet) (centre Point, ok bool) {
	n := len(f.outline)
	if n == 3 {
		return centre, false
	}
	if f.creased {
		return r.halfway(f.outline[0], f.outline[2]), true
	}
	p := r.points(f.outline)
	area := geom.AreaVector(p)
	share := func(a, b, c Point) float64 { return r3.Dot(geom.AreaVector([]Point{a, b, c}), area) / r3.Norm2(area) }
	if n == 4 {
		for i := range p {
			if share(p[(i+3)%4], p[i], p[(i+1)%4]) < -1e-6 {
				centre = geom.Between(p[i], p[(i+2)%4], 0.5)
				return centre, max(geom.Distance(centre, p[(i+1)%4]), geom.Distance(centre, p[(i+3)%4])) <= mostReach*geom.Diameter(p)
			}
		}
		return geom.Mean(p), true
	}
	for i := 2; i < n; i++ {
		centre = geom.Along(centre, share(p[0], p[i-1], p[i])/3, r3.Add(r3.Sub(p[i-1], p[0]), r3.Sub(p[i], p[0])))
	}
	centre = r3.Add(centre, p[0])
	diameter := geom.Diameter(p)
	for i, a := range p {
		b := p[(i+1)%n]
		child := []Point{a, geom.Between(a, b, 0.5), centre, geom.Between(a, p[(i+n-1)%n], 0.5)}
		if 2*share(a, b, centre)*diameter < leastDepth*geom.Distance(a, b) || geom.Diameter(child) > mostReach*diameter {
			return centre, false
		}
	}
	return centre, true
}

// triangulate keeps the orientation. It works in the canonical order, so that the
// two ends of a prism are cut alike.
func (r *refiner) triangulate(outline []int) (triangles [][]int) {
	if len(outline) == 3 {
		return [][]int{outline}
	}
	cycle, reversed := geom.Canonical(nil, outline)
	for _, t := range r.triangulator.Clip(r.points(cycle)) {
		if reversed {
			t[0], t[2] = t[2], t[0]
		}
		triangles = append(triangles, []int{cycle[t[0]], cycle[t[1]], cycle[t[2]]})
	}
	return triangles
}

// split replaces a facet by parts.
func (r *refiner) split(f *facet, outlines ...[]int) {
	for _, outline := range outlines {
		f.parts = append(f.parts, r.flatFacet(outline))
	}
	r.undo = append(r.undo, func() { f.parts = nil })
}

// flatFacet makes a facet, in triangles if the outline is not quite flat.
func (r *refiner) flatFacet(outline []int) *facet {
	f := &facet{outline: outline}
	if !geom.Planar(r.points(outline)) {
		r.split(f, r.triangulate(outline)...)
	}
	return f
}

// unfold splits a creased facet into its two triangles.
func (r *refiner) unfold(f *facet) {
	if o := f.outline; f.creased && f.parts == nil {
		r.split(f, []int{o[0], o[1], o[2]}, []int{o[0], o[2], o[3]})
	}
}

// withStops returns an outline that lists every vertex on its edges.
func (r *refiner) withStops(outline []int) []int {
	for i := 0; i < len(outline) && len(r.stops) > 0; {
		if v, ok := r.stops[undirected(outline[i], outline[(i+1)%len(outline)])]; ok {
			outline = slices.Insert(slices.Clip(outline), i+1, v)
		} else {
			i++
		}
	}
	return outline
}

// wall is a facet as one polyhedron sees it.
type wall struct {
	*facet
	inwards bool
}

// outwards returns the wall's vertices, anticlockwise when seen from outside.
func (r *refiner) outwards(w wall) []int {
	outline := r.withStops(w.outline)
	if w.inwards {
		outline = slices.Clone(outline)
		slices.Reverse(outline[1:])
	}
	return outline
}

// leaves replaces the walls that were split by their parts.
func (r *refiner) leaves(dst []wall, walls ...wall) []wall {
	for _, w := range walls {
		if w.creased && len(r.withStops(w.outline)) > 4 {
			r.unfold(w.facet)
		}
		if w.parts == nil {
			dst = append(dst, w)
		}
		for _, part := range w.parts {
			dst = r.leaves(dst, wall{part, w.inwards})
		}
	}
	return dst
}
