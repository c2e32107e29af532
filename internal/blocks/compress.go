package blocks

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"
)

// Sparse is a matrix that lists its entries.
type Sparse interface {
	Dims() (rows, columns int)
	mat.NonZeroDoer
}

// asymmetry is how far a_ij and a_ji may differ, relative to their rows' largest entries.
const asymmetry = 1e-12

// rows is a matrix in CSR form.
type rows struct {
	start, columns []int32
	values         []float64
}

// From checks a matrix and finds its blocks. It sums duplicates, and averages
// the two triangles. A *Matrix is returned as it is.
func From(a Sparse) (*Matrix, error) {
	switch a := a.(type) {
	case nil:
		return nil, errors.New("it is nil")
	case *Matrix:
		return a, nil
	case *sparse.CSR:
		if err := checkRowStarts(a); err != nil {
			return nil, err
		}
	}
	n, columns := a.Dims()
	if n != columns || n < 1 || n >= math.MaxInt32 {
		return nil, fmt.Errorf("it is %d×%d, but must be square, with 1 to 2³¹−2 rows", n, columns)
	}
	r, err := collect(n, a.DoNonZero)
	if err != nil {
		return nil, err
	}
	complete, err := r.symmetrize()
	if err == nil && !complete {
		// Some entry that is as good as zero lacks its mirror image.
		r, err = collect(n, func(visit func(i, j int, v float64)) {
			a.DoNonZero(func(i, j int, v float64) {
				visit(i, j, v/2)
				visit(j, i, v/2)
			})
		})
	}
	if err != nil {
		return nil, err
	}
	return r.compress(), nil
}

func checkRowStarts(a *sparse.CSR) error {
	if a == nil {
		return errors.New("it is nil")
	}
	raw := a.RawMatrix()
	if raw.I < 0 || len(raw.Indptr) != raw.I+1 {
		return fmt.Errorf("it has %d row pointers for %d rows", len(raw.Indptr), raw.I)
	}
	if raw.Indptr[0] != 0 {
		return fmt.Errorf("row 0 starts at entry %d, not 0", raw.Indptr[0])
	}
	for i := range raw.I {
		if raw.Indptr[i+1] < raw.Indptr[i] {
			return fmt.Errorf("row %d ends before it starts", i)
		}
	}
	if end := raw.Indptr[raw.I]; end != len(raw.Ind) || end != len(raw.Data) {
		return fmt.Errorf("its rows hold %d entries, but it has %d column indices and %d values", end, len(raw.Ind), len(raw.Data))
	}
	return nil
}

// collect sorts the entries into rows, each with a diagonal entry.
func collect(n int, each func(visit func(i, j int, v float64))) (r rows, err error) {
	r.start = make([]int32, n+2)
	total := int64(n)
	each(func(i, j int, _ float64) {
		if i >= 0 && i < n && j >= 0 && j < n {
			r.start[i+2]++
			total++
		} else if err == nil {
			err = fmt.Errorf("entry (%d, %d) lies outside its %d rows and columns", i, j, n)
		}
	})
	if total >= math.MaxInt32 {
		err = fmt.Errorf("it has %d entries, and the limit is 2³¹", total)
	}
	if err != nil {
		return r, err
	}
	for i := range n {
		r.start[i+2] += r.start[i+1] + 1
	}
	r.columns, r.values = make([]int32, total), make([]float64, total)
	put := func(i, j int, v float64) {
		r.columns[r.start[i+1]], r.values[r.start[i+1]] = int32(j), v
		r.start[i+1]++
	}
	each(put)
	for i := range n {
		put(i, i, 0)
	}
	r.start = r.start[:n+1]
	return r, r.merge()
}

// merge sorts each row and sums its duplicates.
func (r *rows) merge() error {
	type entry struct {
		column int32
		value  float64
	}
	var row []entry
	var from, to int32
	for i := range len(r.start) - 1 {
		for row = row[:0]; from < r.start[i+1]; from++ {
			row = append(row, entry{r.columns[from], r.values[from]})
		}
		slices.SortStableFunc(row, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
		for k, e := range row {
			if k == 0 || e.column != row[k-1].column {
				r.columns[to], r.values[to] = e.column, 0
				to++
			}
			if r.values[to-1] += e.value; !(math.Abs(r.values[to-1]) <= math.MaxFloat64) {
				return fmt.Errorf("entry (%d, %d) is %v", i, e.column, r.values[to-1])
			}
		}
		r.start[i+1] = to
	}
	r.columns, r.values = r.columns[:to], r.values[:to]
	return nil
}

func (r *rows) row(i int) []int32 { return r.columns[r.start[i]:r.start[i+1]] }

// symmetrize averages the triangles, and reports whether their patterns agree.
func (r *rows) symmetrize() (complete bool, err error) {
	largest := make([]float64, len(r.start)-1)
	for i := range largest {
		largest[i] = largestMagnitude(r.values[r.start[i]:r.start[i+1]])
	}
	complete = true
	for i := range largest {
		for k, j := range r.row(i) {
			value, mirror := &r.values[int(r.start[i])+k], new(float64)
			if at, found := slices.BinarySearch(r.row(int(j)), int32(i)); found {
				mirror = &r.values[int(r.start[j])+at]
			} else {
				complete = false
			}
			if *value == *mirror {
				continue
			}
			if math.Abs(*value-*mirror) > asymmetry*math.Sqrt(largest[i])*math.Sqrt(largest[j]) {
				return false, fmt.Errorf("it is not symmetric: entry (%d, %d) is %v and entry (%d, %d) is %v; store both triangles",
					i, j, *value, j, i, *mirror)
			}
			*value = *value/2 + *mirror/2
			*mirror = *value
		}
	}
	return complete, nil
}

// compress joins consecutive rows with the same pattern into blocks.
func (r *rows) compress() *Matrix {
	n := len(r.start) - 1
	a := &Matrix{Values: r.values, Start: []int32{0}}
	blockOf := make([]int32, n)
	for i := range n {
		if i == 0 || !slices.Equal(r.row(i), r.row(i-1)) {
			a.First = append(a.First, int32(i))
		}
		blockOf[i] = int32(len(a.First) - 1)
	}
	for _, first := range a.First {
		for _, j := range r.row(int(first)) {
			if a.First[blockOf[j]] == j {
				a.Adjacent = append(a.Adjacent, blockOf[j])
			}
		}
		a.Start = append(a.Start, int32(len(a.Adjacent)))
	}
	a.First = append(a.First, int32(n))
	a.setOffsets()
	return a
}
