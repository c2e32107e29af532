// Package inverse finds the values on a hidden boundary from noisy sensors.
//
// The trace x on the unknown boundary is the parameter of a well-posed PDWG
// problem. [New] factorises that once, and finds how each sensor responds to x.
// [Model.Reconstruct] then minimises
//
//	misfit(x)² + α·penalty(x)
//
// for a frame of readings, with α chosen from the readings themselves. That takes
// no sparse solve. Memory grows with the unknown boundary times the sensors.
//
// The source, the fluxes and the values on Dirichlet parts are taken as exact. A
// boundary without a condition is unknown, not insulated: a surface that carries
// sensors usually needs a pdwg.Neumann condition.
package inverse

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/internal/scheme"
	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/pdwg"
	"github.com/cauchy/cauchy/weakfem"
)

// Responses is the phase that follows those of pdwg in a progress report: the
// solves that relate the sensors to the unknown boundary.
const Responses pdwg.Phase = "sensor responses"

const (
	leastSensors = 3
	// mostSensors bounds the dense eigenproblem, whose time is cubic.
	mostSensors = 4096
)

// Model relates a problem's unknown boundary to its sensors. It is safe for concurrent use.
type Model struct {
	config   config
	system   *scheme.Parts
	finder   *element.Finder
	unknown  []int
	warnings []string

	// The probes are the user's sensors, then the patches of Cauchy data.
	probes                     []probe
	sensors                    int
	patchReadings, patchShares []float64

	// With Z the response of the probes, and x = centre + c·level + gains·w, the
	// probes read base + c·levelReadings + kernel·w.
	centre, level       []float64
	base, levelReadings []float64
	baseFlux            []float64
	gains               *mat.Dense // R⁻¹Zᵀ
	kernel              *mat.Dense // Z·R⁻¹Zᵀ
	// samples are draws of x from the prior, and sampleReadings their responses.
	samples, sampleReadings *mat.Dense

	lock    sync.Mutex
	spectra map[string]func() (*spectrum, error)
	fluxes  lazy[*mat.Dense]
}

// New builds the model. The boundary that p leaves without any condition is the
// unknown. Sensors measure u, and lie anywhere inside or on the boundary, or up to
// [WithSnapDistance] outside; there are at most 4,096.
//
// Where p gives both value and flux, the value counts as a noisy measurement in
// every frame: up to 256 means over patches join the sensors.
func New(ctx context.Context, p pdwg.Problem, sensors []mesh.Point, opts ...Option) (*Model, error) {
	c, err := config{snap: -1}.with(opts, len(sensors))
	if err != nil {
		return nil, err
	}
	c.built = true
	boundary, err := p.Boundary()
	if err != nil {
		return nil, err
	}
	if len(boundary.Unknown) == 0 {
		return nil, fmt.Errorf("%w: every boundary face has a condition; leave the unknown part without one", ErrSetup)
	}
	if len(sensors) > mostSensors || len(sensors) < leastSensors && len(boundary.Cauchy) == 0 {
		return nil, fmt.Errorf("%w: there are %d sensors, and there must be %d to %d", ErrSetup, len(sensors), leastSensors, mostSensors)
	}
	posed := p
	posed.Dirichlet = []pdwg.Dirichlet{{On: mesh.Indices(slices.Concat(boundary.Dirichlet, boundary.Unknown)...)}}
	system, err := posed.Assemble(ctx, c.solver...)
	if err != nil {
		return nil, err
	}
	m := &Model{config: c, system: (*scheme.State)(system).Parts(), unknown: boundary.Unknown, sensors: len(sensors)}
	if err := m.setValues(p); err != nil {
		return nil, err
	}
	m.finder = element.NewFinder(p.Mesh, m.system.Boundary)
	for i, x := range sensors {
		probe, failure := m.place(x)
		if failure != nil {
			failure.Sensor = i
			return nil, failure
		}
		m.probes = append(m.probes, probe)
	}
	m.addPatches(boundary.Cauchy)
	m.checkSensors()
	if err := m.build(ctx, system, boundary.Dirichlet); err != nil {
		if closing := m.Close(); closing != nil {
			err = errors.Join(err, closing)
		}
		return nil, err
	}
	return m, nil
}

// setValues projects the Dirichlet data. The system ignores those on Cauchy faces.
func (m *Model) setValues(p pdwg.Problem) error {
	l := element.Local{Space: m.system.Space}
	for i, condition := range p.Dirichlet {
		faces, err := p.Mesh.BoundaryFaces(condition.On)
		for f := 0; err == nil && f < len(faces); f++ {
			err = l.ProjectFace(m.system.Data.Value, faces[f], condition.Value)
		}
		if err != nil {
			return &pdwg.FieldError{Field: fmt.Sprintf("Dirichlet[%d].Value", i), Err: err}
		}
	}
	return nil
}

func (m *Model) build(ctx context.Context, system *pdwg.System, known []int) error {
	prior, err := m.newPrior(ctx, known)
	if err != nil {
		return err
	}
	m.centre, m.level = prior.centre, prior.level
	m.setUnknown(m.system.Data.Value, m.centre)
	solution, err := system.Solve(ctx)
	if err != nil {
		return err
	}
	flux, err := solution.Flux(mesh.Indices(m.unknown...))
	if err != nil {
		return err
	}
	m.warnings, m.baseFlux = append(m.warnings, solution.Quality.Warnings...), flux.Coefficients()
	for _, p := range m.probes {
		m.base = append(m.base, p.apply(m.system.Space, solution.U.Coefficients()))
	}
	responses, err := m.responses(ctx)
	if err != nil {
		return err
	}
	m.levelReadings = prior.removeLevel(responses)
	prior.removeLevel(prior.noise)
	if m.gains, _, err = prior.factors.SolveMany(ctx, responses); err != nil {
		return err
	}
	if m.samples, _, err = prior.factors.SolveMany(ctx, prior.noise); err != nil {
		return err
	}
	m.kernel, m.sampleReadings = new(mat.Dense), new(mat.Dense)
	m.kernel.Mul(responses.T(), m.gains)
	m.sampleReadings.Mul(responses.T(), m.samples)
	return nil
}

// setUnknown writes a trace on the unknown boundary into a weak function.
func (m *Model) setUnknown(v, trace []float64) {
	for i, face := range m.unknown {
		copy(m.system.Space.OfFace(v, face), trace[i*m.system.Space.FaceLen():])
	}
}

// Space returns the space of the reconstructed fields.
func (m *Model) Space() *weakfem.Space { return (*weakfem.Space)(m.system.Space) }

// Close releases the factorisation at once; a later call that needs it makes a new
// one. Only a back end outside Go needs it.
func (m *Model) Close() error { return m.system.Close() }

// lazy is a value that is computed once. Unlike with sync.OnceValues, a failure
// such as a cancellation is not kept.
type lazy[T any] struct {
	lock  sync.Mutex
	value T
	known bool
}

func (l *lazy[T]) get(compute func() (T, error)) (_ T, err error) {
	l.lock.Lock()
	defer l.lock.Unlock()
	if !l.known {
		l.value, err = compute()
		l.known = err == nil
	}
	return l.value, err
}
