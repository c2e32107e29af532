// Package export writes fields for other programs: VTU files and time series for
// ParaView, and boundary traces as CSV.
//
// A function that takes a path leaves no partial file if it fails, and an older
// file as it was.
package export

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/vtk"
	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/weakfem"
)

// ErrField is wrapped by errors about fields that are missing, badly named, not
// finite, or do not fit together.
var ErrField = errors.New("invalid field")

// Field is something named to write. The fields of one file live either on the
// cells of one mesh or on one set of faces.
type Field struct {
	name   string
	mesh   *mesh.Mesh // nil if it fits any
	faces  []int      // nil if it lives on cells
	degree int
	// At a point of a cell or face, at gives the value as X, or the vector.
	at      func(owner int, x mesh.Point) mesh.Point
	vector  bool
	perCell []float64
}

// Scalar is the interior part f₀ of a weak function.
func Scalar(name string, f *weakfem.Function) Field {
	if f == nil {
		return Field{name: name}
	}
	return Field{name: name, mesh: f.Space().Mesh(), degree: f.Space().Degree(), at: func(cell int, x mesh.Point) mesh.Point {
		return mesh.Point{X: f.InCell(cell, x)}
	}}
}

// Vector is a vector field, such as a flux.
func Vector(name string, f *weakfem.VectorField) Field {
	if f == nil {
		return Field{name: name}
	}
	return Field{name: name, mesh: f.Mesh(), degree: f.Degree(), at: f.InCell, vector: true}
}

// PerCell is one number for each cell, such as an error indicator.
func PerCell(name string, m *mesh.Mesh, values []float64) Field {
	if m.Dim() == 0 {
		return Field{name: name}
	}
	return Field{name: name, mesh: m, perCell: values}
}

// Trace is a function on faces.
func Trace(name string, t *weakfem.Trace) Field {
	if t == nil {
		return Field{name: name}
	}
	return Field{name: name, mesh: t.Space().Mesh(), faces: t.Faces(), degree: t.Space().Degree(), at: func(face int, x mesh.Point) mesh.Point {
		return mesh.Point{X: t.OnFace(face, x)}
	}}
}

// Formula is a function, such as the exact solution, sampled where the other fields are.
func Formula(name string, u func(x mesh.Point) float64) Field {
	if u == nil {
		return Field{name: name}
	}
	return Field{name: name, at: func(_ int, x mesh.Point) mesh.Point { return mesh.Point{X: u(x)} }}
}

// support checks fields that share a file with the reserved names. It returns
// their mesh, their faces and their highest degree.
func support(fields []Field, reserved ...string) (common Field, err error) {
	for _, f := range fields {
		switch err := vtk.CheckName(f.name); {
		case err != nil:
			return common, fmt.Errorf("%w: %w", ErrField, err)
		case slices.Contains(reserved, f.name):
			return common, fmt.Errorf("%w: the name %q is taken", ErrField, f.name)
		case f.at == nil && f.perCell == nil:
			return common, fmt.Errorf("%w: %q is nil, or has no mesh", ErrField, f.name)
		case f.perCell != nil && len(f.perCell) != f.mesh.NumCells():
			return common, fmt.Errorf("%w: %q has %d values for %d cells", ErrField, f.name, len(f.perCell), f.mesh.NumCells())
		case f.mesh == nil:
		case common.mesh == nil:
			common = f
		case f.mesh != common.mesh || !slices.Equal(f.faces, common.faces):
			return common, fmt.Errorf("%w: %q and %q do not live on the same cells or faces; write them to two files", ErrField, common.name, f.name)
		}
		reserved, common.degree = append(reserved, f.name), max(common.degree, f.degree)
	}
	if common.mesh == nil {
		return common, fmt.Errorf("%w: none is given that has a mesh", ErrField)
	}
	return common, nil
}

// sample appends the field's components at a point.
func (f Field) sample(dst []float64, owner int, x mesh.Point) ([]float64, error) {
	var v mesh.Point
	if f.perCell != nil {
		v.X = f.perCell[owner]
	} else {
		v = f.at(owner, x)
	}
	if sum := v.X + v.Y + v.Z; !geom.Finite(sum) {
		return nil, fmt.Errorf("%w: %q is %v at %s", ErrField, f.name, sum, geom.Format(x))
	}
	if f.vector {
		return append(dst, v.X, v.Y, v.Z), nil
	}
	return append(dst, v.X), nil
}
