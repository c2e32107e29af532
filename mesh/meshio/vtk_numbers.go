package meshio

import (
	"encoding/binary"
	"math"

	"github.com/cauchy/cauchy/mesh"
)

// numberType is the type of an array's values: 'i', 'u' or 'f', with a size in bytes.
type numberType struct {
	class byte
	size  int
}

// unpack converts binary values. A float64 holds any index exactly.
func (t numberType) unpack(raw []byte, order binary.ByteOrder) []float64 {
	values := make([]float64, len(raw)/t.size)
	for i := range values {
		var bits uint64
		switch item := raw[i*t.size:]; t.size {
		case 1:
			bits = uint64(item[0])
		case 2:
			bits = uint64(order.Uint16(item))
		case 4:
			bits = uint64(order.Uint32(item))
		default:
			bits = order.Uint64(item)
		}
		switch spare := 64 - 8*t.size; {
		case t.class == 'u':
			values[i] = float64(bits)
		case t.class == 'i':
			values[i] = float64(int64(bits<<spare) >> spare)
		case t.size == 4:
			values[i] = float64(math.Float32frombits(uint32(bits)))
		default:
			values[i] = math.Float64frombits(bits)
		}
	}
	return values
}

// scan reads a value from text, with the precision that it has in binary.
func (t numberType) scan(s *scanner) float64 {
	x := s.float()
	if t == (numberType{'f', 4}) {
		return float64(float32(x))
	}
	if t.class != 'f' && x != math.Trunc(x) {
		s.corrupt("expected an integer, found %g", x)
	}
	return x
}

func (d *draft) indices(values []float64) []int {
	indices := make([]int, len(values))
	for i, x := range values {
		indices[i] = d.whole(x)
	}
	return indices
}

// addPoints appends points of 2 or 3 coordinates.
func (d *draft) addPoints(coordinates []float64, dim int) {
	for ; len(coordinates) >= dim; coordinates = coordinates[dim:] {
		p := mesh.Point{X: coordinates[0], Y: coordinates[1]}
		if dim == 3 {
			p.Z = coordinates[2]
		}
		d.points = append(d.points, p)
	}
}

// between returns the items from lo up to hi, which are offsets from the file.
func (d *draft) between(items []int, lo, hi int) []int {
	if lo < 0 || hi < lo || hi > len(items) {
		d.corrupt("the offsets %d and %d do not rise within an array of %d values", lo, hi, len(items))
	}
	return items[lo:hi]
}
