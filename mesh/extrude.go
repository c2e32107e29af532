package mesh

import (
	"fmt"

	"github.com/cauchy/cauchy/internal/geom"
)

// Extrude raises layers of prisms on the cells of a 2D mesh, from z = 0 to height.
// Layer l over cell c is cell l·NumCells + c. Regions and named edges pass their
// names to the prisms and walls above them. The ends are named base (z = 0) and
// lid; a mesh that has a boundary of either name is refused.
func (m *Mesh) Extrude(height float64, layers int) (*Mesh, error) {
	if err := m.checkExtrusion(height, layers); err != nil {
		return nil, err
	}
	n := m.NumVertices()
	vertices := make([]Point, 0, n*(layers+1))
	for level := range layers + 1 {
		for _, p := range m.vertices {
			vertices = append(vertices, Point{X: p.X, Y: p.Y, Z: tick(0, height, level, layers)})
		}
	}
	floor := func(cell, level int) []int {
		outline := m.CellVertices(nil, cell)
		for i := range outline {
			outline[i] += level * n
		}
		return outline
	}
	cells := make([][][]int, 0, m.NumCells()*layers)
	for layer := range layers {
		cells = append(cells, eachCell(m, func(cell int) [][]int { return prism(floor(cell, layer), floor(cell, layer+1)) })...)
	}
	result, err := polyhedral(vertices, cells)
	if err != nil {
		return nil, err
	}
	result.regions = inherit(m.regions, func(cell int) (above []int) {
		for layer := range layers {
			above = append(above, layer*m.NumCells()+cell)
		}
		return above
	})
	result.boundaries = inherit(m.boundaries, func(face int) (walls []int) {
		edge := m.FaceVertices(nil, face)
		for layer := range layers {
			a, b := edge[0]+layer*n, edge[1]+layer*n
			walls = append(walls, result.FindFaces([]int{a, b, b + n, a + n})...)
		}
		return walls
	})
	result.nameBoundary(func(face int) string {
		switch up := result.FaceNormal(face).Z; {
		case up < -0.5:
			return "base"
		case up > 0.5:
			return "lid"
		}
		return ""
	})
	return result.WithNotes(m.notes...), nil
}

func (m *Mesh) checkExtrusion(height float64, layers int) error {
	if m.Dim() != 2 {
		return fmt.Errorf("%w: Extrude needs a 2D mesh", ErrInvalid)
	}
	if height <= 0 || !geom.Usable(Point{Z: height}) {
		return fmt.Errorf("%w: the height %g is not above 0 and at most %g", ErrInvalid, height, geom.MaxCoordinate)
	}
	for _, name := range []string{"base", "lid"} {
		if _, taken := m.boundaries[name]; taken {
			return fmt.Errorf("%w: the mesh has a boundary named %q, which Extrude needs for one of its ends", ErrInvalid, name)
		}
	}
	// Unused vertices are copied to every layer too.
	return checkCounts(max(m.NumCells(), m.NumVertices()/8), layers)
}

// prism lists the faces between two polygons whose vertices correspond.
func prism(base, lid []int) [][]int {
	faces := append(make([][]int, 0, len(base)+2), base, lid)
	for i := range base {
		next := (i + 1) % len(base)
		faces = append(faces, []int{base[i], base[next], lid[next], lid[i]})
	}
	return faces
}
