package weakfem

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/mesh"
)

// Element is V_k(T), the weak functions on one cell. Its local coefficients are
// the cell's, then those of each face in the order of [mesh.Mesh.CellFaces].
type Element struct {
	space *element.Space
	cell  int
}

// Element returns the element on a cell.
func (s *Space) Element(cell int) Element { return Element{s.core(), cell} }

// Indices returns the number in the space of each local coefficient.
func (e Element) Indices() []int {
	var indices []int
	add := func(lo, hi int) {
		for i := lo; i < hi; i++ {
			indices = append(indices, i)
		}
	}
	s := (*Space)(e.space)
	add(s.CellRange(e.cell))
	for _, face := range s.Mesh().CellFaces(nil, e.cell) {
		add(s.FaceRange(face))
	}
	return indices
}

// Basis returns the values and gradients at x of the cell's basis polynomials.
func (e Element) Basis(x mesh.Point) (values []float64, gradients []mesh.Point) {
	values, gradients = make([]float64, e.space.CellLen()), make([]mesh.Point, e.space.CellLen())
	e.space.CellBasis(e.cell).Values(values, x)
	e.space.CellBasis(e.cell).Gradients(gradients, x)
	return values, gradients
}

// FaceBasis returns the values at x of a face's basis polynomials.
func (s *Space) FaceBasis(face int, x mesh.Point) []float64 {
	values := make([]float64, s.core().FaceLen())
	s.core().FaceBasis(face).Values(values, x)
	return values
}

// WeakGradient returns the matrix of ∇_{w,r,T}. It takes local coefficients to
// those of a [VectorField] of degree r on the cell. See [Function.WeakGradient].
func (e Element) WeakGradient(degree int) (*mat.Dense, error) {
	if err := checkGradientDegree(degree); err != nil {
		return nil, err
	}
	l := element.Local{Space: e.space}
	l.LoadDegree(e.cell, degree)
	return mat.NewDense(l.FieldLen(), l.N, l.GradientMatrix()), nil
}
