// Package plots draws fields, meshes, boundary traces and convergence studies as
// PNG or SVG, through gonum/plot. The packages that solve do not import it.
package plots

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/cauchy/cauchy/internal/atomicfile"
)

// ErrPlot is wrapped by errors about something that cannot be drawn.
var ErrPlot = errors.New("cannot plot")

// Picture is one plot, or several side by side. It is not safe for concurrent use.
type Picture struct{ panels []panel }

type panel struct {
	plot *plot.Plot
	// At most one of these stands to its right.
	bar    *plot.Plot
	legend *plot.Legend
	// shape is width over height of what is drawn to scale, or 0.
	shape float64
}

const (
	height   = 9 * vg.Centimeter
	margin   = 3 * vg.Millimeter
	barWidth = 22 * vg.Millimeter
)

// New makes a picture of any gonum plots, to save it or to join it with others.
func New(plots ...*plot.Plot) *Picture {
	p := new(Picture)
	for _, each := range plots {
		if each != nil {
			p.panels = append(p.panels, panel{plot: each})
		}
	}
	return p
}

// Join puts pictures side by side.
func Join(pictures ...*Picture) *Picture {
	joined := new(Picture)
	for _, p := range pictures {
		if p != nil {
			joined.panels = append(joined.panels, p.panels...)
		}
	}
	return joined
}

// Plots returns the gonum plots from left to right, to change labels or add to them.
func (p *Picture) Plots() (plots []*plot.Plot) {
	for _, each := range p.panels {
		plots = append(plots, each.plot)
	}
	return plots
}

// Titled sets the titles from left to right, and returns the picture.
func (p *Picture) Titled(titles ...string) *Picture {
	for i := range min(len(titles), len(p.panels)) {
		p.panels[i].plot.Title.Text = titles[i]
	}
	return p
}

// Write encodes the picture in the format "png" or "svg".
func (p *Picture) Write(w io.Writer, format string) error {
	if p == nil || len(p.panels) == 0 {
		return fmt.Errorf("%w: the picture is empty", ErrPlot)
	}
	var width vg.Length
	for _, each := range p.panels {
		width += each.width()
	}
	var canvas vg.CanvasWriterTo
	switch strings.ToLower(format) {
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(150))}
	case "svg":
		canvas = vgsvg.New(width, height)
	default:
		return fmt.Errorf("%w: the format %q is neither png nor svg", ErrPlot, format)
	}
	rest := draw.New(canvas)
	for _, each := range p.panels {
		part := rest
		part.Max.X = part.Min.X + each.width()
		each.draw(draw.Crop(part, margin, -margin, margin, -margin))
		rest.Min.X = part.Max.X
	}
	_, err := canvas.WriteTo(w)
	return err
}

// Save writes the picture in the format that the path ends in. A failure leaves no
// partial file, and an older one as it was.
func (p *Picture) Save(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return p.Write(w, strings.TrimPrefix(filepath.Ext(path), ".")) })
}

func (p panel) width() vg.Length {
	width := 1.3 * height
	if p.shape > 0 {
		width = height * vg.Length(0.2+0.8*min(max(p.shape, 0.6), 2.5))
	}
	if p.bar != nil || p.legend != nil {
		width += barWidth
	}
	return width
}

func (p panel) draw(c draw.Canvas) {
	side := c
	if p.bar != nil || p.legend != nil {
		c.Max.X -= barWidth
	}
	if p.shape > 0 {
		// Widening an axis can change its labels, and so the room: hence twice.
		x, y := p.plot.X, p.plot.Y
		defer func() { p.plot.X, p.plot.Y = x, y }()
		for range 2 {
			size := p.plot.DataCanvas(c).Size()
			unit := max((x.Max-x.Min)/float64(size.X), (y.Max-y.Min)/float64(size.Y)) / 2
			p.plot.X.Min, p.plot.X.Max = (x.Min+x.Max)/2-unit*float64(size.X), (x.Min+x.Max)/2+unit*float64(size.X)
			p.plot.Y.Min, p.plot.Y.Max = (y.Min+y.Max)/2-unit*float64(size.Y), (y.Min+y.Max)/2+unit*float64(size.Y)
		}
	}
	p.plot.Draw(c)
	data := p.plot.DataCanvas(c)
	side.Min.Y, side.Max.Y, side.Min.X = data.Min.Y, data.Max.Y, c.Max.X+margin
	if p.legend != nil {
		p.legend.Draw(side)
	}
	if p.bar != nil {
		side.Max.X = min(side.Max.X, p.bar.DataCanvas(side).Min.X+4*vg.Millimeter)
		p.bar.Draw(side)
	}
}

func newPlot(x, y string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = x, y
	p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks{}, roundTicks{}
	p.Legend.Top, p.Legend.Padding = true, 3
	return p
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten, with short labels at any scale.
type roundTicks struct{}

func (roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	const most = 7
	step := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > most {
			step *= factor
		}
	}
	for i := 0.0; i <= most; i++ {
		if v := (math.Ceil(low/step) + i) * step; v <= high {
			ticks = append(ticks, plot.Tick{Value: v, Label: fmt.Sprintf("%.10g", v)})
		}
	}
	return ticks
}
