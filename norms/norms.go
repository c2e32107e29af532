// Package norms measures weak functions: in L², in the broken H¹ norm, in the
// residual norms of the primal-dual weak Galerkin method, and against an exact
// function.
//
// A [ByCell] keeps each cell's part of a norm, so any norm can be taken on a part
// of the domain or used as an indicator. Users' functions are called concurrently.
package norms

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/weakfem"
)

// ByCell is a norm whose square is a sum over the cells of a mesh.
type ByCell struct {
	mesh  *mesh.Mesh
	parts []float64
}

// Total returns the norm on the whole domain.
func (n ByCell) Total() float64 { return floats.Norm(n.parts, 2) }

// Cells returns the norm on each cell. Their squares sum to that of the total.
func (n ByCell) Cells() []float64 { return slices.Clone(n.parts) }

// On returns the norm on the chosen cells.
func (n ByCell) On(cells mesh.Selector) (float64, error) {
	if n.mesh == nil {
		return 0, fmt.Errorf("%w: the norm has not been computed", mesh.ErrInvalid)
	}
	picked, err := n.mesh.Cells(cells)
	parts := make([]float64, len(picked))
	for i, cell := range picked {
		parts[i] = n.parts[cell]
	}
	return floats.Norm(parts, 2), err
}

func spaceOf(f *weakfem.Function) (*element.Space, error) {
	if f == nil || f.Space() == nil {
		return nil, fmt.Errorf("%w: a function is missing", weakfem.ErrSpace)
	}
	return (*element.Space)(f.Space()), nil
}

// measure calls part for each cell, with the cell's coefficients of f.
func measure(f *weakfem.Function, part func(l *element.Local, cell int, v []float64) (float64, error)) (ByCell, error) {
	space, err := spaceOf(f)
	if err != nil {
		return ByCell{}, err
	}
	n := ByCell{space.Mesh(), make([]float64, space.Mesh().NumCells())}
	err = space.EachCell(func(l *element.Local, cell int) (err error) {
		n.parts[cell], err = part(l, cell, l.OfCell(f.Coefficients(), cell))
		return err
	})
	if err != nil {
		return ByCell{}, err
	}
	return n, nil
}

// must serves the norms that fail only on a missing function, which is the programmer's mistake.
func must(n ByCell, err error) ByCell {
	if err != nil {
		panic("norms: " + err.Error())
	}
	return n
}

// L2 returns ‖f₀‖, the L² norm of the interior part.
func L2(f *weakfem.Function) float64 { return L2ByCell(f).Total() }

// L2ByCell is [L2] cell by cell.
func L2ByCell(f *weakfem.Function) ByCell {
	return must(measure(f, func(_ *element.Local, _ int, v []float64) (float64, error) { return floats.Norm(v, 2), nil }))
}

// Gradient returns ‖∇f₀‖, the broken H¹ seminorm.
func Gradient(f *weakfem.Function) float64 { return GradientByCell(f).Total() }

// GradientByCell is [Gradient] cell by cell.
func GradientByCell(f *weakfem.Function) ByCell {
	return must(measure(f, func(l *element.Local, cell int, v []float64) (float64, error) {
		l.Load(cell)
		return floats.Norm(l.Gradient(nil, v), 2), nil
	}))
}

// H1 returns the broken H¹ norm, √(‖f₀‖² + ‖∇f₀‖²).
func H1(f *weakfem.Function) float64 { return math.Hypot(L2(f), Gradient(f)) }

// L2Error returns the true error ‖exact − f₀‖.
func L2Error(f *weakfem.Function, exact func(x mesh.Point) float64) (ByCell, error) {
	return measure(f, func(l *element.Local, cell int, v []float64) (float64, error) {
		square, err := l.CellRule(cell, l.DataDegree()).SquaredDistance(l.CellBasis(cell), v, exact)
		return math.Sqrt(square), err
	})
}

// GradientError returns the true error ‖exact − ∇f₀‖, given the exact gradient.
func GradientError(f *weakfem.Function, exact func(x mesh.Point) mesh.Point) (ByCell, error) {
	return measure(f, func(l *element.Local, cell int, v []float64) (float64, error) {
		l.Load(cell)
		field, rule, n := l.Gradient(nil, v), l.CellRule(cell, l.DataDegree()), l.FieldLen()/l.Dim()
		var square float64
		for q, weight := range rule.Weights {
			want, err := rule.SampleVector(exact, q, l.Dim())
			if err != nil {
				return 0, err
			}
			values := rule.Values(l.Basis, q, n)
			for a := range l.Dim() {
				difference := want[a] - floats.Dot(field[a*n:][:n], values)
				square += weight * difference * difference
			}
		}
		return math.Sqrt(square), nil
	})
}

// Pairing returns (f₀, η), which the weak L² estimate bounds for an error f.
func Pairing(f *weakfem.Function, eta func(x mesh.Point) float64) (float64, error) {
	n, err := measure(f, func(l *element.Local, cell int, v []float64) (float64, error) {
		projected := make([]float64, len(v))
		err := l.CellRule(cell, l.DataDegree()).Project(projected, l.CellBasis(cell), eta)
		return floats.Dot(projected, v), err
	})
	return floats.Sum(n.parts), err
}
