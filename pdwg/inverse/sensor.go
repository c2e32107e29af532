package inverse

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/mesh"
)

// SensorError refuses a sensor that lies too far outside the mesh.
type SensorError struct {
	Sensor          int // its number, from 0
	Position        mesh.Point
	Distance, Limit float64 // to the mesh; the distance of a position that is not finite is +Inf
}

// Error names the sensor and says what to do.
func (e *SensorError) Error() string {
	return fmt.Sprintf("sensor %d at %s lies %.3g outside the mesh, and may lie %.3g: check its position and unit, or use WithSnapDistance",
		e.Sensor, geom.Format(e.Position), e.Distance, e.Limit)
}

// probe is a linear functional on weak functions.
type probe []term

// term weighs the coefficients of one cell or face.
type term struct {
	cell, face int // one of them is −1
	weights    []float64
}

func (t term) of(space *element.Space, v []float64) []float64 {
	if t.face >= 0 {
		return space.OfFace(v, t.face)
	}
	return space.OfCell(v, t.cell)
}

func (p probe) apply(space *element.Space, v []float64) (sum float64) {
	for _, t := range p {
		sum += floats.Dot(t.weights, t.of(space, v))
	}
	return sum
}

func faceTerm(space *element.Space, face int, x mesh.Point, weight float64) term {
	t := term{-1, face, make([]float64, space.FaceLen())}
	space.FaceBasis(face).Values(t.weights, x)
	floats.Scale(weight, t.weights)
	return t
}

// onBoundary is the fraction of a face's diameter within which a point inside
// counts as on it. It allows for coordinates that were rounded to a few digits.
const onBoundary = 1e-4

func widest(hits []element.Hit) (diameter float64) {
	for _, hit := range hits {
		diameter = max(diameter, hit.Diameter)
	}
	return diameter
}

// snapLimit is how far from the nearest points of the boundary a sensor may lie.
func (c config) snapLimit(hits []element.Hit) float64 {
	if c.snap < 0 || len(hits) == 0 {
		return widest(hits) / 4
	}
	return max(c.snap, 1e-12*widest(hits))
}

// place returns the probe that reads u at x: u_b on or just outside the boundary,
// averaged where faces meet, and u₀ inside.
func (m *Model) place(x mesh.Point) (probe, *SensorError) {
	space := m.system.Space
	hits, distance := m.finder.Nearest(x)
	limit := m.config.snapLimit(hits)
	switch cell, inside := space.Mesh().Locate(x); {
	case len(hits) == 0:
		return nil, &SensorError{Position: x, Distance: distance}
	case inside && distance > onBoundary*widest(hits):
		t := term{cell, -1, make([]float64, space.CellLen())}
		space.CellBasis(cell).Values(t.weights, x)
		return probe{t}, nil
	case !inside && distance > limit:
		return nil, &SensorError{Position: x, Distance: distance, Limit: limit}
	}
	var p probe
	for _, hit := range hits {
		p = append(p, faceTerm(space, m.system.Boundary[hit.Index], hit.Point, 1/float64(len(hits))))
	}
	return p, nil
}

// checkSensors warns if most sensors lie where a forgotten Neumann condition would leave them.
func (m *Model) checkSensors() {
	count := 0
	for _, p := range m.probes[:m.sensors] {
		if !slices.ContainsFunc(p, func(t term) bool {
			_, unknown := slices.BinarySearch(m.unknown, t.face)
			return !unknown
		}) {
			count++
		}
	}
	if 2*count > len(m.probes) {
		m.warnings = append(m.warnings, fmt.Sprintf("%d of the %d sensors lie on the unknown boundary, where they say nothing about the rest of it. "+
			"A boundary without a condition is unknown, not insulated: give the surface that carries them a Neumann condition.", count, m.sensors))
	}
}

// mostPatches bounds the sensors that stand for Cauchy data.
const mostPatches = 256

// spot is a quadrature point.
type spot struct {
	face   int
	x      mesh.Point
	weight float64
}

// addPatches turns the values on Cauchy faces into sensors that read means over
// patches. Noise that is white along the boundary averages out over a patch's measure.
func (m *Model) addPatches(faces []int) {
	l := element.Local{Space: m.system.Space}
	var spots []spot
	for _, face := range faces {
		rule := l.FaceRule(face, 2*l.Degree())
		for q, weight := range rule.Weights {
			spots = append(spots, spot{face, rule.Point(q), weight})
		}
	}
	var total float64
	bisect(spots, min(mostPatches, len(spots)), func(patch []spot) {
		var measure float64
		for _, s := range patch {
			measure += s.weight
		}
		var p probe
		for _, s := range patch {
			p = append(p, faceTerm(l.Space, s.face, s.x, s.weight/measure))
		}
		m.probes, m.patchShares, total = append(m.probes, p), append(m.patchShares, measure), total+measure
		m.patchReadings = append(m.patchReadings, p.apply(l.Space, m.system.Data.Value))
	})
	floats.Scale(float64(len(m.patchShares))/total, m.patchShares)
}

// bisect cuts the spots into n compact patches.
func bisect(spots []spot, n int, visit func(patch []spot)) {
	if n <= 1 {
		if n == 1 {
			visit(spots)
		}
		return
	}
	box := geom.EmptyBox()
	for _, s := range spots {
		box = box.With(s.x)
	}
	axis := box.LongestAxis()
	slices.SortStableFunc(spots, func(a, b spot) int { return cmp.Compare(geom.Component(a.x, axis), geom.Component(b.x, axis)) })
	cut := len(spots) * (n / 2) / n
	bisect(spots[:cut], n/2, visit)
	bisect(spots[cut:], n-n/2, visit)
}
