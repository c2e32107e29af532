// Package inverseplot draws a reconstruction, and the curve behind its α. It is
// apart from package inverse so that only those who draw import gonum/plot.
package inverseplot

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/pdwg/inverse"
	"github.com/cauchy/cauchy/weakfem/plots"
)

// Value draws the values on the unknown boundary with their uncertainty, beside
// the truth, which may be nil.
func Value(r *inverse.Reconstruction, truth func(x mesh.Point) float64) (*plots.Picture, error) {
	if r == nil {
		return nil, fmt.Errorf("%w: the reconstruction is nil", plots.ErrPlot)
	}
	deviation, err := r.Uncertainty()
	if err != nil {
		return nil, err
	}
	return plots.TraceWithBand(r.Value, deviation, truth)
}

// Curve draws the misfit and the rules' scores against α, and beside them the
// L-curve, each with the chosen α marked.
func Curve(r *inverse.Reconstruction) (*plots.Picture, error) {
	if r == nil || len(r.Curve.Alpha) == 0 || !(min(slices.Min(r.Curve.Misfit), slices.Min(r.Curve.Penalty)) > 1e-300) {
		return nil, fmt.Errorf("%w: the reconstruction is nil, or fits its readings exactly for every α", plots.ErrPlot)
	}
	c := r.Curve
	blue, orange := color.RGBA{0, 114, 178, 255}, color.RGBA{213, 94, 0, 255}
	scores, corner := logarithmic("α", "in the unit of the readings"), logarithmic("misfit", "root of the penalty")
	scores.Legend.Add("misfit", addLine(scores, c.Alpha, c.Misfit, color.Black))
	scores.Legend.Add("robust GCV", addLine(scores, c.Alpha, c.GCV, blue))
	scores.Legend.Add("likelihood", addLine(scores, c.Alpha, c.Likelihood, orange))
	scores.Y.Min, scores.Y.Max = max(scores.Y.Min, r.Misfit/10)/1.5, 3*scores.Y.Max
	marker := addLine(scores, []float64{r.Alpha, r.Alpha}, []float64{scores.Y.Min, scores.Y.Max}, color.Gray{Y: 120})
	marker.Dashes = []vg.Length{4, 3}
	scores.Legend.Add(fmt.Sprintf("α = %.1e", r.Alpha), marker)

	addLine(corner, c.Misfit, c.Penalty, color.Black)
	i, _ := slices.BinarySearch(c.Alpha[:len(c.Alpha)-1], r.Alpha)
	corner.Add(&plotter.Scatter{XYs: plotter.XYs{{X: c.Misfit[i], Y: c.Penalty[i]}}, GlyphStyle: draw.GlyphStyle{Color: orange, Radius: 4, Shape: draw.CircleGlyph{}}})
	corner.X.Min, corner.X.Max = corner.X.Min/1.5, 1.5*corner.X.Max
	return plots.New(scores, corner).Titled("the choice of α", "the L-curve"), nil
}

func logarithmic(x, y string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text, p.Legend.Padding = x, y, 3
	p.X.Scale, p.Y.Scale, p.X.Tick.Marker, p.Y.Tick.Marker = plot.LogScale{}, plot.LogScale{}, decades{}, decades{}
	return p
}

// decades labels few enough powers of ten for the labels not to touch.
type decades struct{}

func (decades) Ticks(low, high float64) []plot.Tick {
	ticks := slices.DeleteFunc(plot.LogTicks{Prec: 3}.Ticks(low, high), func(t plot.Tick) bool { return t.Label == "" || t.Value < low || t.Value > high })
	for i := range ticks {
		if i%(1+len(ticks)/7) != 0 {
			ticks[i].Label = ""
		}
	}
	return ticks
}

func addLine(p *plot.Plot, x, y []float64, colour color.Color) *plotter.Line {
	line := &plotter.Line{LineStyle: draw.LineStyle{Color: colour, Width: 1.2}}
	for i := range x {
		line.XYs = append(line.XYs, plotter.XY{X: x[i], Y: y[i]})
	}
	p.Add(line)
	return line
}
