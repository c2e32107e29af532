package inverse

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cauchy/cauchy/internal/scheme"
)

// responses returns Zᵀ. By symmetry, a sensor's response is minus the flux of the
// solution that has the sensor as its source.
func (m *Model) responses(ctx context.Context) (*mat.Dense, error) {
	space := m.system.Space
	m.system.Progress(string(Responses), 0)
	z, err := m.unknownFluxes(ctx, len(m.probes), func(d *scheme.Data, i int, present float64) {
		for _, t := range m.probes[i] {
			if present == 0 {
				clear(t.of(space, d.Load))
			}
			if floats.AddScaled(t.of(space, d.Load), -present, t.weights); t.cell >= 0 {
				d.Cells = append(d.Cells, t.cell)
			}
		}
	}, func(done float64) { m.system.Progress(string(Responses), done) })
	if err != nil {
		return nil, err
	}
	for i, p := range m.probes {
		for _, t := range p {
			at, direct := slices.BinarySearch(m.unknown, t.face)
			for j := 0; direct && j < len(t.weights); j++ {
				z.RawRowView(at*len(t.weights) + j)[i] += t.weights[j]
			}
		}
	}
	return z, nil
}

// unknownFluxes solves n problems in blocks, and returns each one's flux on the
// unknown boundary as a column. Set writes the data of problem i times present,
// which is 1, or 0 to erase them, and lists their cells.
func (m *Model) unknownFluxes(ctx context.Context, n int, set func(d *scheme.Data, i int, present float64), progress func(float64)) (*mat.Dense, error) {
	s := m.system
	factored, err := s.Prepare(ctx, true)
	if err != nil {
		return nil, err
	}
	fluxes := mat.NewDense(len(m.centre), n, nil)
	data := scheme.Data{Load: make([]float64, s.Space.Len()), Value: make([]float64, s.Space.Len()), Cells: []int{}}
	with := func(i int, use func()) {
		data.Cells = data.Cells[:0]
		set(&data, i, 1)
		use()
		set(&data, i, 0)
	}
	// A block takes about 100 MB, or 8 columns on a large mesh.
	unknowns := s.Matrix.Unknowns()
	width := min(max(12<<20/(unknowns+1)/8*8, 8), 48)
	for lo := 0; lo < n; lo += width {
		var block *mat.Dense
		count := min(width, n-lo)
		if unknowns > 0 {
			block = mat.NewDense(unknowns, count, nil)
			for j := 0; j < count && err == nil; j++ {
				with(lo+j, func() {
					var rhs []float64
					rhs, err = s.Condense(ctx, data)
					block.SetCol(j, rhs)
				})
			}
			if err == nil {
				block, _, err = factored.SolveMany(ctx, block)
			}
			if err != nil {
				return nil, err
			}
		}
		x := make([]float64, unknowns)
		for j := range count {
			if block != nil {
				mat.Col(x, j, block)
			}
			with(lo+j, func() { fluxes.SetCol(lo+j, s.Flux(data, x, m.unknown)) })
		}
		progress(float64(lo+count) / float64(n))
	}
	return fluxes, nil
}

// fluxTable returns the flux on the unknown boundary for each column of gains, and
// last for the level.
func (m *Model) fluxTable(ctx context.Context) (*mat.Dense, error) {
	var cells []int
	for _, face := range m.unknown {
		cell, _ := m.system.Space.Mesh().FaceCells(face)
		cells = append(cells, cell)
	}
	slices.Sort(cells)
	cells = slices.Compact(cells)
	trace := make([]float64, len(m.centre))
	return m.unknownFluxes(ctx, len(m.probes)+1, func(d *scheme.Data, i int, present float64) {
		if clear(trace); i < len(m.probes) {
			mat.Col(trace, i, m.gains)
		} else {
			copy(trace, m.level)
		}
		floats.Scale(present, trace)
		m.setUnknown(d.Value, trace)
		d.Cells = append(d.Cells, cells...)
	}, func(float64) {})
}
