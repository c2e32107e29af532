// Package geom is the computational geometry under quadrature and mesh: it
// checks polygons and polyhedra, cuts them into simplices, and searches boxes.
package geom

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Vec is a point or a direction.
type Vec = r3.Vec

const (
	// Epsilon is the spacing of float64 at 1.
	Epsilon = 0x1p-52
	// MaxCorners bounds the corners of a polygon and the faces of a polyhedron,
	// whose checks take quadratic time.
	MaxCorners = 5000
	// MaxCoordinate keeps squared volumes within the range of float64.
	MaxCoordinate = 1e40
)

// Simplex is a segment, triangle or tetrahedron: its first 2, 3 or 4 points count.
type Simplex [4]Vec

// Triangle is a piece of a surface, anticlockwise when seen from outside.
type Triangle [3]Vec

// Norm is the Euclidean length, without r3.Norm's costly guard against overflow.
func Norm(v Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

// Distance is the length of a − b.
func Distance(a, b Vec) float64 { return Norm(r3.Sub(a, b)) }

// Unit is v scaled to length 1.
func Unit(v Vec) Vec { return r3.Scale(1/Norm(v), v) }

// Along returns a + t·direction.
func Along(a Vec, t float64, direction Vec) Vec { return r3.Add(a, r3.Scale(t, direction)) }

// Between returns the point at the fraction t of the way from a to b.
func Between(a, b Vec, t float64) Vec { return Along(a, t, r3.Sub(b, a)) }

// Component returns X, Y or Z for the axis 0, 1 or 2.
func Component(v Vec, axis int) float64 { return [3]float64{v.X, v.Y, v.Z}[axis] }

// Mean is the average of the points.
func Mean(points []Vec) Vec {
	var sum Vec
	for _, p := range points {
		sum = r3.Add(sum, r3.Sub(p, points[0]))
	}
	return Along(points[0], 1/float64(len(points)), sum)
}

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Usable reports whether every coordinate is a number within ±MaxCoordinate.
func Usable(v Vec) bool {
	return math.Abs(v.X) <= MaxCoordinate && math.Abs(v.Y) <= MaxCoordinate && math.Abs(v.Z) <= MaxCoordinate
}

// Format writes a point for a message.
func Format(v Vec) string {
	if v.Z == 0 {
		return fmt.Sprintf("(%.7g, %.7g)", v.X, v.Y)
	}
	return fmt.Sprintf("(%.7g, %.7g, %.7g)", v.X, v.Y, v.Z)
}

// Diameter is the largest distance between two of the points.
func Diameter(points []Vec) float64 {
	var longest float64
	for i, p := range points {
		for _, q := range points[:i] {
			if d := r3.Norm2(r3.Sub(p, q)); d > longest {
				longest = d
			}
		}
	}
	return math.Sqrt(longest)
}

// Resolution is the length below which round-off hides the features of a shape
// of the given size that lies at origin.
func Resolution(origin Vec, size float64) float64 {
	return 1e-13*size + 4*Epsilon*Norm(origin) + 1/MaxCoordinate
}

// Measure is the length, area or volume of a simplex of the given dimension.
func (s *Simplex) Measure(dim int) float64 {
	switch dim {
	case 1:
		return Distance(s[0], s[1])
	case 2:
		return Norm(r3.Cross(r3.Sub(s[1], s[0]), r3.Sub(s[2], s[0]))) / 2
	}
	return math.Abs(cone(s[3], Triangle{s[0], s[1], s[2]}))
}

// Centroid is the centre of mass of simplices of the given dimension.
func Centroid(pieces []Simplex, dim int) Vec {
	var sum Vec
	var total float64
	for i := range pieces {
		measure := pieces[i].Measure(dim)
		sum = Along(sum, measure, Mean(pieces[i][:dim+1]))
		total += measure
	}
	return r3.Scale(1/total, sum)
}

// normal has twice the triangle's area as its length. Unlike r3.Cross it loses
// no digits on a thin triangle, whose plane would then miss its own corners.
func (t Triangle) normal() Vec {
	a, b := r3.Sub(t[1], t[0]), r3.Sub(t[2], t[0])
	return Vec{X: determinant(a.Y, a.Z, b.Y, b.Z), Y: determinant(a.Z, a.X, b.Z, b.X), Z: determinant(a.X, a.Y, b.X, b.Y)}
}

// determinant is ad − bc by Kahan's method, right to two units in the last place.
func determinant(a, b, c, d float64) float64 {
	product := float64(b * c)
	return math.FMA(a, d, -product) + math.FMA(-b, c, product)
}

// cone is the volume between apex and t, positive if apex lies behind t.
func cone(apex Vec, t Triangle) float64 { return r3.Dot(t.normal(), r3.Sub(t[0], apex)) / 6 }
