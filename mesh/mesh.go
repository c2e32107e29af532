// Package mesh holds immutable meshes of polygons or polyhedra, with named
// boundary parts and regions, generators and point location.
//
// A cell is a set of flat faces; in 2D the faces are its edges. Cells of any
// simple shape can be mixed, and the domain may have holes and several pieces.
// Vertices and cells keep the numbers they were given. A Mesh is safe for
// concurrent use.
//
// Methods that take a dst overwrite it, grow it if needed and return it; nil is
// fine. Methods that take the number of a vertex, face or cell panic if it is
// out of range, as a slice does.
package mesh

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/quadrature"
)

// Point is a position or direction. Z is 0 in 2D.
type Point = r3.Vec

// ErrInvalid is wrapped by every error that refuses a mesh or a generator's arguments.
var ErrInvalid = errors.New("invalid mesh")

// CellError refuses a mesh because of one cell. It wraps [ErrInvalid].
type CellError struct {
	Cell   int    // the cell's number, from 0
	Reason string // what is wrong with it, such as "is flat: it has no area"
}

// Error names the cell and the reason.
func (e *CellError) Error() string {
	return fmt.Sprintf("%v: cell %d %s", ErrInvalid, e.Cell, e.Reason)
}

// Unwrap returns [ErrInvalid].
func (e *CellError) Unwrap() error { return ErrInvalid }

// Mesh is a conforming partition of a domain into cells. Make one with
// [NewPolygonal], [NewPolyhedral] or a generator.
type Mesh struct {
	*geometry
	boundaries, regions map[string][]int
	notes               []string
}

// geometry is shared by meshes that differ in names only.
type geometry struct {
	dim          int
	vertices     []Point
	faceVertices lists
	faceCells    [][2]int32
	cellFaces    lists
	warped       map[int32][]int // the outline of the warped face that a triangle was cut from
	measures     []float64
	diameters    []float64
	measure      float64
	bounds       geom.Box

	cellTree     func() *geom.BoxTree
	facesByFirst func() lists
}

// lists is a ragged array.
type lists struct{ start, items []int32 }

func (l *lists) at(i int) []int32 { return l.items[l.start[i]:l.start[i+1]] }

func (l *lists) len() int { return len(l.start) - 1 }

func (l *lists) copyTo(dst []int, i int) []int {
	dst = dst[:0]
	for _, item := range l.at(i) {
		dst = append(dst, int(item))
	}
	return dst
}

// bucket groups the numbers below n by key, each group in ascending order.
func bucket(n, keys int, key func(i int) int32) lists {
	l := lists{make([]int32, keys+2), make([]int32, n)}
	for i := range n {
		l.start[key(i)+2]++
	}
	for k := 2; k < len(l.start); k++ {
		l.start[k] += l.start[k-1]
	}
	for i := range n {
		next := &l.start[key(i)+1]
		l.items[*next] = int32(i)
		*next++
	}
	l.start = l.start[:keys+1]
	return l
}

var splitters = sync.Pool{New: func() any { return new(geom.Splitter) }}

func borrowSplitter() *geom.Splitter { return splitters.Get().(*geom.Splitter) }

// Dim returns 2 or 3. It returns 0 for a nil or zero Mesh, which is not usable.
func (m *Mesh) Dim() int {
	if m == nil || m.geometry == nil {
		return 0
	}
	return m.dim
}

// NumVertices counts the vertices, unused ones included.
func (m *Mesh) NumVertices() int { return len(m.vertices) }

// NumFaces counts the faces, interior ones included.
func (m *Mesh) NumFaces() int { return len(m.faceCells) }

// NumCells counts the cells.
func (m *Mesh) NumCells() int { return len(m.measures) }

// Measure returns the area or volume of the domain.
func (m *Mesh) Measure() float64 { return m.measure }

// Bounds returns the smallest axis-aligned box that holds the cells.
func (m *Mesh) Bounds() r3.Box { return r3.Box(m.bounds) }

// MaxDiameter returns the mesh size h, the largest diameter of a cell.
func (m *Mesh) MaxDiameter() float64 { return slices.Max(m.diameters) }

// Vertex returns the position of vertex v.
func (m *Mesh) Vertex(v int) Point { return m.vertices[v] }

// CellFaces returns the faces of a cell; in 2D they run anticlockwise.
func (m *Mesh) CellFaces(dst []int, cell int) []int { return m.cellFaces.copyTo(dst, cell) }

// CellVertices returns the vertices of a cell: anticlockwise in 2D, ascending in 3D.
func (m *Mesh) CellVertices(dst []int, cell int) []int {
	dst = dst[:0]
	for _, face := range m.cellFaces.at(cell) {
		corners := m.faceVertices.at(int(face))
		if m.dim == 2 {
			corners = corners[m.side(face, cell):][:1]
		}
		for _, v := range corners {
			dst = append(dst, int(v))
		}
	}
	if m.dim == 3 {
		slices.Sort(dst)
		dst = slices.Compact(dst)
	}
	return dst
}

// side is 0 for the inner cell of a face and 1 for the outer one.
func (g *geometry) side(face int32, cell int) int {
	if int(g.faceCells[face][0]) == cell {
		return 0
	}
	return 1
}

