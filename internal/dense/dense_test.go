package dense

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// integers makes data on which every order of summation gives the same bits.
func integers(n int) []float64 {
	s := make([]float64, n)
	for i := range s {
		s[i] = float64(rand.New(rand.NewPCG(uint64(n), uint64(i))).IntN(41) - 20)
	}
	return s
}

func (f family) String() string { return [...]string{"plain", "AVX2", "AVX512", "NEON"}[f] }

func eachFamily(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	defer func(f family) { active = f }(active)
	for _, active = range supported() {
		t.Run(active.String(), test)
	}
}

func TestMulSub(t *testing.T) {
	eachFamily(t, func(t *testing.T) {
		for m := range 51 {
			for n := range 18 {
				k, ld := 1+(m+n)%7, m+3
				a := integers(ld * k)
				for _, b := range []Operand{{integers(k*n + 1), 1, k}, {integers(k * (n + 2)), n + 2, 1}} {
					got, plain, want := integers(ld*n+5), integers(ld*n+5), integers(ld*n+5)
					for i := range m * n * k {
						row, column, l := i%m, i/m%n, i/m/n
						want[column*ld+row] -= a[l*ld+row] * b.Data[l*b.Down+column*b.Across]
					}
					MulSub(m, n, k, a, ld, b, got, ld)
					tilePlain(m, n, k, a, ld, b.Data, b.Down, b.Across, plain, ld)
					require.Equal(t, want, plain, "plain, m=%d n=%d", m, n)
					require.Equal(t, plain, got, "m=%d n=%d", m, n)
				}
			}
		}
	})
}

func TestPackedProductMatchesThePlainOne(t *testing.T) {
	eachFamily(t, func(t *testing.T) {
		const height, k = 2 * TileMultiple, 5
		rows, columns := Tile()
		a, b, packed := integers(height*k), integers(columns*k), make([]float64, height*k)
		Pack(packed, rows, height, k, a, height)
		for skip := range height - 3 {
			m, n := height-skip-skip%3, 1+skip%columns
			got, want := integers(height*n), integers(height*n)
			tilePlain(m, n, k, a[skip:], height, b, columns, 1, want, height)
			MulSubPacked(m, n, k, packed, skip, b, got, height)
			require.Equal(t, want, got)
		}
	})
}

func TestVectorKernelsMatchPlainGo(t *testing.T) {
	eachFamily(t, func(t *testing.T) {
		for m := range 80 {
			k, src := m%5, integers(m)
			got, want := integers(m+9), integers(m+9)
			a, x := integers((m+1)*k), integers(k)
			require.Equal(t, residualPlain(want[:m], src, a, m+1, x), Residual(got[:m], src, a, m+1, x))
			require.Equal(t, want, got)

			tall := integers((m + 1) * (m % 10))
			subDotsPlain(want[:m%10], tall, m+1, src)
			SubDots(got[:m%10], tall, m+1, src)
			require.Equal(t, want, got)

			scalePlain(want[:m], -3, src)
			Scale(got[:m], -3, src)
			require.Equal(t, want, got)

			for _, width := range []int{4, 8, 12, 24} {
				want = integers(3 * (m + width))
				got = slices.Clone(want)
				scatterPlain(want[width:], 3*width, width, src)
				PackColumn(got, width, 3, 1, src)
				require.Equal(t, want, got)
			}

			runs := []Run{{1, int32(k + 1)}, {7, int32(m + 1)}, {int32(m + 10), 3}}
			got, want, src = integers(m+20), integers(m+20), integers(m+5)
			addRunsPlain(want, src, runs, k)
			AddRuns(got, src, runs, k)
			require.Equal(t, want, got)
		}
	})
}

// BenchmarkTile measures the micro-kernel on data in the first cache: the peak of one core.
func BenchmarkTile(b *testing.B) {
	defer func(f family) { active = f }(active)
	for _, active = range supported() {
		b.Run(fmt.Sprint(active), func(b *testing.B) {
			const k = 128
			m, n := Tile()
			left, right, c := integers(m*k), integers(n*k), integers(m*n)
			for b.Loop() {
				MulSub(m, n, k, left, m, Operand{right, n, 1}, c, m)
			}
			b.ReportMetric(float64(2*m*n*k)*float64(b.N)/1e9/b.Elapsed().Seconds(), "GFLOP/s")
		})
	}
}
