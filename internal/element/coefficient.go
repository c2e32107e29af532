package element

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/mesh"
)

// Tensor is a coefficient's value; in 2D its upper left 2×2 block.
type Tensor = [3][3]float64

// Coefficient is the a of −∇·(a∇u). The zero value is 1.
type Coefficient struct {
	at               func(geom.Vec) Tensor
	scalar, variable bool
	regions          map[string]Coefficient
}

// NewCoefficient wraps a function, which may be nil by mistake. Of a scalar one only entry (0, 0) counts.
func NewCoefficient(at func(geom.Vec) Tensor, scalar, variable bool) Coefficient {
	return Coefficient{at: at, scalar: scalar, variable: variable}
}

// ByRegion takes over a map that is not nil.
func ByRegion(regions map[string]Coefficient) Coefficient { return Coefficient{regions: regions} }

// Material is a coefficient laid on a mesh.
type Material struct {
	parts  []part
	ofCell []int32 // nil if there is one part
}

type part struct {
	Coefficient
	name  string // for messages
	value Tensor // if it is constant
}

// On checks the regions and the constants of a coefficient.
func (c Coefficient) On(m *mesh.Mesh) (*Material, error) {
	result := new(Material)
	if c.regions == nil {
		return result, result.add(c, "it", m.Dim())
	}
	result.ofCell = slices.Repeat([]int32{-1}, m.NumCells())
	for _, name := range slices.Sorted(maps.Keys(c.regions)) {
		cells, err := m.Cells(mesh.Named(name))
		if err != nil {
			return nil, fmt.Errorf("%w: %w", ErrCoefficient, err)
		}
		for _, cell := range cells {
			if other := result.ofCell[cell]; other >= 0 {
				return nil, fmt.Errorf("%w: cell %d has two: %s and that of region %q", ErrCoefficient, cell, result.parts[other].name, name)
			}
			result.ofCell[cell] = int32(len(result.parts))
		}
		if err := result.add(c.regions[name], fmt.Sprintf("that of region %q", name), m.Dim()); err != nil {
			return nil, err
		}
	}
	if cell := slices.Index(result.ofCell, -1); cell >= 0 {
		for _, name := range m.RegionNames() {
			if cells, _ := m.Cells(mesh.Named(name)); slices.Contains(cells, cell) {
				return nil, fmt.Errorf("%w: none is given for region %q, which holds cell %d", ErrCoefficient, name, cell)
			}
		}
		return nil, fmt.Errorf("%w: none is given for cell %d, which lies in no region", ErrCoefficient, cell)
	}
	return result, nil
}

func (m *Material) add(c Coefficient, name string, dim int) error {
	p := part{Coefficient: c, name: name}
	switch {
	case c.regions != nil:
		return fmt.Errorf("%w: %s is given by region again", ErrCoefficient, name)
	case c.variable && c.at == nil:
		return fmt.Errorf("%w: %s is a nil function", ErrCoefficient, name)
	case c.at == nil:
		p.scalar, p.value[0][0] = true, 1
	case !c.variable:
		p.value = c.at(geom.Vec{})
		if err := p.check(&p.value, dim); err != nil {
			return err
		}
	}
	m.parts = append(m.parts, p)
	return nil
}

func (m *Material) of(cell int) *part {
	if m.ofCell == nil {
		return &m.parts[0]
	}
	return &m.parts[m.ofCell[cell]]
}

// At returns the coefficient at a point of a cell as a full tensor, unchecked.
func (m *Material) At(cell int, x geom.Vec) Tensor {
	p := m.of(cell)
	a := p.value
	if p.variable {
		a = p.at(x)
	}
	if p.scalar {
		a[1][1], a[2][2] = a[0][0], a[0][0]
	}
	return a
}

// The coefficient's size is bounded so that its square stays within the range of float64.
const smallestCoefficient, largestCoefficient = 1e-100, 1e100

// check refuses a value that is not symmetric positive definite, and removes asymmetry of round-off.
func (p *part) check(a *Tensor, dim int) error {
	if p.scalar {
		dim = 1
	}
	refuse := func(kind error, reason string) error {
		shown := fmt.Sprint(a[0][0])
		if !p.scalar {
			shown = fmt.Sprint([][]float64{a[0][:dim], a[1][:dim], a[2][:dim]}[:dim])
		}
		return fmt.Errorf("%w: %s is %s, which is %s", kind, p.name, shown, reason)
	}
	for i := range dim {
		for j := range dim {
			if !geom.Finite(a[i][j]) {
				return refuse(fmt.Errorf("%w (%w)", ErrCoefficient, ErrNotFinite), "not a number in range")
			}
		}
	}
	rest := *a
	for i := range dim {
		switch pivot := rest[i][i]; {
		case pivot <= 0 && p.scalar:
			return refuse(ErrCoefficient, "not positive")
		case pivot <= 0:
			return refuse(ErrCoefficient, "not positive definite")
		case pivot < smallestCoefficient || pivot > largestCoefficient:
			return refuse(ErrCoefficient, fmt.Sprintf("not between %g and %g", smallestCoefficient, largestCoefficient))
		}
		for j := i + 1; j < dim; j++ {
			if math.Abs(a[i][j]-a[j][i]) > 1e-12*math.Sqrt(math.Abs(a[i][i]*a[j][j])) {
				return refuse(ErrCoefficient, "not symmetric")
			}
			a[j][i] = a[i][j]
			for l := j; l < dim; l++ {
				rest[j][l] -= rest[i][j] * rest[i][l] / rest[i][i]
			}
		}
	}
	return nil
}

// size is the mean eigenvalue.
func (p *part) size(a *Tensor, dim int) (mean float64) {
	if p.scalar {
		return a[0][0]
	}
	for i := range dim {
		mean += a[i][i] / float64(dim)
	}
	return mean
}

// least is the inverse of the sum of the inverse eigenvalues.
func (p *part) least(a *Tensor, dim int) float64 {
	minor := func(i, j int) float64 { return a[i][i]*a[j][j] - a[i][j]*a[j][i] }
	switch {
	case p.scalar:
		return a[0][0]
	case dim == 2:
		return minor(0, 1) / (a[0][0] + a[1][1])
	}
	determinant := a[0][0]*minor(1, 2) - a[0][1]*(a[0][1]*a[2][2]-2*a[0][2]*a[1][2]) - a[0][2]*a[0][2]*a[1][1]
	return determinant / (minor(0, 1) + minor(0, 2) + minor(1, 2))
}
