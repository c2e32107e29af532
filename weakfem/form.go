package weakfem

import (
	"fmt"
	"sync"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cauchy/cauchy/internal/blocks"
	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/mesh"
)

// Form is a symmetric bilinear form on a [Space], a sum over its cells. Its
// methods fail if its coefficient is invalid.
type Form struct {
	space      *Space
	material   func() (*element.Material, error)
	stabilizer bool
}

func (s *Space) form(a Coefficient, stabilizer bool) *Form {
	return &Form{s, sync.OnceValues(func() (*element.Material, error) { return element.Coefficient(a).On(s.Mesh()) }), stabilizer}
}

// Stabilizer returns s(u, v) = Σ a_T h_T⁻¹ ⟨u₀ − u_b, v₀ − v_b⟩_∂T. The weight a_T
// is the mean eigenvalue of a on the cell, which gives s the unit of b. The zero
// Coefficient gives the unweighted form.
func (s *Space) Stabilizer(a Coefficient) *Form { return s.form(a, true) }

// Diffusion returns b(u, v) = Σ (a∇_w u, ∇_w v)_T, with ∇_w of degree k−1.
func (s *Space) Diffusion(a Coefficient) *Form { return s.form(a, false) }

func (f *Form) load(l *element.Local, cell int) error {
	material, err := f.material()
	if err != nil {
		return err
	}
	l.Load(cell)
	return l.Weigh(material)
}

// local returns the loaded cell's matrix, symmetric to the last bit.
func (f *Form) local(l *element.Local) (values []float64) {
	if f.stabilizer {
		values = l.Stabilizer(nil, l.Size)
	} else {
		values = l.Diffusion(nil)
	}
	for i := range l.N {
		for j := range i {
			values[i*l.N+j] = values[j*l.N+i]
		}
	}
	return values
}

// Local returns a cell's matrix, on the coefficients of [Element.Indices].
func (f *Form) Local(cell int) (*mat.SymDense, error) {
	if cells := f.space.Mesh().NumCells(); cell < 0 || cell >= cells {
		return nil, fmt.Errorf("%w: cell %d is out of range: there are %d", mesh.ErrSelector, cell, cells)
	}
	l := element.Local{Space: f.space.core()}
	if err := f.load(&l, cell); err != nil {
		return nil, err
	}
	return mat.NewSymDense(l.N, f.local(&l)), nil
}

// Matrix returns the matrix on the whole space, with both triangles and sorted
// columns. All forms on a space store the same entries, so their values can be
// added one by one.
func (f *Form) Matrix() (*sparse.CSR, error) {
	s, m := f.space.core(), f.space.Mesh()
	members := func(dst []int, cell int) []int {
		dst = append(m.CellFaces(dst, cell), 0)
		copy(dst[1:], dst)
		dst[0] = cell
		for i := 1; i < len(dst); i++ {
			dst[i] += m.NumCells()
		}
		return dst
	}
	sizes := make([]int32, m.NumCells()+m.NumFaces())
	for b := range sizes {
		if sizes[b] = int32(s.FaceLen()); b < m.NumCells() {
			sizes[b] = int32(s.CellLen())
		}
	}
	a, err := blocks.FromCliques(sizes, m.NumCells(), members)
	if err != nil {
		return nil, err
	}
	err = s.EachCell(func(l *element.Local, cell int) error {
		if err := f.load(l, cell); err != nil {
			return err
		}
		a.Add(members(nil, cell), f.local(l))
		return nil
	})
	if err != nil {
		return nil, err
	}
	return a.CSR(), nil
}

// Value evaluates the form on two functions. It multiplies their gaps or weak
// gradients, not a matrix, so that s(v, v) is never negative, and for a continuous v is
// as small as the square of round-off.
func (f *Form) Value(u, v *Function) (float64, error) {
	for _, function := range []*Function{u, v} {
		if err := f.space.holds(function); err != nil {
			return 0, err
		}
	}
	parts := make([]float64, f.space.Mesh().NumCells())
	err := f.space.core().EachCell(func(l *element.Local, cell int) error {
		if err := f.load(l, cell); err != nil {
			return err
		}
		x, y := l.Gather(nil, u.values), l.Gather(nil, v.values)
		if f.stabilizer {
			parts[cell] = l.Size / l.Mesh().CellDiameter(cell) * floats.Dot(l.Gap(nil, x), l.Gap(nil, y))
		} else {
			parts[cell] = floats.Dot(l.Flux(nil, l.WeakGradient(nil, x)), l.WeakGradient(nil, y))
		}
		return nil
	})
	return floats.Sum(parts), err
}
