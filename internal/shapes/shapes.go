// Package shapes knows the standard solids by their corners. Corners follow
// Gmsh's order: the base anticlockwise when seen from above, then what is above it.
package shapes

import "slices"

// Kind is a standard solid, numbered by its count of corners.
type Kind int

// The standard solids.
const (
	Tetrahedron Kind = 4
	Pyramid     Kind = 5
	Prism       Kind = 6
	Hexahedron  Kind = 8
)

// faces holds the outward faces of each kind, the base first.
var faces = [...][][]int{
	Tetrahedron: {{2, 1, 0}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}},
	Pyramid:     {{3, 2, 1, 0}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}},
	Prism:       {{2, 1, 0}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}},
	Hexahedron:  {{3, 2, 1, 0}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}},
}

// Solids collects polyhedra, as lists of faces, in few allocations.
type Solids struct {
	Cells [][][]int
	faces [][]int
	ids   []int
}

// Add appends a standard solid. A corner may repeat, as it does where a mesher
// collapses a hexahedron into a prism; the faces that vanish are dropped.
func (s *Solids) Add(kind Kind, corners []int) {
	if cap(s.faces)-len(s.faces) < 6 || cap(s.ids)-len(s.ids) < 24 {
		size := min(8+4*len(s.Cells), 1<<14)
		s.faces, s.ids = make([][]int, 0, size), make([]int, 0, 4*size)
	}
	first := len(s.faces)
	for _, face := range faces[kind] {
		start := len(s.ids)
		for _, corner := range face {
			s.ids = append(s.ids, corners[corner])
		}
		if cycle := Collapse(s.ids[start:]); len(cycle) >= 3 {
			s.faces = append(s.faces, slices.Clip(cycle))
		}
	}
	s.Cells = append(s.Cells, slices.Clip(s.faces[first:]))
}

// AddEach appends one solid for each pattern, whose entries vertex translates.
func (s *Solids) AddEach(kind Kind, patterns [][]int, vertex func(entry int) int) {
	var corners [Hexahedron]int
	for _, pattern := range patterns {
		for i, entry := range pattern {
			corners[i] = vertex(entry)
		}
		s.Add(kind, corners[:kind])
	}
}

// Collapse removes, in place, the entries of a cycle that repeat the one before.
func Collapse(cycle []int) []int {
	cycle = slices.Compact(cycle)
	if n := len(cycle); n > 1 && cycle[0] == cycle[n-1] {
		return cycle[:n-1]
	}
	return cycle
}

// Recognize returns the corners of a closed polyhedron with outward faces if it
// is a standard solid, and nil if not. Their count is the Kind.
func Recognize(outlines [][]int) []int {
	var count [5]int
	for _, face := range outlines {
		if len(face) > 4 {
			return nil
		}
		count[len(face)]++
	}
	kind := map[[2]int]Kind{{4, 0}: Tetrahedron, {4, 1}: Pyramid, {2, 3}: Prism, {0, 6}: Hexahedron}[[2]int{count[3], count[4]}]
	if kind == 0 {
		return nil
	}
	size := len(faces[kind][0])
	corners := slices.Clone(outlines[slices.IndexFunc(outlines, func(face []int) bool { return len(face) == size })])
	slices.Reverse(corners)
	for i := range int(kind) - size {
		// The face that runs from corner i to the next reaches corner i from above.
		for _, face := range outlines {
			if at, n := slices.Index(face, corners[i]), len(face); at >= 0 && face[(at+1)%n] == corners[(i+1)%size] {
				corners = append(corners, face[(at+n-1)%n])
			}
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(corners)))) != int(kind) {
		return nil
	}
	return corners
}
