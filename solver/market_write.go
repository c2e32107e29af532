package solver

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/cauchy/cauchy/internal/atomicfile"
)

// WriteMatrixMarket writes the lower triangle of a symmetric matrix in the Matrix
// Market format "coordinate real symmetric", with every digit.
func WriteMatrixMarket(w io.Writer, a Matrix) error {
	matrix, err := check(a)
	if err != nil {
		return err
	}
	n, out := matrix.Unknowns(), bufio.NewWriter(w)
	line := fmt.Appendf(nil, "%%%%MatrixMarket matrix coordinate real symmetric\n%d %d %d\n", n, n, (len(matrix.Values)-n)/2+n)
	matrix.DoNonZero(func(i, j int, v float64) {
		if j <= i {
			line = append(strconv.AppendInt(line, int64(i+1), 10), ' ')
			line = append(strconv.AppendInt(line, int64(j+1), 10), ' ')
			_, _ = out.Write(append(strconv.AppendFloat(line, v, 'g', -1, 64), '\n')) // Flush reports it
			line = line[:0]
		}
	})
	return out.Flush()
}

// WriteMatrixMarketFile is [WriteMatrixMarket] to a file. A failure leaves no
// partial file, and an older one as it was.
func WriteMatrixMarketFile(path string, a Matrix) error {
	return atomicfile.Write(path, func(w io.Writer) error { return WriteMatrixMarket(w, a) })
}
