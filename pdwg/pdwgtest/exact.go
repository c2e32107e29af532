// Package pdwgtest helps to unit-test a discretisation, with pdwg or with a scheme
// of one's own: manufactured solutions, convergence studies, and assertions.
package pdwgtest

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/pdwg"
	"github.com/cauchy/cauchy/weakfem"
)

// Exact is a known solution of −∇·(a∇u) = f, with everything that follows from it.
type Exact struct {
	Value       func(x mesh.Point) float64
	Gradient    func(x mesh.Point) mesh.Point
	Flux        func(x, normal mesh.Point) float64 // a∇u·n
	Source      func(x mesh.Point) float64
	Coefficient weakfem.Coefficient
}

// Problem returns the problem with this solution's value on one part of the
// boundary and its flux on another. The zero Selector stands for no part.
func (e Exact) Problem(m *mesh.Mesh, degree int, dirichlet, neumann mesh.Selector) pdwg.Problem {
	p := pdwg.Problem{Mesh: m, Degree: degree, Coefficient: e.Coefficient, Source: e.Source}
	if !dirichlet.IsZero() {
		p.Dirichlet = []pdwg.Dirichlet{{On: dirichlet, Value: e.Value}}
	}
	if !neumann.IsZero() {
		p.Neumann = []pdwg.Neumann{{On: neumann, Flux: e.Flux}}
	}
	return p
}

// Manufacture derives gradient, flux and source from u and the tensor a, exactly.
// A nil a is the identity. In 2D, neither may depend on z.
func Manufacture(u func(x, y, z Number) Number, a func(x, y, z Number) [3][3]Number) Exact {
	var e Exact
	if u == nil {
		u = func(_, _, _ Number) Number { return Number{} }
	}
	if a == nil {
		a = constant(weakfem.Tensor{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}})
	} else {
		e.Coefficient = weakfem.VariableTensor(func(x mesh.Point) (t weakfem.Tensor) {
			for i, row := range a(coordinates(x)) {
				t[i] = [3]float64{row[0].value, row[1].value, row[2].value}
			}
			return t
		})
	}
	e.Value = func(x mesh.Point) float64 { return u(coordinates(x)).value }
	e.Gradient = func(x mesh.Point) mesh.Point {
		g := u(coordinates(x)).gradient
		return mesh.Point{X: g[0], Y: g[1], Z: g[2]}
	}
	e.Flux = func(x, normal mesh.Point) (flux float64) {
		g, n := u(coordinates(x)).gradient, [3]float64{normal.X, normal.Y, normal.Z}
		for i, row := range a(coordinates(x)) {
			flux += n[i] * (row[0].value*g[0] + row[1].value*g[1] + row[2].value*g[2])
		}
		return flux
	}
	e.Source = func(x mesh.Point) (f float64) {
		v := u(coordinates(x))
		for i, row := range a(coordinates(x)) {
			for j, entry := range row {
				f -= entry.gradient[i]*v.gradient[j] + entry.value*v.hessian[i][j]
			}
		}
		return f
	}
	return e
}

func coordinates(p mesh.Point) (x, y, z Number) {
	return Number{value: p.X, gradient: [3]float64{0: 1}}, Number{value: p.Y, gradient: [3]float64{1: 1}}, Number{value: p.Z, gradient: [3]float64{2: 1}}
}

func constant(t weakfem.Tensor) func(x, y, z Number) [3][3]Number {
	var a [3][3]Number
	for i, row := range t {
		a[i] = [3]Number{Constant(row[0]), Constant(row[1]), Constant(row[2])}
	}
	return func(_, _, _ Number) [3][3]Number { return a }
}

// Polynomial returns a polynomial of the given degree with terms of every kind,
// of size about 1 on the mesh, for the constant tensor a. The zero Tensor is the identity.
func Polynomial(m *mesh.Mesh, degree int, a weakfem.Tensor) Exact {
	box := r3.Box{Max: mesh.Point{X: 1}}
	if m.Dim() > 0 {
		box = m.Bounds()
	}
	centre, scale := box.Center(), 1.5/r3.Norm(box.Size())
	u := func(x, y, z Number) Number {
		if m.Dim() == 2 {
			z = Number{}
		}
		x, y, z = x.Shift(-centre.X), y.Shift(-centre.Y), z.Shift(-centre.Z)
		product := Constant(1)
		for i := range degree {
			sin, cos := math.Sincos(0.7 + 2.1*float64(i))
			product = product.Mul(x.Scale(cos).Add(y.Scale(sin)).Add(z.Scale(0.6 + sin*cos)).Scale(scale).Shift(1))
		}
		return product
	}
	if a == (weakfem.Tensor{}) {
		return Manufacture(u, nil)
	}
	e := Manufacture(u, constant(a))
	e.Coefficient = weakfem.ConstantTensor(a)
	return e
}

// Smooth returns sin x sinh y + cos x cos y for a = 1; if dim is 3, that times cos z.
func Smooth(dim int) Exact {
	return Manufacture(func(x, y, z Number) Number {
		u := x.Sin().Mul(y.Sinh()).Add(x.Cos().Mul(y.Cos()))
		if dim == 3 {
			return u.Mul(z.Cos())
		}
		return u
	}, nil)
}

// Hadamard returns sin(nx) sinh(ny)/n for a = 1 and n > 0. Its Cauchy data at
// y = 0 stay bounded as n grows, and the solution does not.
func Hadamard(n float64) Exact {
	return Manufacture(func(x, y, _ Number) Number { return x.Scale(n).Sin().Mul(y.Scale(n).Sinh()).Scale(1 / n) }, nil)
}
