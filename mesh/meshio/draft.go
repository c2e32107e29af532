package meshio

import (
	"fmt"
	"slices"

	"github.com/cauchy/cauchy/mesh"
)

// shape is the kind of an element.
type shape uint8

const (
	vertex shape = iota
	segment
	triangle
	quadrilateral
	polygon
	tetrahedron
	pyramid
	prism
	hexahedron
	polyhedron
)

func (s shape) dim() int { return [...]int{0, 1, 2, 2, 2, 3, 3, 3, 3, 3}[s] }

// corners is 0 where the number is not fixed.
func (s shape) corners() int { return [...]int{1, 2, 3, 4, 0, 4, 5, 6, 8, 0}[s] }

// form is a shape with a number of nodes, of which the corners come first.
type form struct {
	shape shape
	nodes int
}

type element struct {
	number int   // what the file calls it
	end    int   // of its entries in draft.corners
	at     int32 // its offset in the file
	shape  shape
}

// draft is a file and what has been read from it.
type draft struct {
	scanner
	noun     string // what the format calls an element
	advice   string // for a file that lacks its cells
	points   []mesh.Point
	elements []element
	corners  []int // a polyhedron lists each face as its size and its corners
	groups   map[group][]int32
	curved   [4]bool // by dimension
	notes    []string
	budget   int64
}

// spend accounts for numbers that the draft is about to hold.
func (d *draft) spend(numbers int) {
	if d.budget -= int64(numbers); d.budget < 0 {
		d.exceed()
	}
}

func (d *draft) exceed() {
	d.refuse(fmt.Errorf("%w: it expands to more than %d numbers a byte; save it uncompressed or with fewer groups", ErrLimit, numbersByByte))
}

func (d *draft) note(format string, args ...any) {
	const most = 100
	if text := fmt.Sprintf(format, args...); len(d.notes) < most && !slices.Contains(d.notes, text) {
		d.notes = append(d.notes, text)
	}
}

// reserve makes room for elements whose count has been checked.
func (d *draft) reserve(count int, s shape) {
	d.elements, d.corners = slices.Grow(d.elements, count), slices.Grow(d.corners, count*s.corners())
}

// add appends an element, by its corners.
func (d *draft) add(s shape, number, at int, nodes []int) {
	if n := s.corners(); n > 0 && len(nodes) > n {
		nodes, d.curved[s.dim()] = nodes[:n], true
	}
	d.spend(1 + len(nodes))
	d.corners = append(d.corners, nodes...)
	d.elements = append(d.elements, element{number, len(d.corners), int32(at), s})
}

// dim is the highest dimension of an element.
func (d *draft) dim() (dim int) {
	for _, e := range d.elements {
		dim = max(dim, e.shape.dim())
	}
	return dim
}

func (d *draft) cornersOf(e int) []int {
	if e == 0 {
		return d.corners[:d.elements[0].end]
	}
	return d.corners[d.elements[e-1].end:d.elements[e].end]
}

// facesOf returns the faces of a polyhedron.
func (d *draft) facesOf(e int) (faces [][]int) {
	for stream := d.cornersOf(e); len(stream) > 0; stream = stream[1+stream[0]:] {
		faces = append(faces, stream[1:1+stream[0]])
	}
	return faces
}

// blame points the next refusal at an element, and returns its name.
func (d *draft) blame(e int) string {
	d.last = int(d.elements[e].at)
	return fmt.Sprintf("%s %d", d.noun, d.elements[e].number)
}

// renumber replaces the corners of the elements from first on by their indices
// in the points. The index of a point that does not exist is negative.
func (d *draft) renumber(first int, index func(node int) int) {
	for e := first; e < len(d.elements); e++ {
		lists := [][]int{d.cornersOf(e)}
		if d.elements[e].shape == polyhedron {
			lists = d.facesOf(e)
		}
		for _, list := range lists {
			for i, node := range list {
				if list[i] = index(node); list[i] < 0 || list[i] >= len(d.points) {
					d.corrupt("%s uses node %d, which the file does not have", d.blame(e), node)
				}
			}
		}
	}
}

// integers reads n integers of text into dst.
func (d *draft) integers(dst []int, n int) []int {
	dst = dst[:0]
	for range n {
		dst = append(dst, d.integer())
	}
	return dst
}
