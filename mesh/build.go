package mesh

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/parallel"
)

// NewPolygonal builds a 2D mesh. A cell lists its vertices along its boundary,
// in either direction. Vertices may be collinear or unused.
//
// Neighbours must share their vertices: a hanging node has to be listed by the
// coarse cell too. A mesh with an unlisted one, a seam of duplicated vertices,
// or a cell that is flat, self-crossing or overlaps another is refused with a
// [*CellError]. A cell has at most 5,000 vertices.
func NewPolygonal(vertices []Point, cells [][]int) (*Mesh, error) {
	return conforming(polygonal(vertices, cells))
}

// NewPolyhedral builds a 3D mesh. A cell lists its faces, and a face its
// vertices, in either direction. A warped face is cut into triangles, the same
// way for both of its cells. It refuses what [NewPolygonal] refuses, and open cells.
func NewPolyhedral(vertices []Point, cells [][][]int) (*Mesh, error) {
	return conforming(polyhedral(vertices, cells))
}

// polygonal is NewPolygonal for cells that are known to fit together.
func polygonal(vertices []Point, cells [][]int) (*Mesh, error) {
	return build(2, vertices, len(cells), func(g *geometry, cell int, out *sides) error {
		ids := cells[cell]
		if err := geom.CheckVertices(ids, vertices); err != nil {
			return err
		}
		out.points = g.points(out.points, ids)
		if i := slices.IndexFunc(out.points, func(p Point) bool { return p.Z != 0 }); i >= 0 {
			return fmt.Errorf("uses vertex %d at %s, but Z must be 0 in 2D", ids[i], geom.Format(out.points[i]))
		}
		if err := geom.CheckPolygon(out.points); err != nil {
			return err
		}
		area, n := geom.AreaVector(out.points).Z, len(ids)
		g.measures[cell], g.diameters[cell] = math.Abs(area), geom.Diameter(out.points)
		for i := range ids {
			if area > 0 {
				out.add(cell, []int{ids[i], ids[(i+1)%n]})
			} else {
				out.add(cell, []int{ids[(n-i)%n], ids[n-i-1]})
			}
		}
		return nil
	})
}

// polyhedral is NewPolyhedral for cells that are known to fit together.
func polyhedral(vertices []Point, cells [][][]int) (*Mesh, error) {
	return build(3, vertices, len(cells), func(g *geometry, cell int, out *sides) error {
		if err := out.solid.Set(vertices, cells[cell]); err != nil {
			return err
		}
		g.measures[cell], g.diameters[cell] = out.solid.Volume, out.solid.Diameter
		for _, face := range out.solid.Faces {
			if face.Whole != nil {
				out.warped[len(out.cell)] = slices.Clone(face.Whole)
			}
			out.add(cell, face.Corners)
		}
		return nil
	})
}

// sides lists the faces of consecutive cells, oriented outwards, before the two
// sides of each interior face are paired.
type sides struct {
	corners lists
	cell    []int32
	warped  map[int][]int

	points []Point
	solid  geom.Solid
}

func newSides(count, corners int) *sides {
	return &sides{
		corners: lists{make([]int32, 1, count+1), make([]int32, 0, corners)},
		cell:    make([]int32, 0, count),
		warped:  map[int][]int{},
	}
}

func (s *sides) add(cell int, corners []int) {
	for _, v := range corners {
		s.corners.items = append(s.corners.items, int32(v))
	}
	s.corners.start = append(s.corners.start, int32(len(s.corners.items)))
	s.cell = append(s.cell, int32(cell))
}

func joinSides(parts []*sides) (*sides, error) {
	var count, corners int64
	for _, part := range parts {
		count, corners = count+int64(len(part.cell)), corners+int64(len(part.corners.items))
	}
	if corners >= math.MaxInt32 {
		return nil, fmt.Errorf("%w: the faces of all cells have %d corners, more than 2³¹", ErrInvalid, corners)
	}
	all := newSides(int(count), int(corners))
	for _, part := range parts {
		for side, whole := range part.warped {
			all.warped[len(all.cell)+side] = whole
		}
		for _, end := range part.corners.start[1:] {
			all.corners.start = append(all.corners.start, int32(len(all.corners.items))+end)
		}
		all.corners.items = append(all.corners.items, part.corners.items...)
		all.cell = append(all.cell, part.cell...)
	}
	return all, nil
}

func build(dim int, vertices []Point, cells int, describe func(g *geometry, cell int, out *sides) error) (*Mesh, error) {
	if cells == 0 {
		return nil, fmt.Errorf("%w: there are no cells", ErrInvalid)
	}
	g := &geometry{dim: dim, vertices: slices.Clone(vertices), measures: make([]float64, cells), diameters: make([]float64, cells)}
	const chunk = 4096
	parts := make([]*sides, (cells+chunk-1)/chunk)
	err := parallel.For(context.Background(), parallel.Workers(0), cells, chunk, func(_, lo, hi int) error {
		out := newSides((dim+1)*(hi-lo), dim*(dim+1)*(hi-lo))
		parts[lo/chunk] = out
		for cell := lo; cell < hi; cell++ {
			if err := describe(g, cell, out); err != nil {
				return &CellError{cell, err.Error()}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for v, p := range vertices {
		if !geom.Usable(p) {
			return nil, fmt.Errorf("%w: the unused vertex %d is %s, but coordinates must be finite and within ±%g", ErrInvalid, v, geom.Format(p), geom.MaxCoordinate)
		}
	}
	all, err := joinSides(parts)
	if err != nil {
		return nil, err
	}
	twin, err := g.pair(all)
	if err != nil {
		return nil, err
	}
	g.number(all, twin)
	g.measure = floats.SumCompensated(g.measures)
	g.bounds = g.box(geom.EmptyBox(), g.faceVertices.items)
	g.cellTree, g.facesByFirst = sync.OnceValue(g.buildCellTree), sync.OnceValue(g.indexFaces)
	m := &Mesh{geometry: g}
	if len(g.warped) > 0 {
		m.notes = []string{"warped faces were cut into flat triangles"}
	}
	return m, nil
}

func (g *geometry) box(box geom.Box, vertices []int32) geom.Box {
	for _, v := range vertices {
		box = box.With(g.vertices[v])
	}
	return box
}
