package inverse

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/internal/scheme"
	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/weakfem"
)

// Reconstruction is the result for one frame. It is safe for concurrent use.
type Reconstruction struct {
	// Value is u on the unknown boundary.
	Value *weakfem.Trace
	// Alpha weighs the penalty against the square of the misfit. It has no unit.
	Alpha float64
	// AtLimit says that the rule chose an end of the curve, so that α is no true optimum.
	AtLimit bool
	Curve   Curve
	// Misfit is the root mean square of the readings less Predicted, over the live
	// sensors, each weighted by the inverse of its noise.
	Misfit float64
	// Noise is the same mean of the readings' errors: as given, or else estimated.
	Noise float64
	// Predicted is what each sensor, dead or alive, reads in this reconstruction.
	Predicted []float64
	// Warnings say what is doubtful, and what to do.
	Warnings []string

	model    *Model
	spectrum *spectrum
	weights  []float64
	fitted   *mat.Dense
	field    lazy[*weakfem.Function]
}

// Reconstruct finds the unknown boundary's values from a reading of each sensor. A
// NaN marks a dead sensor, which is left out. The first frame with a new set of live
// sensors costs an eigendecomposition of that size.
func (m *Model) Reconstruct(ctx context.Context, readings []float64, opts ...Option) (*Reconstruction, error) {
	c, err := m.config.with(opts, m.sensors)
	if err != nil {
		return nil, err
	}
	if c.rule == Discrepancy && c.alpha == 0 && len(c.noise) == 0 {
		return nil, fmt.Errorf("%w: the rule Discrepancy needs WithNoise", ErrOption)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r := &Reconstruction{model: m, Warnings: slices.Clone(m.warnings)}
	data, err := r.weigh(readings, c.noise)
	if err != nil {
		return nil, err
	}
	if r.spectrum, err = m.spectrum(r.weights); err != nil {
		return nil, err
	}
	var amplitudes mat.VecDense
	amplitudes.MulVec(r.spectrum.modes.T(), data.ColView(0))
	r.choose(c, amplitudes.RawVector().Data)

	r.fitted = m.fit(r.spectrum, r.Alpha, data)
	r.Predicted = expand(m.kernel, m.levelReadings, r.fitted).RawMatrix().Data[:m.sensors]
	floats.Add(r.Predicted, m.base[:m.sensors])
	if r.Value, err = r.trace(m.centre, m.gains, m.level); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Reconstruction) trace(base []float64, table *mat.Dense, level []float64) (*weakfem.Trace, error) {
	values := expand(table, level, r.fitted).RawMatrix().Data
	floats.Add(values, base)
	return r.model.Space().NewTrace(r.model.unknown, values)
}

// weigh sets the weights, whose squares sum to 1, and the noise if it is given. It
// returns the readings less base.
func (r *Reconstruction) weigh(readings, noise []float64) (*mat.Dense, error) {
	m := r.model
	if len(readings) != m.sensors {
		return nil, fmt.Errorf("%w: there are %d for %d sensors", ErrReadings, len(readings), m.sensors)
	}
	data, live := slices.Concat(readings, m.patchReadings), 0
	r.weights = make([]float64, len(data))
	least, mean := 1.0, 1.0
	if len(noise) > 0 {
		least, mean = slices.Min(noise), floats.Sum(noise)/float64(len(noise))
	}
	for i, v := range data {
		switch {
		case math.IsNaN(v):
			data[i] = 0
			continue
		case math.Abs(v) > 1e150:
			return nil, fmt.Errorf("%w: that of sensor %d is %v; for a dead sensor give NaN", ErrReadings, i, v)
		case i >= m.sensors:
			r.weights[i] = math.Sqrt(m.patchShares[i-m.sensors]) * least / mean
		case len(noise) > 1:
			r.weights[i] = least / noise[i]
		default:
			r.weights[i] = 1
		}
		if data[i] -= m.base[i]; r.weights[i] > 0 {
			live++
		}
	}
	if live < leastSensors {
		return nil, fmt.Errorf("%w: %d sensors are alive, and at least %d are needed", ErrReadings, live, leastSensors)
	}
	length := floats.Norm(r.weights, 2)
	if floats.Scale(1/length, r.weights); len(noise) > 0 {
		r.Noise = least * math.Sqrt(float64(live)) / length
	}
	return mat.NewDense(len(data), 1, data), nil
}

// boldest is how many times below the α of Safe another rule may go without a warning.
const boldest = 100

func (r *Reconstruction) choose(c config, amplitudes []float64) {
	s := r.spectrum
	if r.Curve, r.Alpha = s.curve(amplitudes), c.alpha; c.alpha == 0 {
		i := r.Curve.choose(c.rule, r.Noise, s.live)
		r.Alpha, r.AtLimit = r.Curve.Alpha[i], i == 0 || i == len(r.Curve.Alpha)-1
		if i == 0 {
			r.Warnings = append(r.Warnings, "α fell on the lower end of its range, so the result is hardly regularised. That is right for exact "+
				"readings. For noisy ones add sensors, or give their noise and use the rule Discrepancy, or fix α.")
		} else if r.AtLimit {
			r.Warnings = append(r.Warnings, "α fell on the upper end of its range: the readings show no variation on the unknown boundary "+
				"beyond their noise. If you expect some, check the sensors' order and positions.")
		} else if ratio := r.Curve.Alpha[r.Curve.choose(Safe, r.Noise, s.live)] / r.Alpha; ratio > boldest {
			r.Warnings = append(r.Warnings, fmt.Sprintf("α is %.0e times below that of the rule Safe, so the result may be mostly "+
				"amplified noise. Compare the two, and check the noise level if you gave one.", ratio))
		}
	}
	at := s.score(amplitudes, r.Alpha)
	if r.Misfit = at.misfit; r.Noise == 0 {
		r.Noise = at.misfit * math.Sqrt(float64(s.live)/at.freedom)
	} else if r.Misfit > 3*r.Noise {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The misfit is %.2g times the given noise, so the uncertainty is too small. "+
			"Check the noise level, the coefficient and the boundary conditions, or refine the mesh.", r.Misfit/r.Noise))
	}
}

