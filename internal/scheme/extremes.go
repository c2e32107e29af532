package scheme

import (
	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/internal/geom"
)

// Extremes are the features of a problem that amplify round-off even where it is
// well posed. The zero value is that of no cells.
type Extremes struct {
	// Aspect is the largest aspect ratio, and Thinnest the first cell that has it.
	Aspect   float64
	Thinnest int

	largest, inverseLeast float64 // of the coefficient
}

func extremesOf(l *element.Local) Extremes {
	return Extremes{l.Aspect(), l.Cell, l.Size, 1 / max(l.Least, geom.Epsilon*l.Size)}
}

func (e *Extremes) join(other Extremes) {
	if other.Aspect > e.Aspect || other.Aspect == e.Aspect && other.Thinnest < e.Thinnest {
		e.Aspect, e.Thinnest = other.Aspect, other.Thinnest
	}
	e.largest, e.inverseLeast = max(e.largest, other.largest), max(e.inverseLeast, other.inverseLeast)
}

// Contrast is roughly the ratio of the coefficient's largest and smallest eigenvalue over the mesh.
func (e *Extremes) Contrast() float64 { return e.largest * e.inverseLeast }
