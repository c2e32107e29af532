package weakfem

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/mesh"
)

// Trace is a polynomial of degree k on each of some faces, such as the value or
// the flux on a part of the boundary.
type Trace struct {
	space  *element.Space
	faces  []int
	values []float64
	finder func() *element.Finder
}

// Trace returns f_b on the chosen faces.
func (f *Function) Trace(on mesh.Selector) (*Trace, error) {
	faces, err := f.space.Mesh().Faces(on)
	if err != nil {
		return nil, err
	}
	var values []float64
	for _, face := range faces {
		values = append(values, f.space.OfFace(f.values, face)...)
	}
	return f.Space().NewTrace(faces, values)
}

// NewTrace returns the trace with the given coefficients, face after face. The
// faces must ascend. It keeps both slices, which must not change afterwards.
func (s *Space) NewTrace(faces []int, coefficients []float64) (*Trace, error) {
	sorted, err := s.Mesh().Faces(mesh.Indices(faces...))
	if err != nil {
		return nil, err
	}
	if !slices.Equal(sorted, faces) {
		return nil, fmt.Errorf("%w: the faces of a trace must ascend", mesh.ErrSelector)
	}
	finder := sync.OnceValue(func() *element.Finder { return element.NewFinder(s.Mesh(), faces) })
	return unlessFailed(&Trace{s.core(), faces, coefficients, finder}, checkCoefficients(coefficients, len(faces)*s.core().FaceLen()))
}

// Space returns the space whose face bases the trace uses.
func (t *Trace) Space() *Space { return (*Space)(t.space) }

// Faces returns the faces, in ascending order.
func (t *Trace) Faces() []int { return slices.Clone(t.faces) }

// Coefficients returns the coefficients themselves, which must not be changed.
func (t *Trace) Coefficients() []float64 { return t.values }

func (t *Trace) of(i int) []float64 { return t.values[i*t.space.FaceLen():][:t.space.FaceLen()] }

// At returns the value at the nearest point of the faces; where several meet,
// their mean. If that point is further from x than a quarter of its face's
// diameter, which allows for a curved boundary, it returns 0 and false.
func (t *Trace) At(x mesh.Point) (value float64, near bool) {
	hits, distance := t.finder().Nearest(x)
	for _, hit := range hits {
		value += t.OnFace(t.faces[hit.Index], hit.Point) / float64(len(hits))
		near = near || distance <= hit.Diameter/4
	}
	if !near {
		return 0, false
	}
	return value, true
}

// OnFace evaluates a face's polynomial at x. On a face outside the trace it is 0.
func (t *Trace) OnFace(face int, x mesh.Point) float64 {
	i, found := slices.BinarySearch(t.faces, face)
	if !found {
		return 0
	}
	return t.space.FaceBasis(face).Combine(t.of(i), x)
}

// Integral returns the integral over the faces: of a flux, the total flow.
func (t *Trace) Integral() (sum float64) {
	for i, face := range t.faces {
		sum += t.of(i)[0] * math.Sqrt(t.space.Mesh().FaceMeasure(face))
	}
	return sum
}

// L2 returns the L² norm over the faces.
func (t *Trace) L2() float64 { return floats.Norm(t.values, 2) }

// L2Error returns the L² distance from a function over the faces.
func (t *Trace) L2Error(exact func(x mesh.Point) float64) (float64, error) {
	l := element.Local{Space: t.space}
	var sum float64
	for i, face := range t.faces {
		part, err := l.FaceRule(face, l.DataDegree()).SquaredDistance(l.FaceBasis(face), t.of(i), exact)
		if err != nil {
			return 0, err
		}
		sum += part
	}
	return math.Sqrt(sum), nil
}
