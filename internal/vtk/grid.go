// Package vtk writes VTK's XML format for unstructured grids (.vtu).
package vtk

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/shapes"
	"github.com/cauchy/cauchy/mesh"
)

// VTK's numbers of cell types.
const (
	line                = 3
	triangle            = 5
	polygon             = 7
	quadrilateral       = 9
	tetrahedron         = 10
	hexahedron          = 12
	wedge               = 13
	pyramid             = 14
	polyhedron          = 42
	lagrangeCurve       = 68
	lagrangeTriangle    = 69
	lagrangeTetrahedron = 71
)

// Grid is the content of a file.
type Grid struct {
	Points              []geom.Vec
	PointData, CellData []Array

	connectivity, offsets []int64
	types                 []uint8
	faces, faceOffsets    []int64
}

// Array is named data. One of Floats, Integers and Flags is set.
type Array struct {
	Name       string
	Components int // 0 means 1
	Floats     []float64
	Integers   []int64
	Flags      []uint8
}

// Cells counts the cells.
func (g *Grid) Cells() int { return len(g.types) }

func (g *Grid) add(kind uint8, corners []int, point func(v int) int) {
	for _, v := range corners {
		g.connectivity = append(g.connectivity, int64(point(v)))
	}
	g.types, g.offsets = append(g.types, kind), append(g.offsets, int64(len(g.connectivity)))
	g.faceOffsets = append(g.faceOffsets, -1)
}

// AddOutline adds a segment or polygon. Point gives the grid's number of each vertex.
func (g *Grid) AddOutline(m *mesh.Mesh, vertices []int, point func(v int) int) {
	kind := uint8(polygon)
	switch {
	case len(vertices) == 2:
		kind = line
	case len(vertices) == 3:
		kind = triangle
	case len(vertices) == 4 && Convex(m, vertices):
		kind = quadrilateral
	}
	g.add(kind, vertices, point)
}

// Convex reports whether a segment or flat polygon is convex. VTK measures any other wrongly.
func Convex(m *mesh.Mesh, vertices []int) bool {
	points := make([]geom.Vec, len(vertices))
	for i, v := range vertices {
		points[i] = m.Vertex(v)
	}
	normal := geom.AreaVector(points)
	for i, n := 0, len(points); n > 3 && i < n; i++ {
		turn := r3.Cross(r3.Sub(points[(i+1)%n], points[i]), r3.Sub(points[(i+n-1)%n], points[i]))
		if r3.Dot(turn, normal) < 0 {
			return false
		}
	}
	return true
}

// Plain reports whether VTK draws and measures a cell as it is.
func Plain(m *mesh.Mesh, cell int) bool {
	if m.Dim() == 2 {
		return Convex(m, m.CellVertices(nil, cell))
	}
	outlines := m.CellOutlines(cell)
	return len(outlines) == len(m.CellFaces(nil, cell)) && shapes.Recognize(outlines) != nil &&
		!slices.ContainsFunc(outlines, func(face []int) bool { return !Convex(m, face) })
}

// AddCell adds a cell of a mesh whole.
func (g *Grid) AddCell(m *mesh.Mesh, cell int, point func(v int) int) {
	if m.Dim() == 2 {
		g.AddOutline(m, m.CellVertices(nil, cell), point)
		return
	}
	outlines := m.CellOutlines(cell)
	switch c := shapes.Recognize(outlines); shapes.Kind(len(c)) {
	case shapes.Tetrahedron:
		g.add(tetrahedron, c, point)
	case shapes.Pyramid:
		g.add(pyramid, c, point)
	case shapes.Prism:
		// The base of VTK's wedge faces away from its top.
		g.add(wedge, []int{c[0], c[2], c[1], c[3], c[5], c[4]}, point)
	case shapes.Hexahedron:
		g.add(hexahedron, c, point)
	default:
		g.add(polyhedron, m.CellVertices(nil, cell), point)
		g.faces = append(g.faces, int64(len(outlines)))
		for _, outline := range outlines {
			g.faces = append(g.faces, int64(len(outline)))
			for _, v := range outline {
				g.faces = append(g.faces, int64(point(v)))
			}
		}
		g.faceOffsets[len(g.faceOffsets)-1] = int64(len(g.faces))
	}
}

// AddLagrange adds a simplex whose nodes are the last n points, in the order of Nodes.
func (g *Grid) AddLagrange(dim, n int) {
	kinds := [...]uint8{1: lagrangeCurve, 2: lagrangeTriangle, 3: lagrangeTetrahedron}
	if n == dim+1 {
		kinds = [...]uint8{1: line, 2: triangle, 3: tetrahedron}
	}
	g.add(kinds[dim], nil, nil)
	for i := len(g.Points) - n; i < len(g.Points); i++ {
		g.connectivity = append(g.connectivity, int64(i))
	}
	g.offsets[len(g.offsets)-1] += int64(n)
}

// Nodes returns the nodes of a Lagrange simplex in VTK's order, as barycentric
// coordinates times the degree.
func Nodes(dim, degree int) [][4]int { return nodes(nil, []int{0, 1, 2, 3}[:dim+1], [4]int{}, degree) }

// nodes lists those of the simplex on the given corners, offset by base: corners,
// edges, faces, and then the interior as a smaller simplex of the same kind.
func nodes(list [][4]int, corners []int, base [4]int, degree int) [][4]int {
	if degree <= 0 {
		if degree == 0 {
			list = append(list, base)
		}
		return list
	}
	at := func(a, b, step int) [4]int {
		node := base
		node[corners[a]] += degree - step
		node[corners[b]] += step
		return node
	}
	interior := func(of ...int) {
		inner, part := base, make([]int, len(of))
		for i, c := range of {
			part[i] = corners[c]
			inner[part[i]]++
		}
		list = nodes(list, part, inner, degree-len(of))
	}
	n := len(corners)
	for c := range n {
		list = append(list, at(c, c, 0))
	}
	for _, edge := range [][2]int{{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}[:n*(n-1)/2] {
		for step := 1; step < degree; step++ {
			list = append(list, at(edge[0], edge[1], step))
		}
	}
	switch n {
	case 3:
		interior(0, 1, 2)
	case 4:
		for _, face := range [][]int{{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}, {0, 1, 2, 3}} {
			interior(face...)
		}
	}
	return list
}
