package plots

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/weakfem"
)

// Field draws weak functions side by side, with one colour bar for all. In 3D it
// is [Surface], seen from the front, right and top.
func Field(functions ...*weakfem.Function) (*Picture, error) {
	return fields(functions, func(m *mesh.Mesh) (*scene, error) {
		if m.Dim() == 3 {
			return cellSurface(m, mesh.Point{})
		}
		s := lookFrom(mesh.Point{Z: 1})
		var splitter geom.Splitter
		for cell := range m.NumCells() {
			origin, pieces := splitter.Cell(m, cell)
			for _, piece := range pieces {
				s.add(cell, origin, piece[:3]...)
			}
		}
		return s, nil
	})
}

// Surface draws 3D functions on the boundary of their mesh, seen from a
// direction. The zero direction is from the front, right and top.
func Surface(from mesh.Point, functions ...*weakfem.Function) (*Picture, error) {
	return fields(functions, func(m *mesh.Mesh) (*scene, error) { return cellSurface(m, from) })
}

// Slice draws 3D functions on the plane through a point with the given normal.
func Slice(point, normal mesh.Point, functions ...*weakfem.Function) (*Picture, error) {
	return fields(functions, func(m *mesh.Mesh) (*scene, error) {
		if m.Dim() != 3 || !geom.Usable(point) || !geom.Usable(normal) || normal == (mesh.Point{}) {
			return nil, fmt.Errorf("%w: a slice needs a 3D mesh, a finite point and a normal that is not zero", ErrPlot)
		}
		// Seen from this side, the axes of a coordinate plane run the usual way.
		if normal.X-normal.Y+normal.Z < 0 {
			normal = r3.Scale(-1, normal)
		}
		s := lookFrom(normal)
		var splitter geom.Splitter
		for cell := range m.NumCells() {
			origin, pieces := splitter.Cell(m, cell)
			for _, piece := range pieces {
				s.cut(cell, origin, piece, r3.Dot(r3.Sub(point, origin), s.toward))
			}
		}
		return s, nil
	})
}

// cut adds the section of a tetrahedron at a height towards the viewer.
func (s *scene) cut(cell int, origin mesh.Point, t geom.Simplex, level float64) {
	var section []mesh.Point
	var heights [4]float64
	for i, p := range t {
		if heights[i] = r3.Dot(p, s.toward) - level; math.Abs(heights[i]) <= geom.Resolution(origin, geom.Norm(p)) {
			heights[i], section = 0, append(section, p)
		}
		for j := range i {
			if heights[i]*heights[j] < 0 {
				section = append(section, geom.Between(p, t[j], heights[i]/(heights[i]-heights[j])))
			}
		}
	}
	// Four corners come in no order, so all their triangles are drawn.
	if s.add(cell, origin, section...); len(section) == 4 {
		s.add(cell, origin, section[1], section[2], section[3], section[0])
	}
}

// faceSurface returns the faces of a 3D mesh, each its own owner.
func faceSurface(m *mesh.Mesh, faces []int, from mesh.Point) (*scene, error) {
	if m.Dim() != 3 || !geom.Usable(from) {
		return nil, fmt.Errorf("%w: a surface needs a 3D mesh and a finite direction", ErrPlot)
	}
	if from == (mesh.Point{}) {
		from = mesh.Point{X: 1, Y: -1.6, Z: 0.9}
	}
	s := lookFrom(from)
	s.solid = true
	var splitter geom.Splitter
	for _, face := range faces {
		origin, pieces := splitter.Face(m, face)
		for _, piece := range pieces {
			s.add(face, origin, piece[:3]...)
		}
	}
	return s, nil
}

func cellSurface(m *mesh.Mesh, from mesh.Point) (*scene, error) {
	faces, err := m.BoundaryFaces(mesh.All())
	if err != nil {
		return nil, err
	}
	s, err := faceSurface(m, faces, from)
	for i := 0; err == nil && i < len(s.facets); i++ {
		s.facets[i].owner, _ = m.FaceCells(s.facets[i].owner)
	}
	return s, err
}

// painting is a scene with a value at each of its points.
type painting struct {
	*scene
	value func(owner int, x mesh.Point) float64
}

func fields(functions []*weakfem.Function, stage func(m *mesh.Mesh) (*scene, error)) (*Picture, error) {
	var paintings []painting
	for i, f := range functions {
		if f == nil {
			return nil, fmt.Errorf("%w: function %d is nil", ErrPlot, i)
		}
		s, err := stage(f.Space().Mesh())
		if err != nil {
			return nil, err
		}
		paintings = append(paintings, painting{s, f.InCell})
	}
	return paint(paintings)
}

func paint(paintings []painting) (*Picture, error) {
	low, high := math.Inf(1), math.Inf(-1)
	rasters, values := make([]*raster, len(paintings)), make([][]float64, len(paintings))
	for n, p := range paintings {
		if len(p.facets) == 0 {
			return nil, fmt.Errorf("%w: the plane misses the mesh", ErrPlot)
		}
		rasters[n] = p.render()
		values[n] = make([]float64, len(rasters[n].pixels))
		for i, at := range rasters[n].pixels {
			if at.facet != nil {
				v := p.value(at.facet.owner, at.point)
				if !geom.Finite(v) {
					return nil, notFinite(v, at.point)
				}
				values[n][i], low, high = v, min(low, v), max(high, v)
			}
		}
	}
	if low > high {
		return nil, fmt.Errorf("%w: nothing is to be seen", ErrPlot)
	}
	low, high = widen(low, high)
	scale := moreland.SmoothBlueRed()
	scale.SetMin(0)
	scale.SetMax(1)
	colours, picture := scale.Palette(257).Colors(), new(Picture)
	for n, r := range rasters {
		picture.panels = append(picture.panels, r.panel(func(i int) color.Color { return colours[int(256*(values[n][i]-low)/(high-low))] }, false))
	}
	bar := newPlot("", "")
	bar.HideX()
	bar.X.Padding, bar.Y.Padding = 0, 0
	bar.Add(plotter.NewImage(gradient(colours), 0, low, 1, high))
	picture.panels[len(rasters)-1].bar = bar
	return picture, nil
}

func notFinite(v float64, x mesh.Point) error {
	return fmt.Errorf("%w: %w: a function is %v at %s", ErrPlot, weakfem.ErrNotFinite, v, geom.Format(x))
}

// widen gives a range some width where it is only round-off.
func widen(low, high float64) (float64, float64) {
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case size < 1e-300:
		return -1, 1
	case high-low < 1e-6*size:
		return low - 1e-6*size, high + 1e-6*size
	}
	return low, high
}
