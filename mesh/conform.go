package mesh

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/parallel"
)

// narrowestGap is the width, relative to a face, below which a gap in the domain
// is taken for a seam whose coordinates were rounded.
const narrowestGap = 1e-4

// conforming refuses a mesh in which a face counts as boundary although a cell
// lies beyond it. Such a face would silently become a boundary without data.
func conforming(m *Mesh, err error) (*Mesh, error) {
	if err != nil {
		return nil, err
	}
	faces := m.boundaryFaces()
	boxes := make([]geom.Box, len(faces))
	for i, face := range faces {
		boxes[i] = m.box(geom.EmptyBox(), m.faceVertices.at(face))
	}
	tree := geom.NewBoxTree(boxes)
	err = parallel.For(context.Background(), parallel.Workers(0), len(faces), 256, func(_, lo, hi int) error {
		var shape, search geom.Splitter
		var near []int
		for i := lo; i < hi; i++ {
			if err := m.checkExposed(faces[i], &shape, &search); err != nil {
				return err
			}
			near = tree.Meeting(near[:0], boxes[i])
			for j, other := range near {
				near[j] = faces[other]
			}
			if err := m.checkUncrossed(faces[i], near, &shape); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return m, nil
}

// checkUncrossed looks for an edge of the other faces that passes through a
// boundary face. It finds the overlaps that fall between the probes of checkExposed.
func (m *Mesh) checkUncrossed(face int, others []int, s *geom.Splitter) error {
	cell, _ := m.FaceCells(face)
	for _, other := range others {
		if otherCell, _ := m.FaceCells(other); otherCell != cell {
			if x, crosses := s.Crossing(m, face, m.faceVertices.at(other)); crosses {
				return &CellError{cell, fmt.Sprintf("overlaps cell %d: their boundaries cross at %s", otherCell, geom.Format(x))}
			}
		}
	}
	return nil
}

// checkExposed probes just outside a boundary face, and inside its cell.
func (m *Mesh) checkExposed(face int, shape, search *geom.Splitter) error {
	cell, _ := m.FaceCells(face)
	origin, pieces := shape.Cell(m, cell)
	largest := &pieces[0]
	for i := range pieces {
		if pieces[i].Measure(m.dim) > largest.Measure(m.dim) {
			largest = &pieces[i]
		}
	}
	inside := r3.Add(origin, geom.Mean(largest[:m.dim+1]))
	if other := m.holder(search, inside, cell); other >= 0 {
		return &CellError{cell, fmt.Sprintf("overlaps cell %d at %s", other, geom.Format(inside))}
	}
	area := shape.FaceArea(m, face)
	origin, pieces = shape.Face(m, face)
	width := min(geom.Norm(area)/m.diameters[cell], m.measures[cell]/geom.Norm(area))
	if m.dim == 2 {
		width = min(geom.Norm(area), m.measures[cell]/m.diameters[cell])
	}
	gap := max(narrowestGap*width, 4*geom.Resolution(origin, m.diameters[cell]))
	for _, piece := range pieces {
		// Uneven fractions keep the probes off the faces of a regular refinement.
		centre := geom.Between(geom.Between(piece[0], piece[1], 0.47), piece[m.dim-1], 0.11*float64(m.dim))
		for _, corner := range piece[:m.dim] {
			x := r3.Add(origin, geom.Between(centre, corner, 0.59))
			if other := m.holder(search, geom.Along(x, gap, geom.Unit(area)), cell); other >= 0 {
				return &CellError{cell, fmt.Sprintf("touches or overlaps cell %d at %s without sharing a face there: "+
					"list each hanging node in the coarse cell too, and merge duplicated nodes", other, geom.Format(x))}
			}
		}
	}
	return nil
}
