package meshio

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cauchy/cauchy/internal/atomicfile"
	"github.com/cauchy/cauchy/internal/vtk"
	"github.com/cauchy/cauchy/mesh"
)

// ErrWrite is wrapped by errors about a mesh or a name that a format cannot hold.
var ErrWrite = errors.New("cannot write the mesh")

// WriteFile writes a mesh with its names: by [WriteGmsh] if the path ends in .msh,
// and by [WriteVTU] if in .vtu. A failure leaves no partial file, and an older one
// as it was.
func WriteFile(path string, m *mesh.Mesh) error {
	write := map[string]func(io.Writer, *mesh.Mesh) error{".msh": WriteGmsh, ".vtu": WriteVTU}[strings.ToLower(filepath.Ext(path))]
	if write == nil {
		return fmt.Errorf("%w: %s ends in neither .msh nor .vtu", ErrWrite, path)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, m) })
}

// writeParts is the cells of a mesh, or its named faces, with their names.
type writeParts struct {
	names    []string
	member   [][]int // for each cell or outline, the numbers of its names
	outlines [][]int // for faces
}

func writeNames(m *mesh.Mesh) (cells, faces writeParts, err error) {
	if m.Dim() == 0 {
		return cells, faces, fmt.Errorf("%w: none is given", mesh.ErrInvalid)
	}
	if cells, err = writeMembers(m.RegionNames(), m.NumCells(), m.Cells); err != nil {
		return cells, faces, err
	}
	all, err := writeMembers(m.BoundaryNames(), m.NumFaces(), m.Faces)
	faces.names = all.names
	for face, names := range all.member {
		if names == nil {
			continue
		}
		// A warped face is written whole, unless its triangles differ in their names.
		outline := m.FaceOutline(nil, face)
		if own := m.FaceVertices(nil, face); len(own) < len(outline) {
			triangles := m.FindFaces(outline)
			if slices.ContainsFunc(triangles, func(t int) bool { return !slices.Equal(all.member[t], names) }) {
				outline = own
			} else if face != slices.Min(triangles) {
				continue
			}
		}
		faces.member, faces.outlines = append(faces.member, names), append(faces.outlines, outline)
	}
	return cells, faces, err
}

func writeMembers(names []string, n int, resolve func(mesh.Selector) ([]int, error)) (writeParts, error) {
	parts := writeParts{names: names, member: make([][]int, n)}
	for number, name := range names {
		if err := vtk.CheckName(name); err != nil {
			return writeParts{}, fmt.Errorf("%w: %w", ErrWrite, err)
		}
		picked, err := resolve(mesh.Named(name))
		if err != nil {
			return writeParts{}, err
		}
		for _, i := range picked {
			parts.member[i] = append(parts.member[i], number)
		}
	}
	return parts, nil
}

// WriteVTU writes a mesh of any cells in VTK's XML format. Named faces follow the
// cells. Each name becomes a cell array of 0 and 1, called "region:" or
// "boundary:" and the name.
func WriteVTU(w io.Writer, m *mesh.Mesh) error {
	cells, faces, err := writeNames(m)
	if err != nil {
		return err
	}
	var grid vtk.Grid
	for v := range m.NumVertices() {
		grid.Points = append(grid.Points, m.Vertex(v))
	}
	same := func(v int) int { return v }
	for cell := range m.NumCells() {
		grid.AddCell(m, cell, same)
	}
	for _, outline := range faces.outlines {
		grid.AddOutline(m, outline, same)
	}
	flag := func(prefix string, parts writeParts, first int) {
		before := len(grid.CellData)
		for _, name := range parts.names {
			grid.CellData = append(grid.CellData, vtk.Array{Name: prefix + name, Flags: make([]uint8, grid.Cells())})
		}
		for i, numbers := range parts.member {
			for _, number := range numbers {
				grid.CellData[before+number].Flags[first+i] = 1
			}
		}
	}
	flag("region:", cells, 0)
	flag("boundary:", faces, m.NumCells())
	return grid.Write(w)
}
