package geom

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// Topology is the part of a mesh that geometry needs.
type Topology interface {
	Dim() int
	Vertex(v int) Vec
	CellFaces(dst []int, cell int) []int
	CellVertices(dst []int, cell int) []int
	FaceVertices(dst []int, face int) []int
	FaceCells(face int) (inner, outer int)
}

// Splitter cuts the cells and faces of a mesh into simplices. Coordinates are
// relative to one of the shape's vertices, so no digits are lost far from the
// origin. Results are valid until the next call.
type Splitter struct {
	triangulator Triangulator
	faces, ids   []int
	points       []Vec
	surface      []Triangle
	pieces       []Simplex
}

// load fills points with the vertices ids, less origin.
func (s *Splitter) load(m Topology, origin Vec) {
	s.points = s.points[:0]
	for _, v := range s.ids {
		s.points = append(s.points, r3.Sub(m.Vertex(v), origin))
	}
}

// loadLocal is load with the first vertex as the origin.
func (s *Splitter) loadLocal(m Topology) (origin Vec) {
	origin = m.Vertex(s.ids[0])
	s.load(m, origin)
	return origin
}

// Polygon cuts a segment or polygon.
func (s *Splitter) Polygon(p []Vec) []Simplex {
	s.pieces = s.pieces[:0]
	if len(p) == 2 {
		s.pieces = append(s.pieces, Simplex{p[0], p[1]})
		return s.pieces
	}
	for _, t := range s.triangulator.Cover(p) {
		s.pieces = append(s.pieces, Simplex{p[t[0]], p[t[1]], p[t[2]]})
	}
	return s.pieces
}

// Face cuts a face.
func (s *Splitter) Face(m Topology, face int) (origin Vec, pieces []Simplex) {
	s.ids = m.FaceVertices(s.ids, face)
	origin = s.loadLocal(m)
	return origin, s.Polygon(s.points)
}

// FaceArea returns the vector that points out of the face's inner cell and has
// the face's measure as its length.
func (s *Splitter) FaceArea(m Topology, face int) Vec {
	s.ids = m.FaceVertices(s.ids, face)
	s.loadLocal(m)
	if len(s.points) == 2 {
		return Vec{X: s.points[1].Y, Y: -s.points[1].X}
	}
	return AreaVector(s.points)
}

// Cell cuts a cell.
func (s *Splitter) Cell(m Topology, cell int) (origin Vec, pieces []Simplex) {
	origin = s.loadCell(m, cell)
	switch {
	case m.Dim() == 2:
		s.Polygon(s.points)
	case len(s.surface) == 0:
		s.pieces = append(s.pieces[:0], Simplex(s.points))
	default:
		s.pieces = Tetrahedra(s.pieces, s.surface)
	}
	return origin, s.pieces
}

// loadCell fills points for a polygon or tetrahedron, and surface for any other cell.
func (s *Splitter) loadCell(m Topology, cell int) (origin Vec) {
	s.ids, s.surface = m.CellVertices(s.ids, cell), s.surface[:0]
	origin = s.loadLocal(m)
	if m.Dim() == 3 && len(s.ids) > 4 {
		s.loadSurface(m, cell, origin)
	}
	return origin
}

func (s *Splitter) loadSurface(m Topology, cell int, origin Vec) {
	s.faces = m.CellFaces(s.faces, cell)
	for _, face := range s.faces {
		s.ids = m.FaceVertices(s.ids, face)
		if inner, _ := m.FaceCells(face); inner != cell {
			slices.Reverse(s.ids)
		}
		s.load(m, origin)
		for _, t := range s.triangulator.Cover(s.points) {
			s.surface = append(s.surface, Triangle{s.points[t[0]], s.points[t[1]], s.points[t[2]]})
		}
	}
}

// Holds reports whether x lies in the cell. On the boundary it may say either.
func (s *Splitter) Holds(m Topology, cell int, x Vec) bool {
	x = r3.Sub(x, s.loadCell(m, cell))
	if m.Dim() == 2 {
		return polygonHolds(s.points, x)
	}
	if len(s.surface) > 0 {
		return winding(s.surface, x) > 0
	}
	p := s.points
	for i := range 4 {
		if t := (Triangle{p[(i+1)%4], p[(i+2)%4], p[(i+3)%4]}); cone(x, t)*cone(p[i], t) < 0 {
			return false
		}
	}
	return true
}

// Crossing returns a point where an edge of a cycle of vertices passes through
// the face, away from the face's corners.
func (s *Splitter) Crossing(m Topology, face int, cycle []int32) (at Vec, crosses bool) {
	origin, pieces := s.Face(m, face)
	size := Diameter(s.points)
	for _, piece := range pieces {
		t := Triangle(piece[:3])
		if m.Dim() == 2 {
			t[2] = Vec{Z: size} // A wall on the edge.
		}
		normal := Unit(t.normal())
		for i := range cycle {
			from, to := int(cycle[i]), int(cycle[(i+1)%len(cycle)])
			if slices.Contains(s.ids, from) || slices.Contains(s.ids, to) {
				continue
			}
			a, b := r3.Sub(m.Vertex(from), origin), r3.Sub(m.Vertex(to), origin)
			resolution := Resolution(origin, size+Distance(a, b))
			hit, ok := t.pierced(normal, a, b, resolution)
			if ok && !slices.ContainsFunc(s.points, func(p Vec) bool { return Distance(p, hit) <= clearly*resolution }) {
				return r3.Add(origin, hit), true
			}
		}
	}
	return at, false
}

// NearestOnFace returns the point of the face that is nearest to x, and its distance.
func (s *Splitter) NearestOnFace(m Topology, face int, x Vec) (nearest Vec, distance float64) {
	origin, pieces := s.Face(m, face)
	x, distance = r3.Sub(x, origin), math.Inf(1)
	for _, piece := range pieces {
		p := NearestOnSegment(piece[0], piece[1], x)
		if m.Dim() == 3 {
			p = Triangle(piece[:3]).Nearest(x)
		}
		if d := Distance(p, x); d < distance {
			nearest, distance = p, d
		}
	}
	return r3.Add(origin, nearest), distance
}
