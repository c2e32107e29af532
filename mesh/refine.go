package mesh

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cauchy/cauchy/internal/geom"
)

// Refine returns a mesh of the same domain whose cells are about half as wide.
// Vertices keep their numbers, the children of a cell are consecutive, and
// boundaries and regions keep their names. Curved sides are not restored.
//
//   - A triangle gives 4 similar ones, and a convex quadrilateral 4 quadrilaterals.
//   - Any other polygon gives a quadrilateral at each vertex, or, where those would
//     be too long or not fit, 4 triangles for each of a triangulation.
//   - A tetrahedron, prism or hexahedron gives 8 of its kind, and a pyramid 6
//     pyramids and 4 tetrahedra. A prism on any polygon gives two layers of prisms.
//   - Any other polyhedron, and one too distorted for the rules above, gives cones
//     from its centroid to the children of its faces. One that its centroid does
//     not see whole is first cut by planes, which also divide its neighbours' faces.
//
// A polyhedron that no plane cuts into simpler ones, such as one whose surface
// touches itself at a vertex, is refused with a [*CellError]. So is a cell whose
// children would be flat to round-off.
func (m *Mesh) Refine() (*Mesh, error) {
	if m.Dim() == 0 {
		return nil, fmt.Errorf("%w: Refine needs a mesh", ErrInvalid)
	}
	if m.NumCells() > maxGenerated>>m.dim {
		return nil, fmt.Errorf("%w: refining %d cells gives more than the %d that a generator makes", ErrInvalid, m.NumCells(), maxGenerated)
	}
	if m.dim == 2 {
		return m.refinePolygons()
	}
	return m.refinePolyhedra()
}

// refiner holds the vertices of a refinement, and memory to reuse.
type refiner struct {
	vertices  []Point
	midpoints map[edge]int
	stops     map[edge]int // a vertex on an edge that outlines do not list
	undo      []func()     // takes back the cut that is being tried

	triangulator geom.Triangulator
	solid        geom.Solid
}

// edge is a pair of vertices.
type edge [2]int

func undirected(a, b int) edge { return edge{min(a, b), max(a, b)} }

// edges runs round an outline.
func edges(outline []int) func(yield func(a, b int) bool) {
	return func(yield func(a, b int) bool) {
		for i, a := range outline {
			if !yield(a, outline[(i+1)%len(outline)]) {
				return
			}
		}
	}
}

func newRefiner(m *Mesh) *refiner {
	return &refiner{vertices: slices.Clone(m.vertices), midpoints: make(map[edge]int, m.NumFaces()), stops: map[edge]int{}}
}

func (r *refiner) add(p Point) int {
	r.vertices = append(r.vertices, p)
	return len(r.vertices) - 1
}

func (r *refiner) halfway(a, b int) Point { return geom.Between(r.vertices[a], r.vertices[b], 0.5) }

func (r *refiner) midpoint(a, b int) int {
	v, known := r.midpoints[undirected(a, b)]
	if !known {
		v = r.add(r.halfway(a, b))
		r.midpoints[undirected(a, b)] = v
	}
	return v
}

func (r *refiner) points(ids []int) []Point {
	points := make([]Point, len(ids))
	for i, v := range ids {
		points[i] = r.vertices[v]
	}
	return points
}

func (m *Mesh) refinePolygons() (*Mesh, error) {
	r, first := newRefiner(m), []int{0}
	var cells [][]int
	for cell := range m.NumCells() {
		polygon := facet{outline: m.CellVertices(nil, cell)}
		r.divide(&polygon)
		cells = append(cells, polygon.children...)
		first = append(first, len(cells))
	}
	result, err := polygonal(r.vertices, cells)
	if err != nil {
		return nil, blameParent(err, first)
	}
	return m.bequeath(result, first, func(face int) [][]int {
		ends := m.FaceVertices(nil, face)
		middle := r.midpoint(ends[0], ends[1])
		return [][]int{{ends[0], middle}, {middle, ends[1]}}
	}), nil
}

// blameParent turns an error about a child into one about the cell it came from.
func blameParent(err error, first []int) error {
	var refused *CellError
	if !errors.As(err, &refused) {
		return err
	}
	next, _ := slices.BinarySearch(first, refused.Cell+1)
	return &CellError{next - 1, "cannot be refined: a part of it " + refused.Reason}
}

// bequeath gives names and notes to a refinement, in which the children of a cell
// begin at first[cell].
func (m *Mesh) bequeath(result *Mesh, first []int, children func(face int) [][]int) *Mesh {
	result.regions = inherit(m.regions, func(cell int) (heirs []int) {
		for child := first[cell]; child < first[cell+1]; child++ {
			heirs = append(heirs, child)
		}
		return heirs
	})
	result.boundaries = inherit(m.boundaries, func(face int) (heirs []int) {
		for _, outline := range children(face) {
			heirs = append(heirs, result.FindFaces(outline)...)
		}
		return heirs
	})
	return result.WithNotes(m.notes...)
}
