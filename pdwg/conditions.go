package pdwg

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/scheme"
	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/weakfem"
)

// conditions are the faces of each boundary condition.
type conditions struct {
	dirichlet, neumann [][]int
	boundary           weakfem.Boundary
}

// Boundary sorts the boundary faces by the data that the problem gives there.
func (p Problem) Boundary() (weakfem.Boundary, error) {
	c, err := p.data().locate(p.Mesh)
	return c.boundary, err
}

func (d Data) locate(m *mesh.Mesh) (c conditions, err error) {
	if m.Dim() == 0 {
		return c, &FieldError{"Mesh", fmt.Errorf("%w: none is given", mesh.ErrInvalid)}
	}
	var valued, fluxed map[int]int
	c.dirichlet, valued, err = pick(m, "Dirichlet", len(d.Dirichlet), func(i int) mesh.Selector { return d.Dirichlet[i].On })
	if err != nil {
		return c, err
	}
	c.neumann, fluxed, err = pick(m, "Neumann", len(d.Neumann), func(i int) mesh.Selector { return d.Neumann[i].On })
	if err != nil {
		return c, err
	}
	all, err := m.BoundaryFaces(mesh.All())
	for _, face := range all {
		_, value := valued[face]
		_, flux := fluxed[face]
		list := &c.boundary.Unknown
		switch {
		case value && flux:
			list = &c.boundary.Cauchy
		case value:
			list = &c.boundary.Dirichlet
		case flux:
			list = &c.boundary.Neumann
		}
		*list = append(*list, face)
	}
	return c, err
}

// pick resolves the n conditions of one kind, and returns the condition of each face too.
func pick(m *mesh.Mesh, kind string, n int, on func(i int) mesh.Selector) (parts [][]int, owner map[int]int, err error) {
	owner = map[int]int{}
	for i := range n {
		field := fmt.Sprintf("%s[%d].On", kind, i)
		faces, err := m.BoundaryFaces(on(i))
		if err != nil {
			return nil, nil, &FieldError{field, err}
		}
		for _, face := range faces {
			if other, taken := owner[face]; taken {
				return nil, nil, &FieldError{field, fmt.Errorf("%w: face %d at %s is in %s[%d] too",
					ErrConditions, face, geom.Format(m.FaceCentroid(face)), kind, other)}
			}
			owner[face] = i
		}
		parts = append(parts, faces)
	}
	return parts, owner, nil
}

// free says what is unknown on each face: u outside Γd, and λ inside and on Γn.
func (c conditions) free(m *mesh.Mesh) []scheme.Free {
	free := slices.Repeat([]scheme.Free{scheme.U | scheme.Lambda}, m.NumFaces())
	for value, faces := range [...][]int{0: c.boundary.Dirichlet, scheme.U: c.boundary.Unknown, scheme.Lambda: c.boundary.Cauchy} {
		for _, face := range faces {
			free[face] = scheme.Free(value)
		}
	}
	return free
}

// checkUnique decides from the boundary sets, since the matrix can be regular
// where u is not determined. It also reports whether λ can have a kernel, which
// takes a piece with Cauchy data and no unknown boundary.
func (c conditions) checkUnique(m *mesh.Mesh) (singular bool, err error) {
	pieceOf, count := m.Pieces()
	touched := func(faces []int) []bool {
		has := make([]bool, count)
		for _, face := range faces {
			cell, _ := m.FaceCells(face)
			has[pieceOf[cell]] = true
		}
		return has
	}
	dirichlet, cauchy, unknown := touched(c.boundary.Dirichlet), touched(c.boundary.Cauchy), touched(c.boundary.Unknown)
	const mostListed = 20
	var failures []error
	for piece := range count {
		var reason string
		switch {
		case cauchy[piece]:
			singular = singular || !unknown[piece]
			continue
		case !dirichlet[piece]:
			reason = "has no Dirichlet data, so any constant can be added to u; give the value somewhere"
		case unknown[piece]:
			reason = "has a boundary without a condition, and no face with both value and flux. Such a boundary is " +
				"unknown, not insulated: give it a Neumann condition, or give Cauchy data elsewhere"
		default:
			continue
		}
		if len(failures) == mostListed {
			failures = append(failures, errors.New("and so on for more pieces"))
			break
		}
		subject := "the mesh"
		if cell := slices.Index(pieceOf, piece); count > 1 {
			subject = fmt.Sprintf("the piece of the mesh with cell %d, at %s,", cell, geom.Format(m.CellCentroid(cell)))
		}
		failures = append(failures, fmt.Errorf("%w: %s %s", ErrNotUnique, subject, reason))
	}
	return singular, errors.Join(failures...)
}

// project evaluates the data.
func (d Data) project(ctx context.Context, space *element.Space, c conditions, workers int) (scheme.Data, error) {
	result := scheme.Data{Load: make([]float64, space.Len()), Value: make([]float64, space.Len())}
	run := func(field string, n int, body func(l *element.Local, i int) error) error {
		return inField(ctx, field, space.Each(ctx, workers, n, body))
	}
	var err error
	if d.Source != nil {
		err = run("Source", space.Mesh().NumCells(), func(l *element.Local, cell int) error { return l.ProjectCell(result.Load, cell, d.Source) })
	}
	for i, faces := range c.dirichlet {
		if value := d.Dirichlet[i].Value; err == nil && value != nil {
			err = run(fmt.Sprintf("Dirichlet[%d].Value", i), len(faces), func(l *element.Local, f int) error {
				return l.ProjectFace(result.Value, faces[f], value)
			})
		}
	}
	for i, faces := range c.neumann {
		if flux := d.Neumann[i].Flux; err == nil && flux != nil {
			err = run(fmt.Sprintf("Neumann[%d].Flux", i), len(faces), func(l *element.Local, f int) error {
				return l.ProjectFace(result.Load, faces[f], func(x mesh.Point) float64 { return flux(x, l.Normal(faces[f])) })
			})
		}
	}
	return result, err
}