// CellOutlines returns a cell's faces as lists of vertices, oriented outwards
// and with warped faces whole: in 3D, the form that [NewPolyhedral] takes.
func (m *Mesh) CellOutlines(cell int) [][]int {
	faces := m.cellFaces.at(cell)
	outlines := make([][]int, 0, len(faces))
	for i, face := range faces {
		if whole := m.warped[face]; i > 0 && whole != nil && slices.Equal(whole, m.warped[faces[i-1]]) {
			continue
		}
		outline := m.FaceOutline(nil, int(face))
		if m.side(face, cell) == 1 {
			slices.Reverse(outline)
		}
		outlines = append(outlines, outline)
	}
	return outlines
}

// CellMeasure returns the area or volume of a cell.
func (m *Mesh) CellMeasure(cell int) float64 { return m.measures[cell] }

// CellDiameter returns h_T, the largest distance between two points of a cell.
func (m *Mesh) CellDiameter(cell int) float64 { return m.diameters[cell] }

// CellCentroid returns a cell's centre of mass, which lies outside some non-convex cells.
func (m *Mesh) CellCentroid(cell int) Point {
	s := borrowSplitter()
	defer splitters.Put(s)
	origin, pieces := s.Cell(m, cell)
	return r3.Add(origin, geom.Centroid(pieces, m.dim))
}

// CellRule returns a quadrature rule of the given degree on a cell.
func (m *Mesh) CellRule(cell, degree int) (quadrature.Rule, error) {
	return m.rule((*geom.Splitter).Cell, cell, m.dim, degree)
}

// rule integrates over the simplices that split cuts a cell or face into.
func (m *Mesh) rule(split func(*geom.Splitter, geom.Topology, int) (Point, []geom.Simplex), index, dim, degree int) (quadrature.Rule, error) {
	if err := geom.CheckDegree(degree); err != nil {
		return quadrature.Rule{}, fmt.Errorf("%w: %w", quadrature.ErrInvalid, err)
	}
	s := borrowSplitter()
	defer splitters.Put(s)
	origin, pieces := split(s, m, index)
	points, weights := geom.Rule(origin, pieces, dim, degree)
	return quadrature.Rule{Points: points, Weights: weights}, nil
}

// FaceVertices returns the vertices of a face, oriented as [Mesh.FaceNormal].
func (m *Mesh) FaceVertices(dst []int, face int) []int { return m.faceVertices.copyTo(dst, face) }

// FaceOutline is [Mesh.FaceVertices], except that for a triangle cut from a
// warped face it returns the vertices of the whole warped face.
func (m *Mesh) FaceOutline(dst []int, face int) []int {
	if whole := m.warped[int32(face)]; whole != nil {
		return append(dst[:0], whole...)
	}
	return m.FaceVertices(dst, face)
}

// FaceCells returns the cells beside a face. On the boundary outer is −1.
func (m *Mesh) FaceCells(face int) (inner, outer int) {
	return int(m.faceCells[face][0]), int(m.faceCells[face][1])
}

func (m *Mesh) faceArea(face int) Point {
	s := borrowSplitter()
	defer splitters.Put(s)
	return s.FaceArea(m, face)
}

// FaceMeasure returns the length or area of a face.
func (m *Mesh) FaceMeasure(face int) float64 { return geom.Norm(m.faceArea(face)) }

// FaceNormal returns the unit normal that points out of the face's inner cell.
func (m *Mesh) FaceNormal(face int) Point { return geom.Unit(m.faceArea(face)) }

// FaceCentroid returns the centre of mass of a face.
func (m *Mesh) FaceCentroid(face int) Point {
	s := borrowSplitter()
	defer splitters.Put(s)
	origin, pieces := s.Face(m, face)
	return r3.Add(origin, geom.Centroid(pieces, m.dim-1))
}

// FaceRule returns a quadrature rule of the given degree on a face.
func (m *Mesh) FaceRule(face, degree int) (quadrature.Rule, error) {
	return m.rule((*geom.Splitter).Face, face, m.dim-1, degree)
}

func (g *geometry) points(dst []Point, ids []int) []Point {
	dst = dst[:0]
	for _, v := range ids {
		dst = append(dst, g.vertices[v])
	}
	return dst
}

// Notes lists where the mesh departs from its source, such as curved elements
// that were read by their corners, or warped faces that were cut.
func (m *Mesh) Notes() []string { return slices.Clone(m.notes) }

// WithNotes returns the same mesh with more [Mesh.Notes].
func (m *Mesh) WithNotes(notes ...string) *Mesh {
	result := *m
	result.notes = m.Notes()
	for _, note := range notes {
		if !slices.Contains(result.notes, note) {
			result.notes = append(result.notes, note)
		}
	}
	return &result
}

// Pieces numbers the parts of the mesh that hang together through faces, from
// 0, and returns the number of each cell's piece.
func (m *Mesh) Pieces() (piece []int, count int) {
	piece = slices.Repeat([]int{-1}, m.NumCells())
	var stack []int32
	for seed := range piece {
		if piece[seed] >= 0 {
			continue
		}
		piece[seed] = count
		for stack = append(stack, int32(seed)); len(stack) > 0; {
			cell := int(stack[len(stack)-1])
			stack = stack[:len(stack)-1]
			for _, face := range m.cellFaces.at(cell) {
				if other := m.faceCells[face][1-m.side(face, cell)]; other >= 0 && piece[other] < 0 {
					piece[other] = count
					stack = append(stack, other)
				}
			}
		}
		count++
	}
	return piece, count
}
