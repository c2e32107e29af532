package mesh

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// ErrSelector is wrapped by every error about a [Selector]: it is missing,
// picks nothing, uses an unknown name or picks interior faces for a boundary.
var ErrSelector = errors.New("invalid selector")

// Selector picks faces or cells, whichever its user asks for. The zero value
// is a missing selector, and using it is an error.
type Selector struct {
	pick func(from *population) ([]int, error)
}

// IsZero reports whether s is the zero value.
func (s Selector) IsZero() bool { return s.pick == nil }

// population is what a selector picks from.
type population struct {
	noun, partNoun string
	size           int
	names          map[string][]int
	candidates     func() []int // what Where and All consider
	centroid       func(i int) Point
	// boundary is set where only boundary faces are wanted.
	boundary func(face int) bool
}

// Named picks the boundary parts, or the regions, with the given names.
func Named(names ...string) Selector {
	names = slices.Clone(names)
	return Selector{func(from *population) ([]int, error) {
		var picked []int
		for _, name := range names {
			part, known := from.names[name]
			if !known {
				return nil, fmt.Errorf("%w: no %s named %q; the mesh has %s", ErrSelector, from.partNoun, name, listNames(from.names))
			}
			if from.boundary != nil && !slices.ContainsFunc(part, from.boundary) {
				return nil, fmt.Errorf("%w: %q holds only interior faces", ErrSelector, name)
			}
			picked = append(picked, part...)
		}
		return picked, nil
	}}
}

func listNames(parts map[string][]int) string {
	const most = 40
	switch names := slices.Sorted(maps.Keys(parts)); {
	case len(names) == 0:
		return "none"
	case len(names) > most:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	default:
		return strings.Join(names, ", ")
	}
}

// Where picks the boundary faces, or the cells, whose centroid matches.
func Where(match func(centroid Point) bool) Selector {
	if match == nil {
		return Selector{}
	}
	return Selector{func(from *population) ([]int, error) {
		return slices.DeleteFunc(from.candidates(), func(i int) bool { return !match(from.centroid(i)) }), nil
	}}
}

// All picks the whole boundary, or every cell.
func All() Selector {
	return Selector{func(from *population) ([]int, error) { return from.candidates(), nil }}
}

// Indices picks faces, or cells, by number.
func Indices(indices ...int) Selector {
	indices = slices.Clone(indices)
	return Selector{func(from *population) ([]int, error) {
		for _, i := range indices {
			if i < 0 || i >= from.size {
				return nil, fmt.Errorf("%w: %s %d is out of range: there are %d", ErrSelector, from.noun, i, from.size)
			}
		}
		return slices.Clone(indices), nil
	}}
}

// Or picks what s or other picks.
func (s Selector) Or(other Selector) Selector {
	return s.combine(other, func(a, b []int) []int { return append(a, b...) })
}

// Except picks what s picks and other does not.
func (s Selector) Except(other Selector) Selector {
	return s.combine(other, func(a, b []int) []int {
		return slices.DeleteFunc(a, func(i int) bool {
			_, found := slices.BinarySearch(b, i)
			return found
		})
	})
}

func (s Selector) combine(other Selector, merge func(a, b []int) []int) Selector {
	return Selector{func(from *population) ([]int, error) {
		a, err := s.sorted(from)
		if err != nil {
			return nil, err
		}
		b, err := other.sorted(from)
		return merge(a, b), err
	}}
}

func (s Selector) sorted(from *population) ([]int, error) {
	if s.pick == nil {
		return nil, fmt.Errorf("%w: none is given; use mesh.Named, mesh.Where or mesh.All", ErrSelector)
	}
	picked, err := s.pick(from)
	slices.Sort(picked)
	return slices.Compact(picked), err
}

func (s Selector) resolve(from *population) ([]int, error) {
	picked, err := s.sorted(from)
	if err != nil {
		return nil, err
	}
	if from.boundary != nil {
		picked = slices.DeleteFunc(picked, func(face int) bool { return !from.boundary(face) })
		if len(picked) == 0 {
			return nil, fmt.Errorf("%w: it picks no boundary face, only interior faces or none", ErrSelector)
		}
	}
	if len(picked) == 0 {
		return nil, fmt.Errorf("%w: it picks no %s", ErrSelector, from.noun)
	}
	return picked, nil
}

func (g *geometry) onBoundary(face int) bool { return g.faceCells[face][1] < 0 }

func (g *geometry) boundaryFaces() (faces []int) {
	for face := range g.faceCells {
		if g.onBoundary(face) {
			faces = append(faces, face)
		}
	}
	return faces
}

func (m *Mesh) facePopulation() *population {
	return &population{
		noun: "face", partNoun: "boundary", size: m.NumFaces(), names: m.boundaries,
		candidates: m.boundaryFaces, centroid: m.FaceCentroid,
	}
}

// Faces returns the faces that s picks, in ascending order. Unlike
// [Mesh.BoundaryFaces] it keeps interior faces picked by name or number.
func (m *Mesh) Faces(s Selector) ([]int, error) { return s.resolve(m.facePopulation()) }

// BoundaryFaces returns the boundary faces that s picks, in ascending order.
// Picking none is an error.
func (m *Mesh) BoundaryFaces(s Selector) ([]int, error) {
	from := m.facePopulation()
	from.boundary = m.onBoundary
	return s.resolve(from)
}

// Cells returns the cells that s picks, in ascending order. Picking none is an error.
func (m *Mesh) Cells(s Selector) ([]int, error) {
	return s.resolve(&population{
		noun: "cell", partNoun: "region", size: m.NumCells(), names: m.regions, centroid: m.CellCentroid,
		candidates: func() []int {
			all := make([]int, m.NumCells())
			for cell := range all {
				all[cell] = cell
			}
			return all
		},
	})
}
