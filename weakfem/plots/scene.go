package plots

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/mesh"
)

// scene is triangles in space, seen in parallel projection. It is drawn pixel by
// pixel, so that a polynomial of any degree shows as it is.
type scene struct {
	right, up, toward mesh.Point
	facets            []facet
	solid             bool // shaded, and without axes
}

// facet is a part of a cell or face.
type facet struct {
	corners geom.Triangle
	owner   int
}

// lookFrom returns an empty scene seen from a direction, with z up if that can be.
func lookFrom(direction mesh.Point) *scene {
	s := &scene{toward: r3.Unit(direction), right: mesh.Point{X: 1}}
	if math.Abs(s.toward.Z) < 1-1e-9 {
		s.right = r3.Unit(r3.Cross(mesh.Point{Z: 1}, s.toward))
	}
	s.up = r3.Cross(s.toward, s.right)
	return s
}

func (s *scene) add(owner int, origin mesh.Point, corners ...mesh.Point) {
	for i := 2; i < len(corners); i++ {
		s.facets = append(s.facets, facet{geom.Triangle{r3.Add(origin, corners[0]), r3.Add(origin, corners[i-1]), r3.Add(origin, corners[i])}, owner})
	}
}

func (s *scene) project(p mesh.Point) mesh.Point {
	return mesh.Point{X: r3.Dot(p, s.right), Y: r3.Dot(p, s.up), Z: r3.Dot(p, s.toward)}
}

// pixel is what is seen at one place.
type pixel struct {
	facet *facet // nil for the background
	point mesh.Point
	depth float64
}

type raster struct {
	*scene
	box           geom.Box
	width, height int
	pixels        []pixel
}

func (s *scene) render() *raster {
	const longSide, leastSide = 700, 8
	r := &raster{scene: s, box: geom.EmptyBox()}
	for _, f := range s.facets {
		for _, p := range f.corners {
			r.box = r.box.With(s.project(p))
		}
	}
	size := r3.Sub(r.box.Max, r.box.Min)
	long := max(size.X, size.Y)
	r.width, r.height = max(int(longSide*size.X/long), leastSide), max(int(longSide*size.Y/long), leastSide)
	r.pixels = make([]pixel, r.width*r.height)
	for i := range s.facets {
		r.fill(&s.facets[i], size)
	}
	return r
}

func (r *raster) fill(f *facet, size mesh.Point) {
	var t geom.Triangle
	for i, corner := range f.corners {
		p := r.project(corner)
		t[i] = mesh.Point{X: (p.X-r.box.Min.X)/size.X*float64(r.width) - 0.5, Y: (r.box.Max.Y-p.Y)/size.Y*float64(r.height) - 0.5, Z: p.Z}
	}
	b, c := r3.Sub(t[1], t[0]), r3.Sub(t[2], t[0])
	area := b.X*c.Y - b.Y*c.X
	if !(math.Abs(area) > 1e-9) {
		return
	}
	for y := max(int(min(t[0].Y, t[1].Y, t[2].Y)), 0); y <= min(int(max(t[0].Y, t[1].Y, t[2].Y)), r.height-1); y++ {
		for x := max(int(min(t[0].X, t[1].X, t[2].X)), 0); x <= min(int(max(t[0].X, t[1].X, t[2].X)), r.width-1); x++ {
			dx, dy := float64(x)-t[0].X, float64(y)-t[0].Y
			u, v := (dx*c.Y-dy*c.X)/area, (b.X*dy-b.Y*dx)/area
			depth, old := t[0].Z+u*b.Z+v*c.Z, &r.pixels[y*r.width+x]
			if min(u, v, 1-u-v) >= -1e-9 && (old.facet == nil || depth > old.depth) {
				*old = pixel{f, geom.Along(geom.Between(f.corners[0], f.corners[1], u), v, r3.Sub(f.corners[2], f.corners[0])), depth}
			}
		}
	}
}

// panel paints the pixels. With outlined set, it darkens the edges between owners.
func (r *raster) panel(colour func(i int) color.Color, outlined bool) panel {
	picture := image.NewNRGBA(image.Rect(0, 0, r.width, r.height))
	light := r3.Unit(geom.Along(geom.Along(r.toward, 0.7, r.up), -0.4, r.right))
	for i, p := range r.pixels {
		if p.facet == nil {
			continue
		}
		brightness := 1.0
		if t := p.facet.corners; r.solid {
			brightness = 0.7 + 0.3*math.Abs(r3.Dot(light, r3.Unit(r3.Cross(r3.Sub(t[1], t[0]), r3.Sub(t[2], t[0])))))
		}
		for _, j := range [...]int{i + 1, i + r.width} {
			if outlined && j < len(r.pixels) && r.pixels[j].facet != nil && r.pixels[j].facet.owner != p.facet.owner {
				brightness = 0.4
			}
		}
		red, green, blue, _ := colour(i).RGBA()
		shade := func(v uint32) uint8 { return uint8(float64(v>>8) * brightness) }
		picture.SetNRGBA(i%r.width, i/r.width, color.NRGBA{shade(red), shade(green), shade(blue), 255})
	}
	p := r.axes()
	p.Add(plotter.NewImage(picture, r.box.Min.X, r.box.Min.Y, r.box.Max.X, r.box.Max.Y))
	return panel{plot: p, shape: float64(r.width) / float64(r.height)}
}

func (s *scene) axes() *plot.Plot {
	names := map[mesh.Point]string{{X: 1}: "x", {Y: 1}: "y", {Z: 1}: "z"}
	p := newPlot(names[s.right], names[s.up])
	if s.solid {
		p.X.Label.Text, p.Y.Label.Text = "", ""
		p.HideAxes()
	}
	return p
}

// gradient is a column of colours, from the bottom up.
func gradient(colours []color.Color) image.Image {
	const width = 16
	column := image.NewNRGBA(image.Rect(0, 0, width, len(colours)))
	for i, colour := range colours {
		for x := range width {
			column.Set(x, len(colours)-1-i, colour)
		}
	}
	return column
}
