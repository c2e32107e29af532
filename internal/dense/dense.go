// Package dense holds the dense kernels of the sparse factorisation: assembly
// for AVX-512, AVX2 and NEON, chosen at run time, and plain Go for the rest and
// under the build tag purego. Matrices are stored by columns.
package dense

//go:generate go run -C generate . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg dense

// family is a set of kernels for one instruction set.
type family int

const (
	plain family = iota
	avx2
	avx512
	neon
)

// active is the best family that this processor runs.
var active = supported()[0]

// TileMultiple is a multiple of the rows and the columns of every family's tile.
const TileMultiple = 24

// Tile returns the size of the block of C that one call of a micro-kernel updates.
func Tile() (rows, columns int) { return tiles[active][0], tiles[active][1] }

var tiles = [...][2]int{plain: {4, 4}, avx2: {12, 4}, avx512: {24, 8}, neon: {8, 4}}

// Operand is the right factor of a product: entry (l, j) is Data[l·Down + j·Across].
type Operand struct {
	Data         []float64
	Down, Across int
}

// MulSub subtracts A·B from the m×n matrix C, where A has k columns.
func MulSub(m, n, k int, a []float64, lda int, b Operand, c []float64, ldc int) {
	if m <= 0 || n <= 0 || k <= 0 {
		return
	}
	_, _, _ = a[(k-1)*lda+m-1], b.Data[(k-1)*b.Down+(n-1)*b.Across], c[(n-1)*ldc+m-1]
	rows, columns := Tile()
	for j := 0; j < n; j += columns {
		right := b.Data[j*b.Across:]
		for i := 0; i < m; i += rows {
			tile(min(rows, m-i), min(columns, n-j), k, a[i:], lda, right, b.Down, b.Across, c[j*ldc+i:], ldc)
		}
	}
}

// MulSubPacked is MulSub for at most a tile's columns, with A packed in strips of a
// tile's rows and B in one of its columns. It leaves out the first skip rows of A.
func MulSubPacked(m, n, k int, a []float64, skip int, b, c []float64, ldc int) {
	rows, columns := Tile()
	_, _, _ = a[(skip+m+rows-1)/rows*rows*k-1], b[(k-1)*columns+n-1], c[(n-1)*ldc+m-1]
	a, skip = a[skip/rows*rows*k:], skip%rows
	for i, at := 0, 0; i < m; i, at, skip = i+rows-skip, at+rows*k, 0 {
		tile(min(rows-skip, m-i), n, k, a[at+skip:], rows, b, columns, 1, c[i:], ldc)
	}
}

// Pack copies an m×k matrix into strips of width rows, each stored by columns,
// so that a micro-kernel reads it in one stream.
func Pack(dst []float64, width, m, k int, a []float64, lda int) {
	for l := range k {
		PackColumn(dst, width, k, l, a[l*lda:][:m])
	}
}

// PackColumn stores column l of the k that Pack would store.
func PackColumn(dst []float64, width, k, l int, column []float64) {
	if len(column) > 0 {
		_ = dst[(len(column)-1)/width*width*k+l*width+(len(column)-1)%width]
		scatter(dst[l*width:], width*k, width, column)
	}
}

// Residual sets y = b − A·x and returns the largest magnitude in y.
func Residual(y, b, a []float64, lda int, x []float64) float64 {
	if len(y) == 0 {
		return 0
	}
	if _ = b[len(y)-1]; len(x) > 0 {
		_ = a[(len(x)-1)*lda+len(y)-1]
	}
	return residual(y, b, a, lda, x)
}

// SubDots sets y = y − Aᵀ·x.
func SubDots(y, a []float64, lda int, x []float64) {
	if len(y) > 0 && len(x) > 0 {
		_ = a[(len(y)-1)*lda+len(x)-1]
		subDots(y, a, lda, x)
	}
}

// Scale sets dst = alpha·src.
func Scale(dst []float64, alpha float64, src []float64) {
	if len(dst) > 0 {
		scale(dst, alpha, src[:len(dst)])
	}
}

// Run is a range of consecutive indices.
type Run struct{ Start, Length int32 }

// AddRuns adds consecutive entries of src to the runs of dst, which must ascend
// and hold len(src) entries in all. It leaves out the first skip of the first run.
func AddRuns(dst, src []float64, runs []Run, skip int) {
	last := runs[len(runs)-1]
	_ = dst[last.Start+last.Length-1]
	addRuns(dst, src, runs, skip)
}
