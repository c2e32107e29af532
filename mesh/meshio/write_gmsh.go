package meshio

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/cauchy/cauchy/internal/shapes"
	"github.com/cauchy/cauchy/mesh"
)

// writeLayer is the elements of one dimension. Those with the same names share an entity.
type writeLayer struct {
	writeParts
	dim, firstGroup int
	entities        [][]int // the names of each
	blocks          []writeBlock
}

// writeBlock is consecutive elements of one entity and type, so that their order survives.
type writeBlock struct{ entity, kind, lo, hi int }

// WriteGmsh writes a mesh as ASCII Gmsh 4.1, with its names as physical groups.
// The format has no polygons beyond quadrilaterals and no general polyhedra; for
// those use [WriteVTU].
func WriteGmsh(w io.Writer, m *mesh.Mesh) error {
	cells, faces, err := writeNames(m)
	if err != nil {
		return err
	}
	for cell := range m.NumCells() {
		corners := m.CellVertices(nil, cell)
		if m.Dim() == 3 {
			corners = shapes.Recognize(m.CellOutlines(cell))
		}
		if corners == nil || m.Dim() == 2 && len(corners) > 4 {
			return fmt.Errorf("%w: Gmsh has no element of the shape of cell %d; write VTU instead", ErrWrite, cell)
		}
		cells.outlines = append(cells.outlines, corners)
	}
	layers := []*writeLayer{{writeParts: faces, dim: m.Dim() - 1, firstGroup: 1}, {writeParts: cells, dim: m.Dim(), firstGroup: 1 + len(faces.names)}}
	for _, layer := range layers {
		if err := layer.group(); err != nil {
			return err
		}
	}
	// A bufio.Writer keeps its first error for Flush.
	out := bufio.NewWriter(w)
	_, _ = out.WriteString(writeGroups(m, layers))
	n := m.NumVertices()
	_, _ = fmt.Fprintf(out, "$Nodes\n1 %d 1 %d\n%d 1 0 %d\n", n, n, m.Dim(), n)
	for v := range n {
		_, _ = fmt.Fprintln(out, v+1)
	}
	for v := range n {
		_, _ = fmt.Fprintln(out, m.Vertex(v).X, m.Vertex(v).Y, m.Vertex(v).Z)
	}
	total, tag := len(faces.outlines)+len(cells.outlines), 0
	_, _ = fmt.Fprintf(out, "$EndNodes\n$Elements\n%d %d 1 %d\n", len(layers[0].blocks)+len(layers[1].blocks), total, total)
	for _, layer := range layers {
		for _, block := range layer.blocks {
			_, _ = fmt.Fprintln(out, layer.dim, block.entity, block.kind, block.hi-block.lo)
			for _, corners := range layer.outlines[block.lo:block.hi] {
				tag++
				_, _ = fmt.Fprintln(out, tag, writeShifted(corners, 1))
			}
		}
	}
	_, _ = out.WriteString("$EndElements\n")
	return out.Flush()
}

func writeShifted(numbers []int, shift int) string {
	var text []byte
	for _, n := range numbers {
		text = fmt.Appendf(text, " %d", n+shift)
	}
	return strings.TrimSpace(string(text))
}

func (l *writeLayer) group() error {
	const longestName = 127
	for _, name := range l.names {
		if len(name) > longestName || strings.Contains(name, `"`) {
			return fmt.Errorf("%w: a name in Gmsh has no quotation mark and at most %d bytes, unlike %q; write VTU instead", ErrWrite, longestName, name)
		}
	}
	// Gmsh's element types by dimension and number of corners.
	kinds := [4][9]int{1: {2: 1}, 2: {3: 2, 4: 3}, 3: {4: 4, 5: 7, 6: 6, 8: 5}}
	tags := map[string]int{}
	for i, names := range l.member {
		key := writeShifted(names, 0)
		if tags[key] == 0 {
			l.entities = append(l.entities, names)
			tags[key] = len(l.entities)
		}
		block := writeBlock{tags[key], kinds[l.dim][len(l.outlines[i])], i, i + 1}
		if last := len(l.blocks) - 1; last >= 0 && l.blocks[last].entity == block.entity && l.blocks[last].kind == block.kind {
			l.blocks[last].hi++
		} else {
			l.blocks = append(l.blocks, block)
		}
	}
	return nil
}

func writeGroups(m *mesh.Mesh, layers []*writeLayer) string {
	var names, entities []byte
	var counts [4]int
	low, high := m.Bounds().Min, m.Bounds().Max
	for _, l := range layers {
		for i, name := range l.names {
			names = fmt.Appendf(names, "%d %d \"%s\"\n", l.dim, l.firstGroup+i, name)
		}
		counts[l.dim] = len(l.entities)
		for i, groups := range l.entities {
			entities = fmt.Appendln(entities, i+1, low.X, low.Y, low.Z, high.X, high.Y, high.Z, len(groups), writeShifted(groups, l.firstGroup), 0)
		}
	}
	return fmt.Sprintf("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n%d\n%s$EndPhysicalNames\n$Entities\n%s\n%s$EndEntities\n",
		len(layers[0].names)+len(layers[1].names), names, writeShifted(counts[:], 0), entities)
}
