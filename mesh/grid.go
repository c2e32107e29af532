package mesh

import (
	"fmt"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/shapes"
)

// Shape says what a generator fills a domain with.
type Shape int

// The shapes of generated cells.
const (
	Triangles Shape = iota + 1
	Quadrilaterals
	Tetrahedra
	Hexahedra
)

// maxGenerated turns an absurd size into an error instead of a killed process.
const maxGenerated = 1 << 25

// checkCounts refuses counts below 1, and a product of them that is absurd.
func checkCounts(cellsEach int, counts ...int) error {
	cells := float64(cellsEach)
	for _, n := range counts {
		if n < 1 {
			return fmt.Errorf("%w: grid size %d is not positive", ErrInvalid, n)
		}
		cells *= float64(n)
	}
	if cells > maxGenerated {
		return fmt.Errorf("%w: grid size %v gives %.3g cells, and a generator makes at most %d", ErrInvalid, counts, cells, maxGenerated)
	}
	return nil
}

func checkExtent(dim int, low, high Point) error {
	for axis := range dim {
		if !geom.Usable(low) || !geom.Usable(high) || geom.Component(low, axis) >= geom.Component(high, axis) {
			return fmt.Errorf("%w: the corner %s is not below %s in every coordinate", ErrInvalid, geom.Format(low), geom.Format(high))
		}
	}
	return nil
}

// tick is point i of n+1 from a to b, with exact ends.
func tick(a, b float64, i, n int) float64 {
	if i == n {
		return b
	}
	return a + (b-a)*float64(i)/float64(n)
}

// UnitSquare returns n×n squares, each cut by its diagonal of negative slope.
// The sides are named left, right (x), bottom and top (y).
func UnitSquare(n int) (*Mesh, error) { return Rectangle(Point{}, Point{X: 1, Y: 1}, n, n, Triangles) }

// UnitCube returns n×n×n cubes, each cut into six tetrahedra around its diagonal
// from (0,0,0) to (1,1,1). The sides are named left, right (x), front, back (y),
// bottom and top (z).
func UnitCube(n int) (*Mesh, error) {
	return Box(Point{}, Point{X: 1, Y: 1, Z: 1}, n, n, n, Tetrahedra)
}

// Rectangle is [UnitSquare] for any corners and counts, in [Triangles] or [Quadrilaterals].
func Rectangle(low, high Point, nx, ny int, shape Shape) (*Mesh, error) {
	if err := checkExtent(2, low, high); err != nil {
		return nil, err
	}
	cells, err := gridCells(nx, ny, shape, func(i, j int) int { return j*(nx+1) + i })
	if err != nil {
		return nil, err
	}
	vertices := make([]Point, 0, (nx+1)*(ny+1))
	for j := range ny + 1 {
		for i := range nx + 1 {
			vertices = append(vertices, Point{X: tick(low.X, high.X, i, nx), Y: tick(low.Y, high.Y, j, ny)})
		}
	}
	return withSides(polygonal(vertices, cells))
}

func gridCells(nx, ny int, shape Shape, vertex func(i, j int) int) ([][]int, error) {
	patterns := map[Shape][][]int{Triangles: {{0, 1, 2}, {1, 3, 2}}, Quadrilaterals: {{0, 1, 3, 2}}}[shape]
	if patterns == nil {
		return nil, fmt.Errorf("%w: a 2D grid takes the shape Triangles or Quadrilaterals", ErrInvalid)
	}
	if err := checkCounts(len(patterns), nx, ny); err != nil {
		return nil, err
	}
	cells, ids := make([][]int, 0, nx*ny*len(patterns)), make([]int, 0, nx*ny*len(patterns)*len(patterns[0]))
	for j := range ny {
		for i := range nx {
			for _, pattern := range patterns {
				for _, corner := range pattern {
					ids = append(ids, vertex(i+corner&1, j+corner>>1))
				}
				cells = append(cells, ids[len(ids)-len(pattern):])
			}
		}
	}
	return cells, nil
}

// withSides names the sides of an axis-aligned domain.
func withSides(m *Mesh, err error) (*Mesh, error) {
	if err != nil {
		return nil, err
	}
	names := [][2]string{{"left", "right"}, {"front", "back"}, {"bottom", "top"}}
	names[m.dim-1] = names[2]
	m.nameBoundary(func(face int) string {
		normal := m.FaceNormal(face)
		for axis := range m.dim {
			switch component := geom.Component(normal, axis); {
			case component < -0.9:
				return names[axis][0]
			case component > 0.9:
				return names[axis][1]
			}
		}
		return ""
	})
	return m, nil
}

// Box is [UnitCube] for any corners and counts, in [Tetrahedra] or [Hexahedra].
func Box(low, high Point, nx, ny, nz int, shape Shape) (*Mesh, error) {
	if err := checkExtent(3, low, high); err != nil {
		return nil, err
	}
	kind, patterns, err := boxPatterns(shape)
	if err == nil {
		err = checkCounts(len(patterns), nx, ny, nz)
	}
	if err != nil {
		return nil, err
	}
	var vertices []Point
	var cells shapes.Solids
	for k := range nz + 1 {
		for j := range ny + 1 {
			for i := range nx + 1 {
				vertices = append(vertices, Point{X: tick(low.X, high.X, i, nx), Y: tick(low.Y, high.Y, j, ny), Z: tick(low.Z, high.Z, k, nz)})
				if i < nx && j < ny && k < nz {
					cells.AddEach(kind, patterns, func(c int) int { return ((k+c>>2)*(ny+1)+j+c>>1&1)*(nx+1) + i + c&1 })
				}
			}
		}
	}
	return withSides(polyhedral(vertices, cells.Cells))
}

// boxPatterns fills a box whose corner c lies at (c&1, c>>1&1, c>>2).
func boxPatterns(shape Shape) (shapes.Kind, [][]int, error) {
	switch shape {
	case Tetrahedra:
		return shapes.Tetrahedron, [][]int{{0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}}, nil
	case Hexahedra:
		return shapes.Hexahedron, [][]int{{0, 1, 3, 2, 4, 5, 7, 6}}, nil
	default:
		return 0, nil, fmt.Errorf("%w: a 3D grid takes the shape Tetrahedra or Hexahedra", ErrInvalid)
	}
}
