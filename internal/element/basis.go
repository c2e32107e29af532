package element

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/buffer"
	"github.com/cauchy/cauchy/internal/geom"
)

// Count is the dimension of the polynomials of a degree in dim variables; 0 for a negative degree.
func Count(dim, degree int) int {
	n := 1
	for d := 1; d <= dim; d++ {
		n = n * max(degree+d, 0) / d
	}
	return n
}

// monomial is the product of an earlier monomial and a coordinate.
type monomial struct{ factor, axis, degree int }

// monomials lists them by degree, for 1, 2 and 3 variables.
var monomials = func() (all [4][]monomial) {
	for dim := 1; dim <= 3; dim++ {
		list := []monomial{{axis: dim}}
		for degree := 1; degree <= MaxGradientDegree; degree++ {
			for axis := range dim {
				for j := Count(dim, degree-2); j < Count(dim, degree-1); j++ {
					if list[j].axis >= axis {
						list = append(list, monomial{j, axis, degree})
					}
				}
			}
		}
		all[dim] = list
	}
	return all
}()

// Basis is an L²-orthonormal polynomial basis on a cell or face, by rising degree.
//
// Its linear members are the coordinates ξ in which the shape has zero mean and
// unit covariance, so a thin shape is as good as a round one. Each later member
// is a coordinate times an earlier one, less its parts along all earlier ones:
// the Arnoldi recurrence, which never forms the ill-conditioned monomials.
type Basis struct {
	dim int
	// data holds a vertex, the centroid relative to it, the constant member, the
	// gradient of each ξ, and the recurrence.
	data []float64
}

const (
	atCentre, atConstant, atAxes = 3, 6, 7
)

func basisLen(dim, size int) int {
	return atAxes + 3*dim + size*(size+1)/2 - (dim+1)*(dim+2)/2
}

func (b Basis) vec(at int) geom.Vec {
	v := b.data[at : at+3]
	return geom.Vec{X: v[0], Y: v[1], Z: v[2]}
}

func (b Basis) setVec(at int, v geom.Vec) { b.data[at], b.data[at+1], b.data[at+2] = v.X, v.Y, v.Z }

// Origin is the point that local coordinates are relative to.
func (b Basis) Origin() geom.Vec { return b.vec(0) }

// Centroid is the shape's centre of mass.
func (b Basis) Centroid() geom.Vec { return r3.Add(b.vec(0), b.vec(atCentre)) }

// Values fills dst with the first members at x.
func (b Basis) Values(dst []float64, x geom.Vec) { b.localValues(dst, r3.Sub(x, b.Origin())) }

func (b Basis) localValues(dst []float64, p geom.Vec) {
	p = r3.Sub(p, b.vec(atCentre))
	var xi [3]float64
	dst[0] = b.data[atConstant]
	for a := range min(b.dim, len(dst)-1) {
		xi[a] = r3.Dot(b.vec(atAxes+3*a), p)
		dst[a+1] = dst[0] * xi[a]
	}
	row := b.data[atAxes+3*b.dim:]
	for j := b.dim + 1; j < len(dst); j++ {
		m := monomials[b.dim][j]
		dst[j] = (xi[m.axis]*dst[m.factor] - dot(row[:j], dst)) * row[j]
		row = row[j+1:]
	}
}

// Combine evaluates the polynomial with the given coefficients at x.
func (b Basis) Combine(coefficients []float64, x geom.Vec) float64 {
	var small [64]float64
	values := buffer.Resize(small[:0], len(coefficients))
	b.Values(values, x)
	return dot(coefficients, values)
}

// Gradients fills dst with the gradients of the first members at x.
func (b Basis) Gradients(dst []geom.Vec, x geom.Vec) {
	var small [64]float64
	values := buffer.Resize(small[:0], len(dst))
	b.Values(values, x)
	dst[0] = geom.Vec{}
	for a := range min(b.dim, len(dst)-1) {
		dst[a+1] = r3.Scale(values[0], b.vec(atAxes+3*a))
	}
	row := b.data[atAxes+3*b.dim:]
	for j := b.dim + 1; j < len(dst); j++ {
		m := monomials[b.dim][j]
		sum := geom.Along(r3.Scale(values[m.axis+1]/values[0], dst[m.factor]), values[m.factor], b.vec(atAxes+3*m.axis))
		for i, h := range row[:j] {
			sum = geom.Along(sum, -h, dst[i])
		}
		dst[j], row = r3.Scale(row[j], sum), row[j+1:]
	}
}

// Slope is the gradient at x of the polynomial with the given coefficients.
func (b Basis) Slope(coefficients []float64, x geom.Vec) (sum geom.Vec) {
	gradients := make([]geom.Vec, len(coefficients))
	b.Gradients(gradients, x)
	for j, c := range coefficients {
		sum = geom.Along(sum, c, gradients[j])
	}
	return sum
}

// build makes size members from a rule that is exact for their products, and
// from directions that span the shape.
func (b Basis) build(r *Rule, directions [3]geom.Vec, size int) {
	var measure float64
	var centre geom.Vec
	for q, w := range r.Weights {
		measure, centre = measure+w, geom.Along(centre, w, r.local[q])
	}
	centre = r3.Scale(1/measure, centre)
	b.setVec(0, r.origin)
	b.setVec(atCentre, centre)
	b.data[atConstant] = 1 / math.Sqrt(measure)

	// Column j holds member j at the points, times the root of their weights.
	n := len(r.Weights)
	r.values = buffer.Resize(r.values, size*n)
	column := func(j int) []float64 { return r.values[j*n:][:n] }
	for q, w := range r.Weights {
		r.values[q] = math.Sqrt(w / measure)
	}
	for a, direction := range directions[:b.dim] {
		v := column(a + 1)
		// The second pass starts from the improved direction, which removes the first's cancellation.
		for pass := range 2 {
			for q, p := range r.local {
				v[q] = r.values[q] * r3.Dot(direction, r3.Sub(p, centre))
			}
			for i := range a {
				part := dot(column(i+1), v)
				addScaled(v, -part, column(i+1))
				direction = geom.Along(direction, -part, b.vec(atAxes+3*i))
			}
			if a == 0 || pass == 1 {
				break
			}
		}
		b.setVec(atAxes+3*a, r3.Scale(normalize(v), direction))
	}
	row := b.data[atAxes+3*b.dim:]
	for j := b.dim + 1; j < size; j++ {
		m, v := monomials[b.dim][j], column(j)
		coordinate, factor := column(m.axis+1), column(m.factor)
		for q := range v {
			v[q] = coordinate[q] / r.values[q] * factor[q]
		}
		clear(row[:j])
		for range 2 {
			for i := range j {
				part := dot(column(i), v)
				addScaled(v, -part, column(i))
				row[i] += part
			}
		}
		row[j] = normalize(v)
		row = row[j+1:]
	}
}

func dot(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

func addScaled(dst []float64, alpha float64, x []float64) {
	x = x[:len(dst)]
	for i, v := range x {
		dst[i] += alpha * v
	}
}

// normalize scales v to length 1, and returns the factor.
func normalize(v []float64) float64 {
	factor := 1 / math.Sqrt(dot(v, v))
	for i := range v {
		v[i] *= factor
	}
	return factor
}
