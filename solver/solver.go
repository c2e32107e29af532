// Package solver solves sparse symmetric systems A·x = b, indefinite and
// singular ones included. It knows nothing of meshes.
//
// There are three steps. [Analyze] orders the unknowns by nested dissection and
// predicts the cost. [Analysis.Factorize] scales the matrix, computes a
// multifrontal LDLᵀ with 1×1 and 2×2 pivots, estimates the condition and finds
// the kernel. [Factorization.Solve] solves with iterative refinement.
// [Factorize] takes the first two steps at once.
//
// Results are the same bit for bit from run to run and for any number of
// workers. They can differ in the last digits between kinds of processor.
package solver

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/cauchy/cauchy/internal/blocks"
	"github.com/cauchy/cauchy/internal/parallel"
)

// Matrix is a sparse symmetric matrix with both triangles stored, such as a
// *sparse.CSR of github.com/james-bowman/sparse. Entries may come in any order,
// and duplicates are summed. Consecutive rows with one pattern are treated as a
// block, which is faster.
type Matrix interface {
	mat.Matrix
	mat.NonZeroDoer
}

var (
	// ErrMatrix is wrapped by errors about a malformed, unsymmetric or non-finite matrix.
	ErrMatrix = errors.New("invalid matrix")
	// ErrRightHandSide is wrapped by errors about a right-hand side of the wrong size or with NaN or infinity.
	ErrRightHandSide = errors.New("invalid right-hand side")
	// ErrBreakdown is wrapped by errors about a factorisation that overflowed or does not solve the system.
	ErrBreakdown = errors.New("numerical breakdown")
	// ErrClosed is returned by a [Factorization] that has been closed.
	ErrClosed = errors.New("the factorisation is closed")
)

// MemoryError says that a factorisation needs more than [WithMemoryLimit] allows.
type MemoryError struct {
	Needed, Limit int64 // in bytes
}

// Error gives both sizes.
func (e *MemoryError) Error() string {
	return fmt.Sprintf("the factorisation needs %.4g MB, and the limit is %.4g MB: raise the limit or make the problem smaller",
		float64(e.Needed)/1e6, float64(e.Limit)/1e6)
}

// Option changes a default.
type Option func(*config)

type config struct {
	Settings
	backend         Backend
	kernelTolerance float64
}

// WithWorkers limits the number of goroutines that compute. The default, and the
// meaning of n < 1, is GOMAXPROCS.
func WithWorkers(n int) Option { return func(c *config) { c.Workers = n } }

// WithMemoryLimit makes a factorisation that would need more bytes fail with a
// [MemoryError] before it allocates them. The default, 0, is no limit.
func WithMemoryLimit(bytes int64) Option { return func(c *config) { c.MemoryLimit = bytes } }

// WithProgress reports the fraction of the factorisation that is done. Calls
// never overlap, but may come from any goroutine.
func WithProgress(report func(done float64)) Option { return func(c *config) { c.Progress = report } }

// WithBackend replaces the built-in factorisation. Nil restores it.
func WithBackend(b Backend) Option { return func(c *config) { c.backend = b } }

// WithKernelTolerance sets which vectors count as kernel: those with
// ‖Â·v‖ ≤ tolerance·‖Â‖·‖v‖, where Â is the scaled matrix. The default is 1e-14, and the most 1e-3.
// With 0 no kernel is sought, and a singular matrix shows only in the condition.
func WithKernelTolerance(tolerance float64) Option {
	return func(c *config) { c.kernelTolerance = min(tolerance, 1e-3) }
}

// Analysis is the part of a factorisation that depends on the pattern alone. It
// is safe for concurrent use.
type Analysis struct {
	config
	pattern blocks.Matrix
	plan    Plan
}

// Analyze orders the unknowns and predicts the cost of a factorisation. The
// options hold for the later steps too.
func Analyze(ctx context.Context, a Matrix, opts ...Option) (*Analysis, error) {
	matrix, err := check(a)
	if err != nil {
		return nil, err
	}
	c := config{kernelTolerance: 1e-14}
	for _, option := range opts {
		if option != nil {
			option(&c)
		}
	}
	c.Singular = c.kernelTolerance > 0
	if c.Workers = parallel.Workers(c.Workers); c.backend == nil {
		c.backend = multifrontal{}
	}
	plan, err := c.backend.Analyze(ctx, matrix, c.Settings)
	if err != nil {
		return nil, err
	}
	return &Analysis{c, blocks.Matrix{First: matrix.First, Start: matrix.Start, Adjacent: matrix.Adjacent}, plan}, nil
}

func check(a Matrix) (*blocks.Matrix, error) {
	matrix, err := blocks.From(a)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrMatrix, err)
	}
	return matrix, nil
}

// Cost predicts what [Analysis.Factorize] takes.
func (an *Analysis) Cost() Cost { return an.plan.Cost() }

// Factorize factorises a matrix that stores the same entries as the one that was
// analysed, with any values. The result keeps a copy of them.
func (an *Analysis) Factorize(ctx context.Context, a Matrix) (*Factorization, error) {
	matrix, err := check(a)
	if err != nil {
		return nil, err
	}
	if !matrix.SamePattern(&an.pattern) {
		return nil, fmt.Errorf("%w: its pattern is not the one that was analysed", ErrMatrix)
	}
	if needed := an.Cost().Bytes; an.MemoryLimit > 0 && needed > an.MemoryLimit {
		return nil, &MemoryError{needed, an.MemoryLimit}
	}
	f := &Factorization{workers: an.Workers}
	if f.matrix, f.norm, err = matrix.Equilibrate(ctx, an.Workers); err != nil {
		return nil, err
	}
	if f.factors, err = an.plan.Factorize(ctx, f.matrix); err != nil {
		return nil, err
	}
	if err := f.examine(ctx, an.kernelTolerance); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	if an.Progress != nil {
		an.Progress(1)
	}
	return f, nil
}

// Factorize is [Analyze] followed by [Analysis.Factorize].
func Factorize(ctx context.Context, a Matrix, opts ...Option) (*Factorization, error) {
	matrix, err := check(a)
	if err != nil {
		return nil, err
	}
	analysis, err := Analyze(ctx, matrix, opts...)
	if err != nil {
		return nil, err
	}
	return analysis.Factorize(ctx, matrix)
}
