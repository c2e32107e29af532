package weakfem

import (
	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/mesh"
)

// Coefficient is the a of −∇·(a∇u): positive, or a symmetric positive definite
// tensor, between 1e-100 and 1e100. It is checked where it is used. The zero
// value is the constant 1.
type Coefficient element.Coefficient

// Tensor is a matrix by rows. In 2D only its upper left 2×2 block counts, so
// Tensor{{2, 1}, {1, 3}} is complete.
type Tensor [3][3]float64

// Constant is a scalar that is the same everywhere.
func Constant(a float64) Coefficient {
	return Coefficient(element.NewCoefficient(func(mesh.Point) element.Tensor { return element.Tensor{{a}} }, true, false))
}

// Variable is a scalar function, smooth within each cell.
func Variable(a func(x mesh.Point) float64) Coefficient {
	if a == nil {
		return VariableTensor(nil)
	}
	return Coefficient(element.NewCoefficient(func(x mesh.Point) element.Tensor { return element.Tensor{{a(x)}} }, true, true))
}

// ConstantTensor is a tensor that is the same everywhere.
func ConstantTensor(a Tensor) Coefficient {
	return Coefficient(element.NewCoefficient(func(mesh.Point) element.Tensor { return a }, false, false))
}

// VariableTensor is a tensor field, smooth within each cell.
func VariableTensor(a func(x mesh.Point) Tensor) Coefficient {
	if a == nil {
		return Coefficient(element.NewCoefficient(nil, false, true))
	}
	return Coefficient(element.NewCoefficient(func(x mesh.Point) element.Tensor { return a(x) }, false, true))
}

// ByRegion gives each named region of the mesh a coefficient of its own. Every
// cell must get exactly one.
func ByRegion(regions map[string]Coefficient) Coefficient {
	parts := map[string]element.Coefficient{}
	for name, a := range regions {
		parts[name] = element.Coefficient(a)
	}
	return Coefficient(element.ByRegion(parts))
}
