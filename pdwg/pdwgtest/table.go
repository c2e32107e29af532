package pdwgtest

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/gonum/stat"
)

// ErrOrder is wrapped by the errors of [Table.Order].
var ErrOrder = errors.New("no order can be fitted")

// Table holds errors on a sequence of meshes. A [Study] fills one, and so can any
// other code. It prints with the order between each two rows.
type Table struct {
	H       []float64 // the mesh sizes, from coarse to fine
	Columns []Column
}

// Column is one kind of error, for each mesh size.
type Column struct {
	Name   string
	Errors []float64
}

// Order returns the slope of the least-squares line through a column's last three
// errors, or two if there are no more, against the mesh size on logarithmic axes.
func (t Table) Order(column string) (float64, error) {
	var names []string
	for _, c := range t.Columns {
		if names = append(names, c.Name); c.Name == column {
			return t.fitLast(c)
		}
	}
	return 0, fmt.Errorf("%w: no column is named %q; the table has %s", ErrOrder, column, strings.Join(names, ", "))
}

func (t Table) fitLast(c Column) (float64, error) { return t.fit(c, max(len(t.H)-3, 0), len(t.H)) }

func (t Table) fit(c Column, lo, hi int) (float64, error) {
	if lo < 0 || hi-lo < 2 || len(c.Errors) != len(t.H) {
		return 0, fmt.Errorf("%w: %q has %d errors for %d mesh sizes, and needs as many, at least two", ErrOrder, c.Name, len(c.Errors), len(t.H))
	}
	var x, y []float64
	for i := lo; i < hi; i++ {
		x, y = append(x, math.Log(t.H[i])), append(y, math.Log(c.Errors[i]))
	}
	_, slope := stat.LinearRegression(x, y, nil, false)
	if slope-slope != 0 || slices.Min(x) == slices.Max(x) {
		return 0, fmt.Errorf("%w: %q needs positive errors at different mesh sizes, and has %v at %v", ErrOrder, c.Name, c.Errors[lo:hi], t.H[lo:hi])
	}
	return slope, nil
}

// String lays the table out in columns, with the fitted orders in the last row.
func (t Table) String() string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	row := func(first string, cells func(c Column) string) {
		for _, c := range t.Columns {
			first += "\t" + cells(c)
		}
		_, _ = fmt.Fprintln(w, first+"\t") // a strings.Builder cannot fail
	}
	order := func(slope float64, err error) string {
		if err != nil {
			return "-"
		}
		return fmt.Sprintf("%.2f", slope)
	}
	row("h", func(c Column) string { return c.Name + "\torder" })
	for i, h := range t.H {
		row(fmt.Sprintf("%.4g", h), func(c Column) string {
			if i >= len(c.Errors) {
				return "-\t-"
			}
			return fmt.Sprintf("%.3e\t%s", c.Errors[i], order(t.fit(c, i-1, i+1)))
		})
	}
	row("fitted", func(c Column) string { return "\t" + order(t.fitLast(c)) })
	_ = w.Flush()
	return text.String()
}
