package meshio

import (
	"errors"
	"fmt"
	"hash/maphash"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/shapes"
	"github.com/cauchy/cauchy/mesh"
)

// build makes the mesh of the elements of the highest dimension.
func (d *draft) build() *mesh.Mesh {
	dim := d.dim()
	if dim < 2 {
		d.unsupported("it has no 2D or 3D cells%s", d.advice)
	}
	if d.curved[dim] {
		d.note("higher-order elements were read by their corners, so curved sides are straight")
	}
	cells, cellOf := d.distinct(dim)
	construct := d.solids
	if dim == 2 {
		construct = d.polygons
	}
	m, err := construct(cells)
	if err != nil {
		d.refuse(d.explain(err, cells))
	}
	return d.name(m, cellOf).WithNotes(d.notes...)
}

// distinct returns the element of each cell, and the cell of each element of the
// given dimension. Standard shapes with the same corners are one cell.
func (d *draft) distinct(dim int) (cells, cellOf []int32) {
	type identity struct {
		shape   int32
		corners [shapes.Hexahedron]int32
	}
	identify := func(e int) identity {
		id, corners := identity{shape: int32(d.elements[e].shape)}, d.cornersOf(e)
		for i, v := range corners {
			id.corners[i] = int32(v)
		}
		slices.Sort(id.corners[:len(corners)])
		return id
	}
	// An open-addressed table is a fraction of the size of a map.
	type entry struct {
		hash  uint32
		after int32 // 1 + the element; 0 if the entry is free
	}
	table, seed, repeats := make([]entry, 2*len(d.elements)), maphash.MakeSeed(), 0
	cellOf = make([]int32, len(d.elements))
	for e, el := range d.elements {
		if el.shape.dim() != dim {
			continue
		}
		if el.shape.corners() > 0 {
			id := identify(e)
			hash := uint32(maphash.Comparable(seed, id))
			slot := int(hash % uint32(len(table)))
			for table[slot].after != 0 && (table[slot].hash != hash || identify(int(table[slot].after-1)) != id) {
				slot = (slot + 1) % len(table)
			}
			if after := table[slot].after; after != 0 {
				cellOf[e] = cellOf[after-1]
				repeats++
				continue
			}
			table[slot] = entry{hash, int32(e + 1)}
		}
		cellOf[e], cells = int32(len(cells)), append(cells, int32(e))
	}
	if repeats > 0 {
		d.note("elements that repeat a cell were merged with it: %d in all", repeats)
	}
	return cells, cellOf
}

func (d *draft) polygons(cells []int32) (*mesh.Mesh, error) {
	polygons := make([][]int, len(cells))
	for cell, e := range cells {
		polygons[cell] = shapes.Collapse(d.cornersOf(int(e)))
	}
	// Heights may differ by the round-off of a rotation or of few printed digits.
	const flatness = 1e-8
	origin, extent := d.points[polygons[0][0]], 0.0
	for _, v := range polygonCorners(polygons) {
		extent = max(extent, math.Abs(d.points[v].X-origin.X), math.Abs(d.points[v].Y-origin.Y))
	}
	for cell, v := range polygonCorners(polygons) {
		if z := d.points[v].Z; !geom.Finite(z) {
			d.corrupt("%s has a corner at z = %g", d.blame(int(cells[cell])), z)
		} else if math.Abs(z-origin.Z) > flatness*extent {
			d.unsupported("it is a surface in space: %s reaches z = %g, and the first corner has z = %g; mesh the volume, or turn a flat mesh into the xy plane%s",
				d.blame(int(cells[cell])), z, origin.Z, d.advice)
		}
	}
	if math.Abs(origin.Z) > flatness*extent {
		d.note("the mesh was moved from the plane z = %g to z = 0", origin.Z)
	}
	for v := range d.points {
		d.points[v].Z = 0
	}
	return mesh.NewPolygonal(d.points, polygons)
}

// polygonCorners yields each polygon's number with each of its corners.
func polygonCorners(polygons [][]int) func(yield func(cell, v int) bool) {
	return func(yield func(cell, v int) bool) {
		for cell, corners := range polygons {
			for _, v := range corners {
				if !yield(cell, v) {
					return
				}
			}
		}
	}
}

// solids needs no orientation, so VTK's prism, the mirror image of Gmsh's, has the same faces.
func (d *draft) solids(cells []int32) (*mesh.Mesh, error) {
	solids := shapes.Solids{Cells: make([][][]int, 0, len(cells))}
	for _, e := range cells {
		if s := d.elements[e].shape; s != polyhedron {
			solids.Add(shapes.Kind(s.corners()), d.cornersOf(int(e)))
			continue
		}
		faces := d.facesOf(int(e))
		for i, face := range faces {
			faces[i] = shapes.Collapse(face)
		}
		solids.Cells = append(solids.Cells, slices.DeleteFunc(faces, func(face []int) bool { return len(face) < 3 }))
	}
	return mesh.NewPolyhedral(d.points, solids.Cells)
}

var otherCell = regexp.MustCompile(`\b(?:cell|after|and) (\d+)\b`)

// explain adds to an error about cells what the file calls them.
func (d *draft) explain(err error, cells []int32) error {
	var fault *mesh.CellError
	if !errors.As(err, &fault) {
		return err
	}
	others := ""
	for _, match := range otherCell.FindAllStringSubmatch(fault.Reason, -1) {
		if cell, err := strconv.Atoi(match[1]); err == nil && cell < len(cells) {
			name := d.blame(int(cells[cell]))
			others += fmt.Sprintf("; cell %d is its %s, at %s", cell, name, d.locate(d.last).place())
		}
	}
	return fmt.Errorf("%w (cell %d is the file's %s%s)", err, fault.Cell, d.blame(int(cells[fault.Cell])), others)
}
