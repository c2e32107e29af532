package solver

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	largestKernel = 512
	// suspicion is how far above the tolerance an estimate still starts a search:
	// the factors belong to a matrix that is some round-offs away.
	suspicion = 100
)

// examine estimates the condition and finds the kernel. Pivots cannot tell a
// kernel reliably, so both come from inverse iteration with the factors.
func (f *Factorization) examine(ctx context.Context, tolerance float64) error {
	random := rand.New(rand.NewPCG(1, 1))
	n := f.matrix.Unknowns()
	for width := 8; ; width = min(2*width, batch) {
		if len(f.scaledKernel) == n {
			f.condition = 1
			break
		}
		if err := f.estimateCondition(ctx, random); err != nil {
			return err
		}
		known := len(f.scaledKernel)
		if !(f.condition*tolerance*suspicion >= 1) || known >= largestKernel {
			break
		}
		if err := f.searchKernel(ctx, randomVectors(random, n, min(width, n-known, largestKernel-known)), tolerance); err != nil {
			return err
		}
		if len(f.scaledKernel) == known {
			break
		}
	}
	for _, v := range f.scaledKernel {
		f.kernel = f.kernel.extend(scaled(v, f.matrix.Scale))
	}
	return nil
}

func randomVectors(random *rand.Rand, rows, count int) vectors {
	v := newVectors(rows, count)
	for i := range v.data {
		v.data[i] = 2*random.Float64() - 1
	}
	return v
}

// estimateCondition takes ‖Â⁻¹‖₂ from the second step of inverse iteration.
func (f *Factorization) estimateCondition(ctx context.Context, random *rand.Rand) error {
	v := randomVectors(random, f.matrix.Unknowns(), 1)
	var length float64
	for range 2 {
		if err := f.invert(ctx, v); err != nil {
			return err
		}
		if length = floats.Norm(v.data, 2); !(length <= math.MaxFloat64) {
			return fmt.Errorf("%w: solving with the factors overflows", ErrBreakdown)
		}
		if length == 0 {
			break
		}
		floats.Scale(1/length, v.data)
	}
	f.condition = max(1, f.norm*length)
	return nil
}

// searchKernel adds the kernel vectors that subspace iteration finds from v.
func (f *Factorization) searchKernel(ctx context.Context, v vectors, tolerance float64) error {
	var space basis
	for range 2 {
		if err := f.invert(ctx, v); err != nil {
			return err
		}
		if space = v.orthonormalize(); len(space) == 0 {
			return nil
		}
		v = space.vectors()
	}
	// A step of refinement moves the space from the factors' kernel to the matrix's.
	image := newVectors(v.rows(), v.count)
	f.matrix.Residual(image.data, nil, v.data, v.count, f.workers)
	image.remove(space)
	if err := f.invert(ctx, image); err != nil {
		return err
	}
	image.remove(space)
	for j, size := range image.largest() {
		// A large correction means that the kernel reaches beyond the space, and is no help.
		if size < 1e-4 {
			floats.Add(space[j], image.column(j))
		}
	}
	v = space.vectors().orthonormalize().vectors()
	image = newVectors(v.rows(), v.count)
	f.matrix.Residual(image.data, nil, v.data, v.count, f.workers)
	var svd mat.SVD
	if !svd.Factorize(image.dense(), mat.SVDThinV) {
		return fmt.Errorf("%w: the search for the kernel does not converge", ErrBreakdown)
	}
	var directions mat.Dense
	svd.VTo(&directions)
	image.dense().Mul(v.dense(), &directions)
	for j, value := range svd.Values(nil) {
		if value <= tolerance*f.norm {
			f.scaledKernel = f.scaledKernel.extend(image.column(j))
		}
	}
	return ctx.Err()
}
