package norms

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/internal/parallel"
	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/weakfem"
)

// Residual is a residual norm:
//
//	|||v|||² = Σ_T h_T² ‖∇·σ‖²_T + Σ_e h_e ‖[σ·n]‖²_e + Σ_T a_T² h_T⁻¹ ‖v₀ − v_b‖²_∂T
//
// The flux σ is a∇v₀ or a∇_w v, projected onto degree k−1 on each cell. For a
// constant a the projection changes nothing. For a variable one it is how a enters
// the divergence term: no derivative of a is needed, and σ is the flux that the
// scheme itself balances. Each face e counts once, and h_e is the larger h_T beside
// it. The weight a_T, the mean eigenvalue of a on T, gives the terms one unit.
//
// The paper has four such norms: with either gradient, and with Faces being Γn
// (for u) or the boundary outside Γd (for λ). A pdwg.Solution has them ready.
type Residual struct {
	Coefficient weakfem.Coefficient
	// Faces are the boundary faces that count in the jump term, beside all interior ones.
	Faces []int
	// Weak selects ∇_w v in place of ∇v₀.
	Weak bool
	// Unweighted replaces a_T by 1.
	Unweighted bool
	// Load, unless nil, turns the norm into the residual of an equation: its
	// interior part f is added to ∇·σ, and its face part g is taken from [σ·n].
	Load *weakfem.Function
}

// Terms are the three parts of a residual norm. The cells beside an interior
// face share its jump equally.
type Terms struct {
	Divergence, Jump, Stabilizer ByCell
}

// Total returns the norm on the whole domain.
func (t Terms) Total() float64 { return t.ByCell().Total() }

// ByCell joins the terms.
func (t Terms) ByCell() ByCell {
	sum := ByCell{t.Jump.mesh, t.Jump.Cells()}
	for cell, jump := range sum.parts {
		sum.parts[cell] = math.Hypot(jump, math.Hypot(t.Divergence.parts[cell], t.Stabilizer.parts[cell]))
	}
	return sum
}

// Of measures a function.
func (r Residual) Of(v *weakfem.Function) (Terms, error) {
	space, err := spaceOf(v)
	if err != nil {
		return Terms{}, err
	}
	m := space.Mesh()
	material, err := element.Coefficient(r.Coefficient).On(m)
	if err != nil {
		return Terms{}, err
	}
	counted, err := r.countedFaces(m)
	if err != nil {
		return Terms{}, err
	}
	if r.Load != nil {
		other, err := spaceOf(r.Load)
		if err == nil {
			err = space.Match(other)
		}
		if err != nil {
			return Terms{}, err
		}
	}
	zero := func() ByCell { return ByCell{m, make([]float64, m.NumCells())} }
	t := Terms{zero(), zero(), zero()}
	outflows, err := r.cellTerms(t, space, material, v.Coefficients())
	if err != nil {
		return Terms{}, err
	}
	r.jumpTerm(t.Jump, space, outflows, counted)
	return t, nil
}

func (r Residual) countedFaces(m *mesh.Mesh) ([]bool, error) {
	counted := make([]bool, m.NumFaces())
	for _, face := range r.Faces {
		if face < 0 || face >= len(counted) {
			return nil, fmt.Errorf("%w: face %d is out of range: there are %d", mesh.ErrSelector, face, len(counted))
		}
		counted[face] = true
	}
	return counted, nil
}

// cellTerms fills the divergence and the stabilizer, and returns σ·n on every
// face from its inner and from its outer cell.
func (r Residual) cellTerms(t Terms, space *element.Space, material *element.Material, v []float64) ([2][]float64, error) {
	type vectors struct{ local, gradient, flux, result []float64 }
	m, n := space.Mesh(), space.FaceLen()
	outflows := [2][]float64{make([]float64, n*m.NumFaces()), make([]float64, n*m.NumFaces())}
	scratch := parallel.Scratch[vectors](parallel.Workers(0))
	return outflows, space.Each(context.Background(), len(scratch), m.NumCells(), func(l *element.Local, cell int) error {
		l.Load(cell)
		if err := l.Weigh(material); err != nil {
			return err
		}
		s, h := scratch[l.Worker], m.CellDiameter(cell)
		if s.local = l.Gather(s.local, v); r.Weak {
			s.gradient = l.WeakGradient(s.gradient, s.local)
		} else {
			s.gradient = l.Gradient(s.gradient, s.local)
		}
		s.flux = l.Flux(s.flux, s.gradient)
		if s.result = l.Divergence(s.result, s.flux); r.Load != nil {
			floats.Add(s.result, l.OfCell(r.Load.Coefficients(), cell))
		}
		t.Divergence.parts[cell] = h * floats.Norm(s.result, 2)
		s.result = l.Gap(s.result, s.local)
		if t.Stabilizer.parts[cell] = floats.Norm(s.result, 2) / math.Sqrt(h); !r.Unweighted {
			t.Stabilizer.parts[cell] *= l.Size
		}
		for f, face := range l.Faces {
			side := outflows[0]
			if _, outer := m.FaceCells(face); outer == cell {
				side = outflows[1]
			}
			l.NormalPart(side[face*n:][:n], s.flux, f)
		}
		return nil
	})
}

func (r Residual) jumpTerm(term ByCell, space *element.Space, outflows [2][]float64, counted []bool) {
	m, n := space.Mesh(), space.FaceLen()
	floats.Add(outflows[0], outflows[1])
	if r.Load != nil {
		floats.Sub(outflows[0], r.Load.Coefficients()[space.FaceStart(0):])
	}
	for face := range m.NumFaces() {
		jump := floats.Norm(outflows[0][face*n:][:n], 2)
		if inner, outer := m.FaceCells(face); outer >= 0 {
			jump *= math.Sqrt(max(m.CellDiameter(inner), m.CellDiameter(outer)) / 2)
			term.parts[inner], term.parts[outer] = math.Hypot(term.parts[inner], jump), math.Hypot(term.parts[outer], jump)
		} else if counted[face] {
			term.parts[inner] = math.Hypot(term.parts[inner], jump*math.Sqrt(m.CellDiameter(inner)))
		}
	}
}
