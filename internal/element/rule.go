package element

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/buffer"
	"github.com/cauchy/cauchy/internal/geom"
)

// Rule is a quadrature rule on a cell or face, in coordinates relative to one of
// its vertices. It is valid until its Local makes the next.
type Rule struct {
	Weights []float64
	origin  geom.Vec
	local   []geom.Vec
	noun    string
	index   int
	values  []float64
}

// CellRule returns a rule on a cell.
func (l *Local) CellRule(cell, degree int) *Rule {
	origin, pieces := l.splitter.Cell(l.mesh, cell)
	return l.rule.set("cell", cell, origin, geom.ReferenceRule(l.dim, degree), pieces)
}

// FaceRule returns a rule on a face.
func (l *Local) FaceRule(face, degree int) *Rule {
	origin, pieces := l.splitter.Face(l.mesh, face)
	return l.rule.set("face", face, origin, geom.ReferenceRule(l.dim-1, degree), pieces)
}

func (r *Rule) set(noun string, index int, origin geom.Vec, reference *geom.Reference, pieces []geom.Simplex) *Rule {
	r.noun, r.index, r.origin = noun, index, origin
	r.local, r.Weights = reference.Map(r.local, r.Weights, pieces)
	return r
}

// Point returns point q.
func (r *Rule) Point(q int) geom.Vec { return r3.Add(r.origin, r.local[q]) }

// Values returns the first n members of a basis at point q, valid until the next call.
func (r *Rule) Values(b Basis, q, n int) []float64 {
	r.values = buffer.Resize(r.values, n)
	b.localValues(r.values, r3.Add(r3.Sub(r.origin, b.Origin()), r.local[q]))
	return r.values
}

// Combine returns the polynomial with the given coefficients at point q.
func (r *Rule) Combine(b Basis, q int, coefficients []float64) float64 {
	return dot(coefficients, r.Values(b, q, len(coefficients)))
}

func (r *Rule) place(q int) string {
	return fmt.Sprintf("at %s in %s %d", geom.Format(r.Point(q)), r.noun, r.index)
}

// largestValue keeps the squares of sums of values within the range of float64.
const largestValue = 1e150

func (r *Rule) check(v float64, q int) error {
	if v >= -largestValue && v <= largestValue {
		return nil
	}
	return fmt.Errorf("%w: the function is %v %s; the limit is ±%g", ErrNotFinite, v, r.place(q), largestValue)
}

// Sample returns u at point q, and refuses NaN and infinity. Nil is zero.
func (r *Rule) Sample(u func(geom.Vec) float64, q int) (float64, error) {
	if u == nil {
		return 0, nil
	}
	v := u(r.Point(q))
	return v, r.check(v, q)
}

// SampleVector is Sample for a vector field. Components beyond dim are dropped.
func (r *Rule) SampleVector(u func(geom.Vec) geom.Vec, q, dim int) (components [3]float64, err error) {
	if u == nil {
		return components, nil
	}
	v := u(r.Point(q))
	for a := range dim {
		components[a] = geom.Component(v, a)
		if err := r.check(components[a], q); err != nil {
			return components, err
		}
	}
	return components, nil
}

// Project sets dst to the coefficients of the L² projection of u.
func (r *Rule) Project(dst []float64, b Basis, u func(geom.Vec) float64) error {
	clear(dst)
	for q, w := range r.Weights {
		v, err := r.Sample(u, q)
		if err != nil {
			return err
		}
		addScaled(dst, w*v, r.Values(b, q, len(dst)))
	}
	return nil
}

// ProjectVector is Project for each of dim components in turn.
func (r *Rule) ProjectVector(dst []float64, b Basis, dim int, u func(geom.Vec) geom.Vec) error {
	clear(dst)
	n := len(dst) / dim
	for q, w := range r.Weights {
		v, err := r.SampleVector(u, q, dim)
		if err != nil {
			return err
		}
		values := r.Values(b, q, n)
		for a := range dim {
			addScaled(dst[a*n:][:n], w*v[a], values)
		}
	}
	return nil
}

// SquaredDistance integrates the square of a polynomial less u.
func (r *Rule) SquaredDistance(b Basis, coefficients []float64, u func(geom.Vec) float64) (sum float64, err error) {
	for q, w := range r.Weights {
		v, err := r.Sample(u, q)
		if err != nil {
			return 0, err
		}
		v -= r.Combine(b, q, coefficients)
		sum += w * v * v
	}
	return sum, nil
}

// ProjectCell sets a cell's part of the function v to Q₀u.
func (l *Local) ProjectCell(v []float64, cell int, u func(geom.Vec) float64) error {
	return l.CellRule(cell, l.DataDegree()).Project(l.OfCell(v, cell), l.CellBasis(cell), u)
}

// ProjectFace sets a face's part of the function v to Q_b u.
func (l *Local) ProjectFace(v []float64, face int, u func(geom.Vec) float64) error {
	return l.FaceRule(face, l.DataDegree()).Project(l.OfFace(v, face), l.FaceBasis(face), u)
}
