package solver

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/james-bowman/sparse"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/cauchy/cauchy/internal/blocks"
)

// ReadMatrixMarket reads a symmetric matrix in the Matrix Market coordinate format:
// real, integer or pattern, stored as symmetric or as general. The result has both
// triangles, sorted columns and no duplicates, which are summed.
//
// Errors about the content wrap [ErrMatrix] and give the line. So that a header
// cannot claim memory, a file may have at most 2²⁰ more rows than twice its entries.
func ReadMatrixMarket(r io.Reader) (*sparse.CSR, error) {
	lines := bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, 1<<20)
	lines.Split(scanAnyLines)
	var m market
	number := 0
	for lines.Scan() {
		number++
		if err := m.add(strings.Fields(lines.Text())); err != nil {
			return nil, fmt.Errorf("%w: line %d: %w", ErrMatrix, number, err)
		}
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return nil, fmt.Errorf("%w: line %d is too long", ErrMatrix, number+1)
	case err != nil:
		return nil, err
	case m.n == 0 || len(m.entries) < m.count:
		return nil, fmt.Errorf("%w: the file ends at line %d, after %d entries; it is cut short", ErrMatrix, number, len(m.entries))
	}
	matrix, err := blocks.From(&m)
	if err != nil {
		return nil, fmt.Errorf("%w: %w (counting from 0)", ErrMatrix, err)
	}
	return matrix.CSR(), nil
}

// scanAnyLines is bufio.ScanLines that takes a lone carriage return as an end too.
func scanAnyLines(data []byte, atEnd bool) (advance int, line []byte, err error) {
	if i := slices.IndexFunc(data, func(c byte) bool { return c == '\r' || c == '\n' }); i >= 0 && data[i] == '\r' && i+1 < len(data) && data[i+1] != '\n' {
		return i + 1, data[:i], nil
	}
	return bufio.ScanLines(data, atEnd)
}

// market is a file as far as it has been read.
type market struct {
	header, pattern, mirrored bool
	n, count                  int
	entries                   []entry
	below, above              bool
}

type entry struct {
	i, j  int32
	value float64
}

func (m *market) Dims() (rows, columns int) { return m.n, m.n }

func (m *market) DoNonZero(visit func(i, j int, v float64)) {
	for _, e := range m.entries {
		if visit(int(e.i), int(e.j), e.value); m.mirrored && e.i != e.j {
			visit(int(e.j), int(e.i), e.value)
		}
	}
}

func (m *market) add(words []string) error {
	switch {
	case len(words) == 0:
		return nil
	case !m.header:
		return m.setHeader(words)
	case strings.HasPrefix(words[0], "%"):
		return nil
	case m.n == 0:
		return m.setSize(words)
	default:
		return m.addEntry(words)
	}
}

func (m *market) setHeader(words []string) error {
	words = strings.Fields(strings.ToLower(strings.Join(words, " ")))
	if len(words) != 5 || words[0] != "%%matrixmarket" || words[1] != "matrix" {
		return errors.New("a Matrix Market file begins with a line such as %%MatrixMarket matrix coordinate real symmetric")
	}
	for i, known := range [][]string{{"coordinate"}, {"real", "double", "integer", "pattern"}, {"symmetric", "general"}} {
		if !slices.Contains(known, words[2+i]) {
			return fmt.Errorf("the kind %.40q is not read, only %s", words[2+i], strings.Join(known, ", "))
		}
	}
	m.header, m.pattern, m.mirrored = true, words[3] == "pattern", words[4] == "symmetric"
	return nil
}

func (m *market) setSize(words []string) error {
	var sizes [3]int64
	for i := range sizes {
		var err error
		if sizes[i], err = strconv.ParseInt(words[min(i, len(words)-1)], 10, 32); err != nil || len(words) != 3 || sizes[i] < 0 {
			return errors.New("the numbers of rows, columns and entries are expected, each below 2³¹")
		}
	}
	if sizes[0] != sizes[1] || sizes[0] == 0 || sizes[0] > 2*sizes[2]+1<<20 {
		return fmt.Errorf("it is %d×%d with %d entries, but must be square, not empty, and not mostly empty rows", sizes[0], sizes[1], sizes[2])
	}
	m.n, m.count = int(sizes[0]), int(sizes[2])
	return nil
}

func (m *market) addEntry(words []string) error {
	if m.pattern {
		words = append(words, "1")
	}
	if len(m.entries) == m.count {
		return fmt.Errorf("there are more than the %d entries that were announced", m.count)
	}
	if len(words) != 3 {
		return errors.New("a row, a column and, unless the kind is pattern, a value are expected")
	}
	i, _ := strconv.Atoi(words[0]) // a failure gives a number out of range
	j, _ := strconv.Atoi(words[1])
	if min(i, j) < 1 || max(i, j) > m.n {
		return fmt.Errorf("row %.40q or column %.40q is not between 1 and %d", words[0], words[1], m.n)
	}
	// Fortran writes D for E.
	value, err := strconv.ParseFloat(strings.Replace(strings.ToLower(words[2]), "d", "e", 1), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return fmt.Errorf("%.40q is not a finite number", words[2])
	}
	if m.below, m.above = m.below || i > j, m.above || i < j; m.mirrored && m.below && m.above {
		return errors.New("a symmetric file stores one triangle, and this has entries in both; call it general if it stores all")
	}
	m.entries = append(m.entries, entry{int32(i - 1), int32(j - 1), value})
	return nil
}
