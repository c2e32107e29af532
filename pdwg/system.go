package pdwg

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/james-bowman/sparse"

	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/scheme"
	"github.com/cauchy/cauchy/solver"
	"github.com/cauchy/cauchy/weakfem"
)

// kernelTolerance is above the solver's default because the entries of the
// matrix carry the round-off of the condensation.
const kernelTolerance = 1e-13

// System is an assembled [Problem]. Its first solve factorises it, and later ones
// reuse the factors. It is safe for concurrent use.
type System scheme.State

func (s *System) parts() *scheme.Parts { return (*scheme.State)(s).Parts() }

// Assemble checks the problem, evaluates its functions and builds the system. The
// options hold for the system's solves too.
func (p Problem) Assemble(ctx context.Context, opts ...Option) (*System, error) {
	start, c := time.Now(), configure(opts)
	conditions, err := p.data().locate(p.Mesh)
	if err != nil {
		return nil, err
	}
	material, err := element.Coefficient(p.Coefficient).On(p.Mesh)
	if err != nil {
		return nil, &FieldError{"Coefficient", err}
	}
	c.progress(Assembly, 0)
	space, err := element.NewSpace(ctx, p.Mesh, cmp.Or(p.Degree, 1), c.workers)
	if err != nil {
		return nil, inField(ctx, "Degree", err)
	}
	singular, err := conditions.checkUnique(p.Mesh)
	if err != nil {
		return nil, err
	}
	parts := &scheme.Parts{
		Coefficient: p.Coefficient, Conditions: conditions.boundary,
		Options:  []solver.Option{solver.WithWorkers(c.workers), solver.WithMemoryLimit(c.memoryLimit), solver.WithBackend(c.backend), solver.WithKernelTolerance(0)},
		Progress: func(phase string, done float64) { c.progress(Phase(phase), done) },
	}
	if singular {
		parts.Options = append(parts.Options, solver.WithKernelTolerance(kernelTolerance))
	}
	if parts.Data, err = p.data().project(ctx, space, conditions, c.workers); err != nil {
		return nil, err
	}
	setup := scheme.Setup{Space: space, Material: material, Free: conditions.free(p.Mesh), Unweighted: c.unweighted, Workers: c.workers}
	parts.System, err = scheme.Assemble(ctx, setup, func(done float64) { c.progress(Assembly, done) })
	if errors.Is(err, weakfem.ErrCoefficient) {
		err = &FieldError{"Coefficient", err}
	}
	if err != nil {
		return nil, err
	}
	parts.AssemblyTime = time.Since(start)
	c.progress(Assembly, 1)
	return (*System)(scheme.NewState(parts)), nil
}

// Space returns the space of u_h and λ_h.
func (s *System) Space() *weakfem.Space { return (*weakfem.Space)(s.parts().Space) }

// Matrix returns a copy of the symmetric matrix, with both triangles and the cell
// unknowns condensed away. Face after face, its unknowns are the coefficients of
// u_b unless the face is in Γd, then those of λ_b if it is interior or in Γn.
func (s *System) Matrix() *sparse.CSR { return s.parts().Matrix.CSR() }

// RightHandSide returns the vector that goes with [System.Matrix].
func (s *System) RightHandSide() []float64 {
	rhs, _ := s.parts().Condense(context.Background(), s.parts().Data) // only a context can fail it
	return rhs
}

// Cost analyses the matrix and predicts what its factorisation takes.
func (s *System) Cost(ctx context.Context) (solver.Cost, error) {
	factored, err := s.parts().Prepare(ctx, false)
	return factored.Cost, err
}

// Solve solves for the problem's own data.
func (s *System) Solve(ctx context.Context) (*Solution, error) { return s.solve(ctx, s.parts().Data) }

// SolveWith solves for new data, which replace all of the problem's. Γd and Γn
// must stay the same sets of faces.
func (s *System) SolveWith(ctx context.Context, data Data) (*Solution, error) {
	parts := s.parts()
	m := parts.Space.Mesh()
	conditions, err := data.locate(m)
	if err != nil {
		return nil, err
	}
	for face, free := range conditions.free(m) {
		if changed := free ^ parts.Free[face]; changed != 0 {
			field := "Neumann"
			if changed&scheme.U != 0 {
				field = "Dirichlet"
			}
			return nil, &FieldError{field, fmt.Errorf("%w: the faces are not those of the assembled problem; face %d at %s differs",
				ErrConditions, face, geom.Format(m.FaceCentroid(face)))}
		}
	}
	projected, err := data.project(ctx, parts.Space, conditions, parts.Workers)
	if err != nil {
		return nil, err
	}
	return s.solve(ctx, projected)
}

// Close releases the factorisation at once; a later solve makes a new one. Only a
// back end outside Go needs it.
func (s *System) Close() error { return s.parts().Close() }

func (s *System) solve(ctx context.Context, data scheme.Data) (*Solution, error) {
	parts, space := s.parts(), s.Space()
	factored, err := parts.Prepare(ctx, true)
	if err != nil {
		return nil, err
	}
	start := time.Now()
	parts.Progress(string(Substitution), 0)
	solved, quality, err := parts.Solve(ctx, factored, data)
	if err != nil {
		return nil, err
	}
	solution := &Solution{
		coefficient: parts.Coefficient, unweighted: parts.Unweighted, boundary: parts.Conditions,
		faces: slices.Clip(parts.Boundary), flux: solved.Flux,
	}
	var failures [3]error
	solution.U, failures[0] = space.NewFunction(solved.U)
	solution.Lambda, failures[1] = space.NewFunction(solved.Lambda)
	solution.load, failures[2] = space.NewFunction(data.Load)
	if err := cmp.Or(failures[:]...); err != nil {
		return nil, fmt.Errorf("the solution overflows: %w", err)
	}
	solution.Quality = assess(parts, factored, quality)
	solution.Quality.Times.Substitution = time.Since(start)
	parts.Progress(string(Substitution), 1)
	return solution, nil
}
