package element

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/buffer"
	"github.com/cauchy/cauchy/internal/dense"
	"github.com/cauchy/cauchy/internal/geom"
)

// Local holds the operators of one cell at a time, and allocates nothing once it
// has seen the largest.
//
// A local vector has N coefficients: the cell's, then those of each of Faces. A
// vector field has the coefficients of one component after another, in the cell's
// basis. Matrices are stored by columns. Every operator derives from the traces
// of the cell's basis, so only a variable coefficient needs a rule on the cell.
type Local struct {
	*Space
	Worker int // which of Space.Each's workers has it
	Cell   int
	Faces  []int
	N      int
	// Basis is the cell's, raised to the weak gradient's degree if that is above k.
	Basis Basis
	// Size is the mean eigenvalue of the coefficient, averaged over the cell.
	Size float64
	// Least is its smallest eigenvalue at one point of the cell, within a factor of 3.
	Least float64

	splitter geom.Splitter
	rule     Rule
	normals  []geom.Vec // outwards
	// members counts those of Basis, and width those of the weak gradient's degree.
	members, width int
	raised         []float64

	// traces[j·members + i] is the product on its face of face coefficient j and member i.
	traces []float64
	// derivatives[(a·height + i)·members + j] is (∂_a φ_j, φ_i), for i below height.
	derivatives []float64
	height      int
	// Column i of gradient, of length N, gives coefficient i of the weak gradient.
	gradient []float64
	// mass multiplies a vector field by the coefficient and projects it. It is
	// empty if that is a multiplication by Size.
	mass []float64
	work []float64
}

// Load makes l the element of a cell, with the weak gradient of degree k−1 and a = 1.
func (l *Local) Load(cell int) { l.LoadDegree(cell, l.degree-1) }

// LoadDegree is Load with a weak gradient of degree r.
func (l *Local) LoadDegree(cell, r int) {
	l.Cell, l.Faces = cell, l.mesh.CellFaces(l.Faces, cell)
	l.N, l.width = l.cellLen+len(l.Faces)*l.faceLen, Count(l.dim, r)
	l.Basis, l.members = l.BasisOfDegree(cell, r), max(l.cellLen, l.width)
	l.Size, l.Least, l.mass = 1, 1, l.mass[:0]
	l.findTraces(l.degree + max(l.degree, r))
	l.findDerivatives(min(l.width, l.cellLen))
	l.findGradient()
}

// BasisOfDegree returns a cell's basis with all members up to degree r. Above k
// it is valid until the next call.
func (l *Local) BasisOfDegree(cell, r int) Basis {
	if r <= l.degree {
		return l.CellBasis(cell)
	}
	l.raised = buffer.Resize(l.raised, basisLen(l.dim, Count(l.dim, r)))
	b := Basis{l.dim, l.raised}
	b.build(l.CellRule(cell, 2*r), axes, Count(l.dim, r))
	return b
}

// Clone returns a basis that shares no memory with b.
func (b Basis) Clone() Basis { return Basis{b.dim, append([]float64(nil), b.data...)} }

func (l *Local) findTraces(degree int) {
	l.traces, l.normals = buffer.Zeroed(l.traces, len(l.Faces)*l.faceLen*l.members), l.normals[:0]
	for f, face := range l.Faces {
		normal := l.Space.normals[face]
		if inner, _ := l.mesh.FaceCells(face); inner != l.Cell {
			normal = r3.Scale(-1, normal)
		}
		l.normals = append(l.normals, normal)
		r, basis := l.FaceRule(face, degree), l.FaceBasis(face)
		n, shift := len(r.Weights), r3.Sub(r.origin, l.Basis.Origin())
		l.work = buffer.Resize(l.work, n*(l.members+l.faceLen))
		inside, on := l.work[:n*l.members], l.work[n*l.members:]
		for q, p := range r.local {
			l.Basis.localValues(inside[q*l.members:][:l.members], r3.Add(p, shift))
			values := on[q*l.faceLen:][:l.faceLen]
			basis.localValues(values, p)
			for j := range values {
				values[j] *= -r.Weights[q]
			}
		}
		dense.MulSub(l.members, l.faceLen, n, inside, l.members, dense.Operand{Data: on, Down: l.faceLen, Across: 1}, l.trace(f, 0), l.members)
	}
}

// trace returns the traces from coefficient j of face f on.
func (l *Local) trace(f, j int) []float64 { return l.traces[(f*l.faceLen+j)*l.members:] }

// findDerivatives uses (∂φ_j, φ_i) + (φ_j, ∂φ_i) = ⟨φ_j φ_i, n⟩, where the second
// term vanishes if φ_j has the higher degree, and the first if it has not.
func (l *Local) findDerivatives(height int) {
	l.height, l.derivatives = height, buffer.Zeroed(l.derivatives, l.dim*height*l.members)
	columns := len(l.Faces) * l.faceLen
	l.work = buffer.Resize(l.work, l.dim*height*columns)
	for j := range columns {
		normal, at := l.normals[j/l.faceLen], j*l.dim*height
		components := [3]float64{normal.X, normal.Y, normal.Z}
		for _, n := range components[:l.dim] {
			for _, t := range l.traces[j*l.members:][:height] {
				l.work[at] = -n * t
				at++
			}
		}
	}
	right := dense.Operand{Data: l.work, Down: l.dim * height, Across: 1}
	dense.MulSub(l.members, l.dim*height, columns, l.traces, l.members, right, l.derivatives, l.members)
	for i := range height {
		lower := Count(l.dim, monomials[l.dim][i].degree)
		for a := range l.dim {
			clear(l.derivative(a, i)[:lower])
		}
	}
}

