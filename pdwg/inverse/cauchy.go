package inverse

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/pdwg"
)

// Solve is pdwg.Problem.Solve for Cauchy data that are noisy functions. It is [New]
// with no sensors, and one [Model.Reconstruct].
func Solve(ctx context.Context, p pdwg.Problem, opts ...Option) (*Reconstruction, error) {
	return solveOnce(ctx, p, nil, nil, opts)
}

func solveOnce(ctx context.Context, p pdwg.Problem, sensors []mesh.Point, readings []float64, opts []Option) (*Reconstruction, error) {
	m, err := New(ctx, p, sensors, opts...)
	if err != nil {
		return nil, err
	}
	return m.Reconstruct(ctx, readings)
}

// Sample is Cauchy data at a point. A NaN marks what was not measured.
type Sample struct {
	Position    mesh.Point
	Value, Flux float64 // u and a∇u·n, outward
}

// SolveSamples is [Solve] for samples along a part of the boundary, on which p has
// no condition. The values are the readings of sensors. The fluxes are interpolated
// linearly over the part, but not around its corners.
func SolveSamples(ctx context.Context, p pdwg.Problem, on mesh.Selector, samples []Sample, opts ...Option) (*Reconstruction, error) {
	c, err := config{snap: -1}.with(opts, len(samples))
	if err == nil {
		_, err = p.Boundary()
	}
	if err != nil {
		return nil, err
	}
	faces, err := p.Mesh.BoundaryFaces(on)
	if err != nil {
		return nil, err
	}
	finder := element.NewFinder(p.Mesh, faces)
	var sensors []mesh.Point
	var readings []float64
	var fluxes []fluxSample
	for i, s := range samples {
		sensors, readings = append(sensors, s.Position), append(readings, s.Value)
		hits, distance := finder.Nearest(s.Position)
		switch limit := c.snapLimit(hits); {
		case distance > limit:
			return nil, fmt.Errorf("off the sampled part: %w", &SensorError{i, s.Position, distance, limit})
		case math.IsInf(s.Flux, 0):
			return nil, fmt.Errorf("%w: the flux of sample %d is %v", ErrReadings, i, s.Flux)
		case math.IsNaN(s.Flux):
			continue
		}
		// At a corner it is not known which side's flux was measured.
		normal := p.Mesh.FaceNormal(faces[hits[0].Index])
		if !slices.ContainsFunc(hits, func(h element.Hit) bool { return r3.Dot(p.Mesh.FaceNormal(faces[h.Index]), normal) < sameSide }) {
			fluxes = append(fluxes, fluxSample{hits[0].Point, normal, s.Flux})
		}
	}
	for _, face := range faces {
		if !slices.ContainsFunc(fluxes, func(s fluxSample) bool { return r3.Dot(s.normal, p.Mesh.FaceNormal(face)) >= sameSide }) {
			return nil, fmt.Errorf("%w: no sample gives the flux on the side with face %d, at %s", ErrReadings, face, geom.Format(p.Mesh.FaceCentroid(face)))
		}
	}
	p.Neumann = append(slices.Clip(p.Neumann), pdwg.Neumann{On: on, Flux: func(x, normal mesh.Point) float64 {
		return interpolate(fluxes, x, normal, 3*p.Mesh.Dim()-4)
	}})
	return solveOnce(ctx, p, sensors, readings, opts)
}

// sameSide is the cosine of the largest angle between normals on one side, 50°.
const sameSide = 0.64

type fluxSample struct {
	x, normal mesh.Point
	flux      float64
}

// interpolate fits a plane to the nearest samples on the same side.
func interpolate(samples []fluxSample, x, normal mesh.Point, count int) float64 {
	distance := func(s fluxSample) float64 { return geom.Distance(s.x, x) }
	var nearest []fluxSample
	for _, s := range samples {
		if r3.Dot(s.normal, normal) >= sameSide-1e-9 && (len(nearest) < count || distance(s) < distance(nearest[count-1])) {
			at, _ := slices.BinarySearchFunc(nearest, s, func(a, b fluxSample) int { return cmp.Compare(distance(a), distance(b)) })
			nearest = slices.Insert(nearest, at, s)
			nearest = nearest[:min(len(nearest), count)]
		}
	}
	reach := distance(nearest[len(nearest)-1])
	if reach == 0 {
		return nearest[0].flux
	}
	// The last three rows keep the slope small along directions that the samples do not span.
	a, b := mat.NewDense(len(nearest)+3, 4, nil), mat.NewVecDense(len(nearest)+3, nil)
	for i, s := range nearest {
		offset := r3.Scale(1/reach, r3.Sub(s.x, x))
		offset = geom.Along(offset, -r3.Dot(offset, normal), normal)
		a.SetRow(i, []float64{1, offset.X, offset.Y, offset.Z})
		b.SetVec(i, s.flux)
	}
	for axis := range 3 {
		a.Set(len(nearest)+axis, 1+axis, 0.02)
	}
	var plane mat.VecDense
	if plane.SolveVec(a, b) != nil {
		return nearest[0].flux
	}
	return plane.AtVec(0)
}
