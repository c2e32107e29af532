package mesh

import (
	"slices"

	"github.com/cauchy/cauchy/internal/geom"
)

func (g *geometry) buildCellTree() *geom.BoxTree {
	boxes := make([]geom.Box, len(g.measures))
	for cell := range boxes {
		box := geom.EmptyBox()
		for _, face := range g.cellFaces.at(cell) {
			box = g.box(box, g.faceVertices.at(int(face)))
		}
		boxes[cell] = box
	}
	return geom.NewBoxTree(boxes)
}

// Locate returns a cell that holds x, or −1 and false. A point within round-off
// of the boundary (1e-12 of the mesh's extent) is inside. In 2D, Z is ignored.
// The first call builds a search tree; after that the time is logarithmic.
func (m *Mesh) Locate(x Point) (cell int, inside bool) {
	if m.dim == 2 {
		x.Z = 0
	}
	if !geom.Usable(x) {
		return -1, false
	}
	s := borrowSplitter()
	defer splitters.Put(s)
	if cell = m.holder(s, x, -1); cell >= 0 {
		return cell, true
	}
	best := 10 * geom.Resolution(x, m.bounds.Diagonal())
	for _, candidate := range m.cellTree().Near(nil, x, best) {
		for _, face := range m.cellFaces.at(candidate) {
			if _, distance := s.NearestOnFace(m, int(face), x); distance < best {
				cell, best = candidate, distance
			}
		}
	}
	return cell, cell >= 0
}

// holder returns a cell other than skip that holds x, or −1.
func (m *Mesh) holder(s *geom.Splitter, x Point, skip int) int {
	var space [32]int
	for _, cell := range m.cellTree().Near(space[:0], x, 0) {
		if cell != skip && s.Holds(m, cell, x) {
			return cell
		}
	}
	return -1
}

// indexFaces lists the faces by their lowest vertex.
func (g *geometry) indexFaces() lists {
	return bucket(len(g.faceCells), len(g.vertices), func(face int) int32 { return slices.Min(g.faceVertices.at(face)) })
}

// FindFaces returns the face that has exactly the given vertices, in any order;
// for a warped face, the triangles that it was cut into; otherwise nothing.
func (m *Mesh) FindFaces(vertices []int) []int {
	if len(vertices) == 0 || geom.CheckIndices(vertices, len(m.vertices)) != nil {
		return nil
	}
	matches := func(outline []int) bool {
		return len(outline) == len(vertices) && !slices.ContainsFunc(outline, func(v int) bool { return !slices.Contains(vertices, v) })
	}
	var found []int
	var space [8]int
	index := m.facesByFirst()
	for _, v := range vertices {
		for _, face := range index.at(v) {
			if matches(m.FaceVertices(space[:0], int(face))) || matches(m.warped[face]) {
				found = append(found, int(face))
			}
		}
	}
	slices.Sort(found)
	return found
}