// derivative returns (∂_a φ_j, φ_i) for every j.
func (l *Local) derivative(a, i int) []float64 {
	return l.derivatives[(a*l.height+i)*l.members:][:l.members]
}

// findGradient is the definition (∇_w v, ψ) = −(v₀, ∇·ψ) + ⟨v_b, ψ·n⟩.
func (l *Local) findGradient() {
	l.gradient = buffer.Zeroed(l.gradient, l.dim*l.width*l.N)
	for a := range l.dim {
		for i := range l.width {
			column := l.gradient[(a*l.width+i)*l.N:][:l.N]
			for j := range min(i, l.height) {
				column[j] = -l.derivative(a, j)[i]
			}
			at := 0
			for _, normal := range l.normals {
				n := geom.Component(normal, a)
				for range l.faceLen {
					column[l.cellLen+at] = n * l.traces[at*l.members+i]
					at++
				}
			}
		}
	}
}

// Aspect is the cell's diameter over its measure, times that of its largest face.
func (l *Local) Aspect() (aspect float64) {
	for f := range l.Faces {
		root := l.trace(f, 0)[0] // of the face's measure over the cell's
		aspect = max(aspect, root*root)
	}
	return aspect * l.mesh.CellDiameter(l.Cell)
}

// FieldLen counts the coefficients of a vector field.
func (l *Local) FieldLen() int { return l.dim * l.width }

// GradientMatrix returns the weak gradient, by rows of length N.
func (l *Local) GradientMatrix() []float64 { return l.gradient }

// Weigh sets the coefficient on the loaded cell.
func (l *Local) Weigh(m *Material) error {
	p, n := m.of(l.Cell), l.FieldLen()
	if l.mass = l.mass[:0]; p.scalar && !p.variable {
		l.Size, l.Least = p.value[0][0], p.value[0][0]
		return nil
	}
	l.mass = buffer.Zeroed(l.mass, n*n)
	if !p.variable {
		l.Size, l.Least = p.size(&p.value, l.dim), p.least(&p.value, l.dim)
		for row := range n {
			for b := range l.dim {
				l.mass[(b*l.width+row%l.width)*n+row] = p.value[row/l.width][b]
			}
		}
		return nil
	}
	r := l.CellRule(l.Cell, l.DataDegree())
	l.Size = 0
	for q, w := range r.Weights {
		a := p.at(r.Point(q))
		if err := p.check(&a, l.dim); err != nil {
			return fmt.Errorf("%w, %s", err, r.place(q))
		}
		l.Size += w * p.size(&a, l.dim) / l.mesh.CellMeasure(l.Cell)
		if q == 0 {
			l.Least = p.least(&a, l.dim)
		}
		values := r.Values(l.Basis, q, l.width)
		for b := range l.dim {
			for c := range l.dim {
				weight := w * a[b][c]
				if p.scalar && b == c {
					weight = w * a[0][0]
				}
				for i := 0; weight != 0 && i < l.width; i++ {
					addScaled(l.mass[(b*l.width+i)*n+c*l.width:][:l.width], weight*values[i], values)
				}
			}
		}
	}
	return nil
}

// Stabilizer returns the N×N matrix of weight·h⁻¹⟨u₀−u_b, v₀−v_b⟩ in dst.
func (l *Local) Stabilizer(dst []float64, weight float64) []float64 {
	n, inner := l.N, l.cellLen
	dst, weight = buffer.Zeroed(dst, n*n), weight/l.mesh.CellDiameter(l.Cell)
	for j := inner; j < n; j++ {
		for i, t := range l.traces[(j-inner)*l.members:][:inner] {
			dst[j*n+i], dst[i*n+j] = -weight*t, -weight*t
		}
		dst[j*n+j] = weight
	}
	dense.MulSub(inner, inner, n-inner, l.traces, l.members, dense.Operand{Data: dst[inner:], Down: 1, Across: n}, dst, n)
	return dst
}

// Diffusion returns the N×N matrix of (a∇_w u, ∇_w v) in dst.
func (l *Local) Diffusion(dst []float64) []float64 {
	n, fields := l.N, l.FieldLen()
	dst, l.work = buffer.Zeroed(dst, n*n), buffer.Zeroed(l.work, n*fields)
	if len(l.mass) == 0 {
		dense.Scale(l.work, -l.Size, l.gradient)
	} else {
		dense.MulSub(n, fields, fields, l.gradient, n, dense.Operand{Data: l.mass, Down: 1, Across: fields}, l.work, n)
	}
	dense.MulSub(n, n, fields, l.gradient, n, dense.Operand{Data: l.work, Down: n, Across: 1}, dst, n)
	return dst
}
