package scheme

import (
	"context"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/cauchy/cauchy/solver"
	"github.com/cauchy/cauchy/weakfem"
)

// State is what stands behind a pdwg.System. Its one field is private, so that
// it does not become part of that type's API.
type State struct{ parts *Parts }

// Parts are a system with its data and, once it is needed, its factorisation.
type Parts struct {
	*System
	Data        Data
	Coefficient weakfem.Coefficient
	Conditions  weakfem.Boundary
	Options     []solver.Option
	// Progress takes a pdwg.Phase.
	Progress     func(phase string, done float64)
	AssemblyTime time.Duration

	// turn is a lock that a context can give up on.
	turn     chan struct{}
	analysis *solver.Analysis
	factored Factored
}

// Factored is a factorisation and what it took.
type Factored struct {
	*solver.Factorization // nil if there are no unknowns
	Cost                  solver.Cost
	AnalysisTime, Time    time.Duration
	// KernelInU is the largest length of the u part of a unit kernel vector.
	KernelLen int
	KernelInU float64
}

// The values of pdwg.Phase that are reported here.
const (
	PhaseAnalysis      = "analysis"
	PhaseFactorization = "factorisation"
)

// NewState takes over p.
func NewState(p *Parts) *State {
	p.turn = make(chan struct{}, 1)
	return &State{p}
}

// Parts returns the content.
func (s *State) Parts() *Parts { return s.parts }

// Prepare analyses the matrix, and factorises it too if asked, unless that is done.
func (p *Parts) Prepare(ctx context.Context, factorize bool) (Factored, error) {
	select {
	case p.turn <- struct{}{}:
		defer func() { <-p.turn }()
	case <-ctx.Done():
		return Factored{}, ctx.Err()
	}
	if p.Matrix.Unknowns() == 0 {
		return Factored{}, nil
	}
	if p.analysis == nil {
		start := time.Now()
		p.Progress(PhaseAnalysis, 0)
		options := append([]solver.Option{solver.WithProgress(func(done float64) { p.Progress(PhaseFactorization, done) })}, p.Options...)
		analysis, err := solver.Analyze(ctx, p.Matrix, options...)
		if err != nil {
			return Factored{}, err
		}
		p.analysis, p.factored.Cost, p.factored.AnalysisTime = analysis, analysis.Cost(), time.Since(start)
		p.Progress(PhaseAnalysis, 1)
	}
	if factorize && p.factored.Factorization == nil {
		start := time.Now()
		p.Progress(PhaseFactorization, 0)
		factorization, err := p.analysis.Factorize(ctx, p.Matrix)
		if err != nil {
			return Factored{}, err
		}
		kernel := factorization.Kernel()
		p.factored.KernelLen, p.factored.KernelInU = len(kernel), p.largestU(kernel)
		p.factored.Factorization, p.factored.Time = factorization, time.Since(start)
	}
	return p.factored, nil
}

func (s *System) largestU(vectors [][]float64) (largest float64) {
	for _, v := range vectors {
		var square float64
		for face := range s.Free {
			if u, _ := s.Unknowns(face); u >= 0 {
				square += floats.Dot(v[u:][:s.Space.FaceLen()], v[u:][:s.Space.FaceLen()])
			}
		}
		largest = max(largest, math.Sqrt(square))
	}
	return largest
}

// Close releases the factorisation.
func (p *Parts) Close() error {
	p.turn <- struct{}{}
	defer func() { <-p.turn }()
	factorization := p.factored.Factorization
	if p.factored.Factorization = nil; factorization == nil {
		return nil
	}
	return factorization.Close()
}

// Solve returns the whole solution for some data.
func (p *Parts) Solve(ctx context.Context, f Factored, d Data) (solution Solution, quality solver.Quality, err error) {
	x, err := p.Condense(ctx, d)
	if err == nil && f.Factorization != nil {
		x, quality, err = f.Solve(ctx, x)
	}
	if err == nil {
		solution, err = p.Expand(ctx, d, x)
	}
	return solution, quality, err
}
