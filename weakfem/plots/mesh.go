package plots

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/weakfem"
)

// Okabe and Ito's colours, which stay apart for colour-blind readers.
var (
	blue, orange = color.RGBA{0, 114, 178, 255}, color.RGBA{230, 159, 0, 255}
	green, red   = color.RGBA{0, 158, 115, 255}, color.RGBA{213, 94, 0, 255}
	purple, sky  = color.RGBA{204, 121, 167, 255}, color.RGBA{86, 180, 233, 255}
	grey         = color.RGBA{190, 190, 190, 255}
)

// Mesh draws a mesh with its Dirichlet, Neumann, Cauchy and unknown boundary
// marked, as pdwg.Problem.Boundary gives them. The zero Boundary marks nothing. A
// 3D mesh is seen from above and from the opposite side.
func Mesh(m *mesh.Mesh, b weakfem.Boundary) (*Picture, error) {
	if m.Dim() == 0 {
		return nil, fmt.Errorf("%w: none is given", mesh.ErrInvalid)
	}
	marks := slices.DeleteFunc([]edges{
		{m, b.Dirichlet, "Dirichlet", blue, 3}, {m, b.Neumann, "Neumann", purple, 3}, {m, b.Cauchy, "Cauchy", green, 3}, {m, b.Unknown, "unknown", red, 3},
	}, func(e edges) bool { return len(e.faces) == 0 })
	colours, legend := slices.Repeat([]color.Color{grey}, m.NumFaces()), plot.NewLegend()
	legend.Top, legend.Left, legend.ThumbnailWidth, legend.Padding = true, true, 3*vg.Millimeter, 3
	for _, mark := range marks {
		if _, err := m.Faces(mesh.Indices(mark.faces...)); err != nil {
			return nil, fmt.Errorf("the %s boundary: %w", mark.name, err)
		}
		for _, face := range mark.faces {
			colours[face] = mark.colour
		}
		legend.Add(mark.name, mark)
	}
	picture, err := outline(m, marks, colours)
	if err == nil && len(marks) > 0 {
		picture.panels[len(picture.panels)-1].legend = &legend
	}
	return picture, err
}

func outline(m *mesh.Mesh, marks []edges, colours []color.Color) (*Picture, error) {
	if m.Dim() == 2 {
		all, p, box := make([]int, m.NumFaces()), newPlot("x", "y"), m.Bounds()
		for face := range all {
			all[face] = face
		}
		p.Add(edges{m, all, "", color.Gray{Y: 110}, 0.4})
		for _, mark := range marks {
			p.Add(mark)
		}
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = box.Min.X, box.Max.X, box.Min.Y, box.Max.Y
		return &Picture{[]panel{{plot: p, shape: box.Size().X / box.Size().Y}}}, nil
	}
	faces, err := m.BoundaryFaces(mesh.All())
	if err != nil {
		return nil, err
	}
	picture := new(Picture)
	for _, from := range []mesh.Point{{}, {X: -1, Y: 1.6, Z: -0.9}} {
		s, err := faceSurface(m, faces, from)
		if err != nil {
			return nil, err
		}
		r := s.render()
		picture.panels = append(picture.panels, r.panel(func(i int) color.Color { return colours[r.pixels[i].facet.owner] }, true))
	}
	return picture.Titled("from the front, right and top", "from the back, left and bottom"), nil
}

// edges draws faces of a 2D mesh.
type edges struct {
	mesh   *mesh.Mesh
	faces  []int
	name   string
	colour color.Color
	width  vg.Length
}

func (e edges) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	var path vg.Path
	var ends []int
	for _, face := range e.faces {
		ends = e.mesh.FaceVertices(ends, face)
		from, to := e.mesh.Vertex(ends[0]), e.mesh.Vertex(ends[1])
		path.Move(vg.Point{X: x(from.X), Y: y(from.Y)})
		path.Line(vg.Point{X: x(to.X), Y: y(to.Y)})
	}
	c.SetLineStyle(draw.LineStyle{Color: e.colour, Width: e.width})
	c.Stroke(path)
}

func (e edges) Thumbnail(c *draw.Canvas) {
	(&plotter.Line{LineStyle: draw.LineStyle{Color: e.colour, Width: e.width}}).Thumbnail(c)
}
