package mesh

import (
	"fmt"
	"slices"
)

// Map returns the mesh with every vertex moved, and with the same cells and
// names. A map that flattens or folds cells is refused; one that mirrors the whole
// mesh is fine. In 2D it must leave Z at 0.
func (m *Mesh) Map(to func(x Point) Point) (*Mesh, error) {
	if m.Dim() == 0 || to == nil {
		return nil, fmt.Errorf("%w: Map needs a mesh and a function", ErrInvalid)
	}
	vertices := make([]Point, m.NumVertices())
	for v, p := range m.vertices {
		vertices[v] = to(p)
	}
	var result *Mesh
	var err error
	if m.dim == 2 {
		result, err = NewPolygonal(vertices, eachCell(m, func(cell int) []int { return m.CellVertices(nil, cell) }))
	} else {
		result, err = NewPolyhedral(vertices, eachCell(m, m.CellOutlines))
	}
	if err != nil {
		return nil, err
	}
	result.regions = m.regions
	result.boundaries = inherit(m.boundaries, func(face int) []int { return result.FindFaces(m.FaceOutline(nil, face)) })
	return result.WithNotes(m.notes...), nil
}

func eachCell[T any](m *Mesh, describe func(cell int) T) []T {
	cells := make([]T, m.NumCells())
	for cell := range cells {
		cells[cell] = describe(cell)
	}
	return cells
}

// inherit gives each name to the heirs of the faces or cells that had it.
func inherit(names map[string][]int, heirs func(i int) []int) map[string][]int {
	result := map[string][]int{}
	for name, members := range names {
		var all []int
		for _, i := range members {
			all = append(all, heirs(i)...)
		}
		slices.Sort(all)
		result[name] = slices.Compact(all)
	}
	return result
}
