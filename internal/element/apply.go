package element

import (
	"github.com/cauchy/cauchy/internal/buffer"
	"github.com/cauchy/cauchy/internal/geom"
)

// The methods here apply the loaded cell's operators to vectors. Each overwrites
// dst, grows it if needed, and returns it.

// Gather returns the local vector of a function.
func (l *Local) Gather(dst, v []float64) []float64 {
	dst = append(dst[:0], l.OfCell(v, l.Cell)...)
	for _, face := range l.Faces {
		dst = append(dst, l.OfFace(v, face)...)
	}
	return dst
}

// WeakGradient returns the field ∇_w v of a local vector.
func (l *Local) WeakGradient(dst, v []float64) []float64 {
	dst = buffer.Resize(dst, l.FieldLen())
	for i := range dst {
		dst[i] = dot(v, l.gradient[i*l.N:])
	}
	return dst
}

// Gradient returns the field ∇v₀ of a local vector.
func (l *Local) Gradient(dst, v []float64) []float64 {
	dst = buffer.Resize(dst, l.FieldLen())
	for i := range dst {
		dst[i] = dot(v[:l.cellLen], l.derivative(i/l.width, i%l.width))
	}
	return dst
}

// Flux returns the projection of the coefficient times a field.
func (l *Local) Flux(dst, field []float64) []float64 {
	dst = buffer.Resize(dst, len(field))
	for i := range dst {
		if dst[i] = l.Size * field[i]; len(l.mass) > 0 {
			dst[i] = dot(field, l.mass[i*len(field):])
		}
	}
	return dst
}

// Divergence returns the divergence of a field, as CellLen coefficients.
func (l *Local) Divergence(dst, field []float64) []float64 {
	dst = buffer.Zeroed(dst, l.cellLen)
	for a := range l.dim {
		for i := range l.width {
			dst[i] += dot(field[a*l.width:][:l.width], l.derivative(a, i))
		}
	}
	return dst
}

// NormalPart returns the outward component of a field on the cell's face f.
func (l *Local) NormalPart(dst, field []float64, f int) []float64 {
	dst = buffer.Zeroed(dst, l.faceLen)
	for j := range dst {
		for a := range l.dim {
			dst[j] += geom.Component(l.normals[f], a) * dot(field[a*l.width:][:l.width], l.trace(f, j))
		}
	}
	return dst
}

// Gap returns v₀ − v_b of a local vector, face after face.
func (l *Local) Gap(dst, v []float64) []float64 {
	dst = buffer.Resize(dst, l.N-l.cellLen)
	for j := range dst {
		dst[j] = dot(v[:l.cellLen], l.traces[j*l.members:]) - v[l.cellLen+j]
	}
	return dst
}
