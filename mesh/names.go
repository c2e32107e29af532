package mesh

import (
	"fmt"
	"maps"
	"slices"
)

// BoundaryNames lists the named sets of faces, sorted.
func (m *Mesh) BoundaryNames() []string { return slices.Sorted(maps.Keys(m.boundaries)) }

// RegionNames lists the named sets of cells, sorted.
func (m *Mesh) RegionNames() []string { return slices.Sorted(maps.Keys(m.regions)) }

// WithBoundaries returns the same mesh with more named sets of faces. Sets may
// overlap, and a name that exists is replaced. The geometry is not copied.
func (m *Mesh) WithBoundaries(parts map[string]Selector) (*Mesh, error) {
	named, err := addNames(m.boundaries, parts, m.Faces)
	if err != nil {
		return nil, fmt.Errorf("boundary %w", err)
	}
	return &Mesh{m.geometry, named, m.regions, m.notes}, nil
}

// WithRegions is [Mesh.WithBoundaries] for sets of cells.
func (m *Mesh) WithRegions(parts map[string]Selector) (*Mesh, error) {
	named, err := addNames(m.regions, parts, m.Cells)
	if err != nil {
		return nil, fmt.Errorf("region %w", err)
	}
	return &Mesh{m.geometry, m.boundaries, named, m.notes}, nil
}

func addNames(old map[string][]int, parts map[string]Selector, resolve func(Selector) ([]int, error)) (map[string][]int, error) {
	named := make(map[string][]int, len(old)+len(parts))
	maps.Copy(named, old)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		if name == "" {
			return nil, fmt.Errorf(`"": %w: the name is empty`, ErrSelector)
		}
		picked, err := resolve(parts[name])
		if err != nil {
			return nil, fmt.Errorf("%q: %w", name, err)
		}
		named[name] = picked
	}
	return named, nil
}

// nameBoundary names each boundary face of a mesh under construction.
func (m *Mesh) nameBoundary(name func(face int) string) {
	if m.boundaries == nil {
		m.boundaries = map[string][]int{}
	}
	for _, face := range m.boundaryFaces() {
		if n := name(face); n != "" {
			m.boundaries[n] = append(m.boundaries[n], face)
		}
	}
}
