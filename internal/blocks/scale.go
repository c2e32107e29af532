package blocks

import (
	"context"
	"math"
	"slices"

	"github.com/cauchy/cauchy/internal/parallel"
)

const (
	// dominantSum is the largest row sum at which scaling by the diagonal is good enough.
	dominantSum  = 128
	balanceSteps = 30
	evenRange    = 8
)

// Equilibrate returns a view of the matrix whose rows are of size about 1, and
// its largest row sum. The factors are powers of two, so no digit changes.
func (a *Matrix) Equilibrate(ctx context.Context, workers int) (scaled *Matrix, norm float64, err error) {
	view := *a
	view.Scale = make([]float64, a.Unknowns())
	sums := make([]float64, a.Unknowns())
	if view.scaleByDiagonal(workers) {
		if err := view.rowSums(ctx, workers, sums); err != nil {
			return nil, 0, err
		}
		if norm = slices.Max(sums); norm <= dominantSum {
			return &view, norm, nil
		}
	}
	// The symmetric Sinkhorn–Knopp iteration, from a start that cannot overflow.
	view.scaleByLargest()
	even, balanced := slices.Max(view.Scale) <= evenRange*slices.Min(view.Scale), false
	for step := 0; step < balanceSteps && !balanced; step++ {
		if err := view.rowSums(ctx, workers, sums); err != nil {
			return nil, 0, err
		}
		balanced = true
		for i, sum := range sums {
			if sum > 0 {
				view.Scale[i] = min(view.Scale[i]/math.Sqrt(sum), 0x1p1000)
				balanced = balanced && sum > 0.8 && sum < 1.25
			}
		}
	}
	// On a structurally singular matrix the factors drift apart without end, which
	// costs the kernel digits. Rows that were of one size are better left so.
	if !balanced && even {
		view.scaleByLargest()
	}
	for i, s := range view.Scale {
		view.Scale[i] = powerOfTwo(s)
	}
	err = view.rowSums(ctx, workers, sums)
	return &view, max(1, slices.Max(sums)), err
}

// powerOfTwo returns the power of two that is nearest to a positive x.
func powerOfTwo(x float64) float64 {
	return math.Float64frombits(math.Float64bits(x*math.Sqrt2) &^ (1<<52 - 1))
}

func (a *Matrix) scaleByDiagonal(workers int) (ok bool) {
	parallel.Each(workers, a.Blocks(), Chunk, func(_, lo, hi int) {
		for b := lo; b < hi; b++ {
			values, width := a.Rows(b)
			at := a.Column(b, b)
			for i := range a.Size(b) {
				if v := math.Abs(values[i*width+at+i]); v > 0 {
					a.Scale[int(a.First[b])+i] = powerOfTwo(1 / math.Sqrt(v))
				}
			}
		}
	})
	return !slices.Contains(a.Scale, 0)
}

func (a *Matrix) scaleByLargest() {
	for b := range a.Blocks() {
		values, width := a.Rows(b)
		for i := range a.Size(b) {
			largest := largestMagnitude(values[i*width:][:width])
			if largest == 0 {
				largest = 1
			}
			a.Scale[int(a.First[b])+i] = 1 / math.Sqrt(largest)
		}
	}
}

func largestMagnitude(values []float64) (largest float64) {
	for _, v := range values {
		if math.Abs(v) > largest {
			largest = math.Abs(v)
		}
	}
	return largest
}

func (a *Matrix) rowSums(ctx context.Context, workers int, sums []float64) error {
	return parallel.For(ctx, workers, a.Blocks(), Chunk, func(_, lo, hi int) error {
		values := a.Values[a.Offset[lo]:]
		for b := lo; b < hi; b++ {
			for i := a.First[b]; i < a.First[b+1]; i++ {
				var sum float64
				for _, other := range a.Neighbours(b) {
					scales := a.Scale[a.First[other]:a.First[other+1]]
					for j, v := range values[:len(scales)] {
						sum += math.Abs(v) * scales[j]
					}
					values = values[len(scales):]
				}
				sums[i] = sum * a.Scale[i]
			}
		}
		return nil
	})
}
