package geom

import (
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// MaxDegree bounds the degree of a rule: a tetrahedron then has a million points.
const MaxDegree = 199

// CheckDegree reports a degree that has no rule.
func CheckDegree(degree int) error {
	if degree < 0 || degree > MaxDegree {
		return fmt.Errorf("degree %d is not between 0 and %d", degree, MaxDegree)
	}
	return nil
}

// Rule returns a new rule on pieces whose corners are relative to origin.
func Rule(origin Vec, pieces []Simplex, dim, degree int) (points []Vec, weights []float64) {
	points, weights = ReferenceRule(dim, degree).Map(nil, nil, pieces)
	for i := range points {
		points[i] = r3.Add(origin, points[i])
	}
	return points, weights
}

// Reference is a quadrature rule on the unit simplex whose weights sum to 1.
type Reference struct {
	dim     int
	points  []Vec
	weights []float64
}

var references [3][MaxDegree/2 + 1]struct {
	once sync.Once
	rule Reference
}

// ReferenceRule returns the collapsed Gauss–Jacobi rule that is exact to the
// given degree. Its points are interior and its weights positive.
func ReferenceRule(dim, degree int) *Reference {
	n := degree/2 + 1
	entry := &references[dim-1][n-1]
	entry.once.Do(func() {
		rule := Reference{dim: dim, points: []Vec{{}}, weights: []float64{1}}
		// The simplex of one more dimension is a cone over the one before.
		for alpha := range dim {
			nodes, weights := gaussJacobi(n, float64(alpha))
			base := rule
			rule.points, rule.weights = nil, nil
			for i, t := range nodes {
				for j, p := range base.points {
					rule.points = append(rule.points, Vec{X: t, Y: (1 - t) * p.X, Z: (1 - t) * p.Y})
					rule.weights = append(rule.weights, weights[i]*base.weights[j])
				}
			}
		}
		entry.rule = rule
	})
	return &entry.rule
}

// Map overwrites points and weights with the rule carried to every piece.
func (r *Reference) Map(points []Vec, weights []float64, pieces []Simplex) ([]Vec, []float64) {
	points, weights = points[:0], weights[:0]
	for i := range pieces {
		s := &pieces[i]
		measure := s.Measure(r.dim)
		a, b, c := r3.Sub(s[1], s[0]), r3.Sub(s[2], s[0]), r3.Sub(s[3], s[0])
		for j, p := range r.points {
			points = append(points, Vec{
				X: s[0].X + p.X*a.X + p.Y*b.X + p.Z*c.X,
				Y: s[0].Y + p.X*a.Y + p.Y*b.Y + p.Z*c.Y,
				Z: s[0].Z + p.X*a.Z + p.Y*b.Z + p.Z*c.Z,
			})
			weights = append(weights, measure*r.weights[j])
		}
	}
	return points, weights
}

// gaussJacobi returns the n-point Gauss rule on (0, 1) for the weight (1−t)^alpha,
// normalised to sum 1. The nodes are the eigenvalues of the Jacobi matrix,
// polished by Newton's method; the weights are the Christoffel numbers.
func gaussJacobi(n int, alpha float64) (nodes, weights []float64) {
	diagonal, below := make([]float64, n), make([]float64, n+1)
	diagonal[0] = -alpha / (alpha + 2)
	jacobi := mat.NewSymDense(n, nil)
	for i := range n {
		k := float64(i + 1)
		s := 2*k + alpha
		below[i+1] = 2 * k * (k + alpha) / (s * math.Sqrt(s*s-1))
		if i+1 < n {
			diagonal[i+1] = -alpha * alpha / (s * (s + 2))
			jacobi.SetSym(i, i+1, below[i+1])
		}
		jacobi.SetSym(i, i, diagonal[i])
	}
	var eigen mat.EigenSym
	eigen.Factorize(jacobi, false)
	for _, x := range eigen.Values(nil) {
		var squares float64
		for range 2 {
			var previous, previousSlope, slope float64
			value := 1.0
			squares = 0
			for i := range n {
				squares += value * value
				previousSlope, slope = slope, (value+(x-diagonal[i])*slope-below[i]*previousSlope)/below[i+1]
				previous, value = value, ((x-diagonal[i])*value-below[i]*previous)/below[i+1]
			}
			x -= value / slope
		}
		nodes, weights = append(nodes, (1+x)/2), append(weights, 1/squares)
	}
	return nodes, weights
}
