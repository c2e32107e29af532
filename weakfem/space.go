// Package weakfem is the weak finite element on polygons and polyhedra.
//
// A weak function v = {v₀, v_b} is a polynomial v₀ of degree k on each cell and
// a separate polynomial v_b of degree k on each face. The package gives their
// space V^h, projections into it, the discrete weak gradient, and the forms
//
//	s(u, v) = Σ_T h_T⁻¹ ⟨u₀ − u_b, v₀ − v_b⟩_∂T
//	b(u, v) = Σ_T (a ∇_w u, ∇_w v)_T
//
// from which weak Galerkin schemes are built. The basis on each cell and face is
// L²-orthonormal and ordered by degree. So a mass matrix is the identity, and the
// coefficients of a projection are also the load vector of its function.
//
// All types are immutable and safe for concurrent use. The functions that a user
// passes in are called from several goroutines at once, only at points of the
// mesh; a panic in one reaches the caller. A nil function is zero.
package weakfem

import (
	"context"
	"fmt"

	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/internal/parallel"
	"github.com/cauchy/cauchy/mesh"
)

var (
	// ErrDegree is wrapped by errors about a polynomial degree.
	ErrDegree = element.ErrDegree
	// ErrCoefficient is wrapped by errors about a [Coefficient].
	ErrCoefficient = element.ErrCoefficient
	// ErrNotFinite is wrapped by errors about NaN, infinity or a value beyond ±1e150.
	ErrNotFinite = element.ErrNotFinite
	// ErrSpace is wrapped by errors about functions or coefficients that belong to another space.
	ErrSpace = element.ErrSpace
)

// Space is V^h. Its coefficients are numbered cell by cell, then face by face.
// Two spaces of one degree on one *mesh.Mesh are interchangeable.
type Space element.Space

// NewSpace returns V^h of degree k, from 1 to 12 in 2D and to 8 in 3D.
func NewSpace(m *mesh.Mesh, degree int) (*Space, error) {
	s, err := element.NewSpace(context.Background(), m, degree, parallel.Workers(0))
	return (*Space)(s), err
}

func (s *Space) core() *element.Space { return (*element.Space)(s) }

// Mesh returns the mesh.
func (s *Space) Mesh() *mesh.Mesh { return s.core().Mesh() }

// Degree returns k.
func (s *Space) Degree() int { return s.core().Degree() }

// Len counts the coefficients of a function.
func (s *Space) Len() int { return s.core().Len() }

// CellRange returns the coefficients of v₀ on a cell: those from lo up to hi.
func (s *Space) CellRange(cell int) (lo, hi int) {
	return cell * s.core().CellLen(), (cell + 1) * s.core().CellLen()
}

// FaceRange returns the coefficients of v_b on a face: those from lo up to hi.
func (s *Space) FaceRange(face int) (lo, hi int) {
	return s.core().FaceStart(face), s.core().FaceStart(face + 1)
}

// Project returns Q_h u = {Q₀u, Q_b u}, the L² projection on every cell and face.
func (s *Space) Project(u func(x mesh.Point) float64) (*Function, error) {
	f, err := s.ProjectCells(u)
	if err != nil {
		return nil, err
	}
	err = s.core().Each(context.Background(), parallel.Workers(0), s.Mesh().NumFaces(), func(l *element.Local, face int) error {
		return l.ProjectFace(f.values, face, u)
	})
	return unlessFailed(f, err)
}

// ProjectCells returns {Q₀u, 0}.
func (s *Space) ProjectCells(u func(x mesh.Point) float64) (*Function, error) {
	f := s.zero()
	return unlessFailed(f, s.core().EachCell(func(l *element.Local, cell int) error { return l.ProjectCell(f.values, cell, u) }))
}

// ProjectFaces returns the function that is Q_b u on the chosen faces and zero
// elsewhere. On the boundary the normal points outwards.
func (s *Space) ProjectFaces(on mesh.Selector, u func(x, normal mesh.Point) float64) (*Function, error) {
	faces, err := s.Mesh().Faces(on)
	f := s.zero()
	if err == nil && u != nil {
		err = s.core().Each(context.Background(), parallel.Workers(0), len(faces), func(l *element.Local, i int) error {
			return l.ProjectFace(f.values, faces[i], func(x mesh.Point) float64 { return u(x, l.Normal(faces[i])) })
		})
	}
	return unlessFailed(f, err)
}

func unlessFailed[T any](result *T, err error) (*T, error) {
	if err != nil {
		return nil, err
	}
	return result, nil
}

func checkGradientDegree(r int) error {
	if r < 0 || r > element.MaxGradientDegree {
		return fmt.Errorf("%w: a vector field's is between 0 and %d, not %d", ErrDegree, element.MaxGradientDegree, r)
	}
	return nil
}
