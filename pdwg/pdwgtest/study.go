package pdwgtest

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/norms"
	"github.com/cauchy/cauchy/pdwg"
)

// The columns of a [Study]'s table.
const (
	L2       = "L2"       // ‖u − u₀‖
	Gradient = "gradient" // ‖∇u − ∇u₀‖
	Residual = "residual" // |||u_h − Q_h u|||_{h,Γd}
	Dual     = "dual"     // |||λ_h|||_{h,Γn^c}
)

// Study solves one problem on a sequence of meshes.
type Study struct {
	Exact  Exact
	Meshes []*mesh.Mesh // from coarse to fine
	Degree int
	// Dirichlet and Neumann are Γd and Γn. The zero Selector stands for no part.
	Dirichlet, Neumann mesh.Selector
	// Extra adds columns, in the order of their names.
	Extra map[string]func(s *pdwg.Solution) (float64, error)
}

// Run returns the table of errors against the largest cell diameter. The column
// [Gradient] is left out if the exact solution has none.
func (s Study) Run(ctx context.Context, opts ...pdwg.Option) (Table, error) {
	var table Table
	for i, m := range s.Meshes {
		solution, err := s.Exact.Problem(m, s.Degree, s.Dirichlet, s.Neumann).Solve(ctx, opts...)
		if err == nil {
			err = s.addRow(&table, solution)
		}
		if err != nil {
			return Table{}, fmt.Errorf("mesh %d: %w", i, err)
		}
	}
	return table, nil
}

func (s Study) addRow(table *Table, solution *pdwg.Solution) error {
	column := 0
	add := func(name string, value float64) {
		if column == len(table.Columns) {
			table.Columns = append(table.Columns, Column{Name: name})
		}
		table.Columns[column].Errors = append(table.Columns[column].Errors, value)
		column++
	}
	table.H = append(table.H, solution.U.Space().Mesh().MaxDiameter())
	l2, valueFailure := norms.L2Error(solution.U, s.Exact.Value)
	gradient, gradientFailure := norms.GradientError(solution.U, s.Exact.Gradient)
	dual, dualFailure := solution.DualNorm().Of(solution.Lambda)
	discrete := solution.Errors(s.Exact.Value)
	if err := cmp.Or(valueFailure, gradientFailure, dualFailure, discrete.Err); err != nil {
		return err
	}
	if add(L2, l2.Total()); s.Exact.Gradient != nil {
		add(Gradient, gradient.Total())
	}
	add(Residual, discrete.Residual)
	add(Dual, dual.Total())
	for _, name := range slices.Sorted(maps.Keys(s.Extra)) {
		value, err := s.Extra[name](solution)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		add(name, value)
	}
	return nil
}
