package mesh

import (
	"errors"
	"math"
	"slices"

	"github.com/cauchy/cauchy/internal/geom"
)

// refinePolyhedra starts again, and cuts them first, whenever it finds cells that
// no rule fits. A cut can spoil a neighbour's rule, so the last attempt cuts every
// cell that cones would not fill.
func (m *Mesh) refinePolyhedra() (*Mesh, error) {
	const attempts = 4
	stubborn := make([]bool, m.NumCells())
	for attempt := 1; ; attempt++ {
		result, err := m.tryRefining(stubborn, attempt == attempts)
		if !errors.Is(err, errStubborn) {
			return result, err
		}
	}
}

var errStubborn = errors.New("some cells must be cut first")

func (m *Mesh) tryRefining(stubborn []bool, last bool) (*Mesh, error) {
	r := newRefiner(m)
	facets := m.facets()
	walls := eachCell(m, func(cell int) (walls []wall) {
		for _, face := range m.cellFaces.at(cell) {
			if w := (wall{facets[face], m.side(face, cell) == 1}); len(walls) == 0 || w != walls[len(walls)-1] {
				walls = append(walls, w)
			}
		}
		return walls
	})
	r.findStops(walls)
	pieces := make([][][]wall, len(walls))
	for cell := range walls {
		if pieces[cell] = walls[cell : cell+1]; stubborn[cell] || last {
			if pieces[cell] = r.carve(walls[cell]); pieces[cell] == nil {
				return nil, &CellError{cell, "cannot be refined: its centroid does not see all of it, and no plane cuts it into simpler polyhedra"}
			}
		}
	}
	cells, first, err := r.fillAll(m, pieces, stubborn, last)
	if err != nil {
		return nil, err
	}
	result, err := polyhedral(r.vertices, cells)
	if len(r.stops) > 0 {
		result, err = conforming(result, err)
	}
	if err != nil {
		return nil, blameParent(err, first)
	}
	return m.bequeath(result, first, func(face int) (children [][]int) {
		for _, w := range r.leaves(nil, wall{facet: facets[face]}) {
			children = append(children, w.children...)
		}
		return children
	}), nil
}

// facets returns the facet of each face. The two triangles of a warped
// quadrilateral share one, unless their names differ.
func (m *Mesh) facets() []*facet {
	facets := make([]*facet, m.NumFaces())
	for face := range facets {
		outline, whole := m.FaceVertices(nil, face), m.warped[int32(face)]
		if len(whole) != 4 || !slices.Equal(whole, m.warped[int32(face-1)]) || !m.namedAlike(face-1, face) {
			facets[face] = &facet{outline: outline}
			continue
		}
		tip := slices.IndexFunc(whole, func(v int) bool { return !slices.Contains(outline, v) })
		facets[face] = facets[face-1]
		*facets[face] = facet{outline: slices.Concat(whole[(tip+1)%4:], whole[:(tip+1)%4]), creased: true}
	}
	return facets
}

func (m *Mesh) namedAlike(a, b int) bool {
	for _, faces := range m.boundaries {
		_, hasA := slices.BinarySearch(faces, a)
		if _, hasB := slices.BinarySearch(faces, b); hasA != hasB {
			return false
		}
	}
	return true
}

func (r *refiner) outlines(walls []wall) [][]int {
	outlines := make([][]int, len(walls))
	for i, w := range walls {
		outlines[i] = r.outwards(w)
	}
	return outlines
}

// findStops records the vertices of a cell that lie on an edge of one of its faces
// that does not list them. Neighbours then see them too, so it repeats until it finds none.
func (r *refiner) findStops(cells [][]wall) {
	for known := -1; known < len(r.stops); {
		known = len(r.stops)
		for _, walls := range cells {
			if known > 0 || !isTetrahedron(walls) {
				r.findStopsOn(rim(r.outlines(walls)))
			}
		}
	}
}

func (r *refiner) findStopsOn(open []edge) {
	var ends []int
	for _, e := range open {
		ends = append(ends, e[0])
	}
	size := geom.Diameter(r.points(ends))
	for _, e := range open {
		a, b := r.vertices[e[0]], r.vertices[e[1]]
		for _, v := range ends {
			if p := r.vertices[v]; v != e[0] && v != e[1] && geom.Distance(p, geom.NearestOnSegment(a, b, p)) <= 64*geom.Resolution(a, size) &&
				max(geom.Distance(p, a), geom.Distance(p, b)) < geom.Distance(a, b) {
				r.stops[undirected(e[0], e[1])] = v
			}
		}
	}
}

// fillAll returns the children of all cells, and marks the cells that no rule fits.
func (r *refiner) fillAll(m *Mesh, pieces [][][]wall, stubborn []bool, last bool) (cells [][][]int, first []int, err error) {
	first = []int{0}
	for cell := range pieces {
		solids := make([][]wall, len(pieces[cell]))
		for i, piece := range pieces[cell] {
			solids[i] = r.leaves(nil, piece...)
			for _, w := range solids[i] {
				w.outline = r.withStops(w.outline)
				r.divide(w.facet)
			}
		}
		children := r.fill(solids, m.measures[cell], m.diameters[cell])
		if children == nil && last {
			return nil, nil, &CellError{cell, "cannot be refined: its parts would be flat or overlap"}
		}
		if children == nil {
			stubborn[cell], err = true, errStubborn
		}
		cells = append(cells, children...)
		first = append(first, len(cells))
	}
	return cells, first, err
}

// fill returns the children of a cell's pieces by the first rule that fits, or nil.
func (r *refiner) fill(pieces [][]wall, volume, diameter float64) [][][]int {
	if walls := pieces[0]; len(pieces) == 1 && isTetrahedron(walls) {
		return r.tetrahedra(walls)
	}
	count := len(r.vertices)
	for _, rule := range []func([]wall) [][][]int{r.prisms, r.pyramids, r.cones} {
		var children [][][]int
		for _, walls := range pieces {
			children = append(children, rule(walls)...)
		}
		if r.fit(children, volume, diameter) {
			return children
		}
		r.vertices = r.vertices[:count]
	}
	return nil
}

// fit reports whether the children are valid and have their parent's volume, which
// they exceed if any is inside out.
func (r *refiner) fit(children [][][]int, volume, diameter float64) bool {
	for _, child := range children {
		if r.solid.Set(r.vertices, child) != nil {
			return false
		}
		volume -= r.solid.Volume
	}
	return children != nil && math.Abs(volume) <= 4*geom.Resolution(r.solid.Origin, diameter)*diameter*diameter
}
