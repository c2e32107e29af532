package weakfem

import (
	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/mesh"
)

// VectorField is a vector of polynomials on each cell, such as a weak gradient.
type VectorField struct {
	space  *element.Space
	degree int
	values []float64
	raised []element.Basis // for a degree above the space's
}

// newField calls fill for each cell. It returns the basis that it used.
func (s *Space) newField(degree int, fill func(l *element.Local, cell int, dst []float64) (element.Basis, error)) (*VectorField, error) {
	if err := checkGradientDegree(degree); err != nil {
		return nil, err
	}
	f := &VectorField{space: s.core(), degree: degree}
	f.values = make([]float64, s.Mesh().NumCells()*f.cellLen())
	if degree > s.Degree() {
		f.raised = make([]element.Basis, s.Mesh().NumCells())
	}
	return unlessFailed(f, s.core().EachCell(func(l *element.Local, cell int) error {
		basis, err := fill(l, cell, f.values[cell*f.cellLen():][:f.cellLen()])
		if f.raised != nil {
			f.raised[cell] = basis.Clone()
		}
		return err
	}))
}

func (f *VectorField) cellLen() int { return f.space.Dim() * element.Count(f.space.Dim(), f.degree) }

// ProjectVector returns the L² projection of a vector field onto polynomials of
// the given degree on each cell. For k−1 that is 𝒬_h.
func (s *Space) ProjectVector(degree int, u func(x mesh.Point) mesh.Point) (*VectorField, error) {
	return s.newField(degree, func(l *element.Local, cell int, dst []float64) (element.Basis, error) {
		basis := l.BasisOfDegree(cell, degree)
		return basis, l.CellRule(cell, max(l.DataDegree(), 2*degree+3)).ProjectVector(dst, basis, l.Dim(), u)
	})
}

// WeakGradient returns ∇_{w,r} f, for a degree r from 0 to 12. On each cell T it is
// defined by (∇_w f, ψ) = −(f₀, ∇·ψ) + ⟨f_b, ψ·n⟩ for all ψ of degree r. The form b uses r = k−1.
func (f *Function) WeakGradient(degree int) (*VectorField, error) {
	return f.Space().newField(degree, func(l *element.Local, cell int, dst []float64) (element.Basis, error) {
		l.LoadDegree(cell, degree)
		l.WeakGradient(dst, l.Gather(nil, f.values))
		return l.Basis, nil
	})
}

// Flux returns the projection of a∇_w f onto degree k−1.
func (f *Function) Flux(a Coefficient) (*VectorField, error) {
	material, err := element.Coefficient(a).On(f.space.Mesh())
	if err != nil {
		return nil, err
	}
	return f.Space().newField(f.space.Degree()-1, func(l *element.Local, cell int, dst []float64) (element.Basis, error) {
		l.Load(cell)
		err := l.Weigh(material)
		l.Flux(dst, l.WeakGradient(nil, l.Gather(nil, f.values)))
		return l.Basis, err
	})
}

// Mesh returns the field's mesh.
func (f *VectorField) Mesh() *mesh.Mesh { return f.space.Mesh() }

// Degree returns the degree of the polynomials.
func (f *VectorField) Degree() int { return f.degree }

// Coefficients returns the coefficients themselves, which must not be changed:
// cell by cell, and within a cell component by component. The basis is
// orthonormal, so their Euclidean norm is the field's L² norm.
func (f *VectorField) Coefficients() []float64 { return f.values }

// At returns the field at x, or zero and false outside the mesh.
func (f *VectorField) At(x mesh.Point) (value mesh.Point, inside bool) {
	cell, inside := f.Mesh().Locate(x)
	if !inside {
		return mesh.Point{}, false
	}
	return f.InCell(cell, x), true
}

// InCell evaluates a cell's polynomials at x.
func (f *VectorField) InCell(cell int, x mesh.Point) mesh.Point {
	basis, n := f.space.CellBasis(cell), element.Count(f.space.Dim(), f.degree)
	if f.raised != nil {
		basis = f.raised[cell]
	}
	var v [3]float64
	for a := range f.space.Dim() {
		v[a] = basis.Combine(f.values[cell*f.cellLen()+a*n:][:n], x)
	}
	return mesh.Point{X: v[0], Y: v[1], Z: v[2]}
}