// At returns what a sensor at x would read, or 0 and false if x is outside the mesh
// by more than the snap distance. On the unknown boundary that takes no solve;
// elsewhere the first call computes [Reconstruction.Field], and false also means that it failed.
func (r *Reconstruction) At(x mesh.Point) (value float64, inside bool) {
	m := r.model
	p, failure := m.place(x)
	if failure != nil {
		return 0, false
	}
	for _, t := range p {
		if at, direct := slices.BinarySearch(m.unknown, t.face); direct {
			value += floats.Dot(t.weights, r.Value.Coefficients()[at*len(t.weights):][:len(t.weights)])
			continue
		}
		field, err := r.Field(context.Background())
		if err != nil {
			return 0, false
		}
		value += probe{t}.apply(m.system.Space, field.Coefficients())
	}
	return value, true
}

// Field returns u in the whole domain. The first call takes a sparse solve.
func (r *Reconstruction) Field(ctx context.Context) (*weakfem.Function, error) {
	m := r.model
	return r.field.get(func() (*weakfem.Function, error) {
		factored, err := m.system.Prepare(ctx, true)
		if err != nil {
			return nil, err
		}
		data := scheme.Data{Load: m.system.Data.Load, Value: slices.Clone(m.system.Data.Value)}
		m.setUnknown(data.Value, r.Value.Coefficients())
		solution, _, err := m.system.Solve(ctx, factored, data)
		if err != nil {
			return nil, err
		}
		return m.Space().NewFunction(solution.U)
	})
}

// Flux returns a∇u·n, outward, on the unknown boundary. The first call on a model
// takes about as long as [New]; after it no frame needs a sparse solve.
func (r *Reconstruction) Flux(ctx context.Context) (*weakfem.Trace, error) {
	m := r.model
	table, err := m.fluxes.get(func() (*mat.Dense, error) { return m.fluxTable(ctx) })
	if err != nil {
		return nil, err
	}
	return r.trace(m.baseFlux, table.Slice(0, len(m.centre), 0, len(m.probes)).(*mat.Dense), mat.Col(nil, len(m.probes), table))
}

// Uncertainty returns the standard deviation of Value at each point.
//
// It is that of the posterior when the readings' errors are independent and normal
// with the level Noise, and the true values are as rough as the penalty and α
// imply. So it covers both amplified noise and detail that the sensors cannot see.
// It does not cover errors of the model: the geometry, the coefficient, the known
// data or the mesh. It comes from 256 seeded draws, so it is itself good to about 5%.
func (r *Reconstruction) Uncertainty() (*weakfem.Trace, error) {
	m, random := r.model, rand.New(rand.NewPCG(3, 4))
	// In units of the prior's deviation, Noise/√(α·live), a reading's error is √α/weight.
	readings, normals := mat.DenseCopyOf(m.sampleReadings), make([]float64, draws)
	for i, weight := range r.weights {
		if fillNormal(normals, random); weight > 0 {
			floats.AddScaled(readings.RawRowView(i), math.Sqrt(r.Alpha)/weight, normals)
		}
	}
	misses := expand(m.gains, m.level, m.fit(r.spectrum, r.Alpha, readings))
	misses.Sub(misses, m.samples)

	l := element.Local{Space: m.system.Space}
	size, unit := l.FaceLen(), r.Noise/math.Sqrt(r.Alpha*float64(r.spectrum.live)*draws)
	deviations := make([]float64, len(m.centre))
	for i, face := range m.unknown {
		rule := l.FaceRule(face, 2*l.Degree())
		for q, weight := range rule.Weights {
			clear(normals)
			basis := rule.Values(l.FaceBasis(face), q, size)
			for j, v := range basis {
				floats.AddScaled(normals, v, misses.RawRowView(i*size+j))
			}
			floats.AddScaled(deviations[i*size:][:size], weight*unit*floats.Norm(normals, 2), basis)
		}
	}
	return m.Space().NewTrace(m.unknown, deviations)
}
