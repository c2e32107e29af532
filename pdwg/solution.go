package pdwg

import (
	"math"
	"slices"

	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/norms"
	"github.com/cauchy/cauchy/weakfem"
)

// Solution is the result of a solve. It keeps neither the matrix nor its factors.
type Solution struct {
	// U is u_h. Lambda is the dual variable λ_h, whose exact value is zero.
	U, Lambda *weakfem.Function
	Quality   Quality

	coefficient weakfem.Coefficient
	unweighted  bool
	boundary    weakfem.Boundary
	load        *weakfem.Function
	faces       []int     // of the boundary
	flux        []float64 // on them
}

// Value returns the recovered u on a part of the boundary.
func (s *Solution) Value(on mesh.Selector) (*weakfem.Trace, error) {
	faces, err := s.U.Space().Mesh().BoundaryFaces(on)
	if err != nil {
		return nil, err
	}
	return s.U.Trace(mesh.Indices(faces...))
}

// Flux returns the recovered a∇u·n, outward, on a part of the boundary. It is the
// scheme's numerical flux, (a∇_w u_h)·n + a_T h_T⁻¹(λ_b − λ₀), which equals the data
// on Γn and balances the source exactly.
func (s *Solution) Flux(on mesh.Selector) (*weakfem.Trace, error) {
	faces, err := s.U.Space().Mesh().BoundaryFaces(on)
	if err != nil {
		return nil, err
	}
	size := len(s.flux) / len(s.faces)
	coefficients := make([]float64, 0, size*len(faces))
	for _, face := range faces {
		at, _ := slices.BinarySearch(s.faces, face)
		coefficients = append(coefficients, s.flux[at*size:][:size]...)
	}
	return s.U.Space().NewTrace(faces, coefficients)
}

// PrimalNorm returns the residual norm for errors of u, |||·|||_{h,Γd}. Clearing its
// field Weak gives |||·|||_{Γd}.
func (s *Solution) PrimalNorm() norms.Residual { return s.norm(s.boundary.Neumann, s.boundary.Cauchy) }

// DualNorm returns the residual norm for λ, |||·|||_{h,Γn^c}. Clearing its field Weak
// gives |||·|||_{Γn^c}.
func (s *Solution) DualNorm() norms.Residual { return s.norm(s.boundary.Neumann, s.boundary.Unknown) }

func (s *Solution) norm(faces ...[]int) norms.Residual {
	return norms.Residual{Coefficient: s.coefficient, Faces: slices.Concat(faces...), Weak: true, Unweighted: s.unweighted}
}

// Estimate returns an a posteriori estimator of the error in the residual norm,
// with cell indicators. It is the residual of the equation, of the flux data and
// of continuity, so it needs no exact solution.
//
// It does not bound the L² error far from the data, where a field can satisfy the
// equation well and still be wrong.
func (s *Solution) Estimate() (norms.Terms, error) {
	norm := s.PrimalNorm()
	norm.Load = s.load
	return norm.Of(s.U)
}

// Errors are the paper's three measures of e_h = u_h − Q_h u.
type Errors struct {
	Gradient float64 // ‖∇e₀‖
	L2       float64 // ‖e₀‖
	Residual float64 // |||e_h|||_{h,Γd}
	// Err is set, and the three are +Inf, if the exact solution was not finite.
	Err error
}

// Errors compares u_h with the exact solution.
func (s *Solution) Errors(exact func(mesh.Point) float64) Errors {
	difference, err := s.U.Space().Project(exact)
	if err == nil {
		difference, err = s.U.Sub(difference)
	}
	var residual norms.Terms
	if err == nil {
		residual, err = s.PrimalNorm().Of(difference)
	}
	if err != nil {
		return Errors{math.Inf(1), math.Inf(1), math.Inf(1), err}
	}
	return Errors{Gradient: norms.Gradient(difference), L2: norms.L2(difference), Residual: residual.Total()}
}
