package geom

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/buffer"
)

// Solid checks polyhedra and orients their faces. Its memory is reused, so the
// exported fields are valid until the next Set.
type Solid struct {
	// Faces holds the flat faces, anticlockwise when seen from outside.
	Faces []Face
	// Surface is the triangulated boundary, relative to Origin.
	Surface          []Triangle
	Origin           Vec
	Volume, Diameter float64

	triangulator Triangulator
	ids, corners []int
	points       []Vec
	edges        []edge
	group        []int
	flip         []bool
}

// Face is a flat part of a polyhedron's boundary.
type Face struct {
	Corners []int
	// Whole is the warped face that this triangle was cut from, or nil.
	Whole []int
}

type edge struct {
	low, high, face int
	rising          bool
}

// Set loads a polyhedron whose faces index vertices, or says why it is not
// simple. The text continues a sentence whose subject is the polyhedron.
func (s *Solid) Set(vertices []Vec, faces [][]int) error {
	if len(faces) < 4 || len(faces) > MaxCorners {
		return fmt.Errorf("is open or too complex: it has %d faces, but needs 4 to %d", len(faces), MaxCorners)
	}
	s.ids = s.ids[:0]
	for i, face := range faces {
		if err := CheckVertices(face, vertices); err != nil {
			return err
		}
		if err := CheckPolygon(s.gather(vertices, face)); err != nil && !skew(s.points) {
			return fmt.Errorf("has a face, its number %d, that %w", i, err)
		}
		s.ids = append(s.ids, face...)
	}
	slices.Sort(s.ids)
	if s.ids = slices.Compact(s.ids); len(s.ids) > MaxCorners {
		return fmt.Errorf("has %d vertices, more than %d", len(s.ids), MaxCorners)
	}
	s.Origin, s.Diameter = vertices[s.ids[0]], Diameter(s.gather(vertices, s.ids))
	tolerance := Resolution(s.Origin, s.Diameter)
	if s.orient(vertices, faces, 0) != nil {
		// A vertex may lie on an edge of a face that does not list it.
		if err := s.orient(vertices, faces, 16*tolerance); err != nil {
			return err
		}
	}
	s.flatten(vertices, faces)
	var area float64
	s.Volume = 0
	for _, t := range s.Surface {
		s.Volume += cone(Vec{}, t)
		area += Norm(t.normal()) / 2
	}
	if s.Volume < 0 {
		s.reverse()
	}
	if s.Volume <= tolerance*area {
		return errors.New("is flat: it has no volume")
	}
	if len(s.Surface) == 4 {
		return nil
	}
	return s.checkCrossing(vertices, tolerance)
}

// CheckIndices reports a vertex index outside [0, count).
func CheckIndices(indices []int, count int) error {
	for _, v := range indices {
		if v < 0 || v >= count {
			return fmt.Errorf("uses vertex %d, which is out of range: there are %d vertices", v, count)
		}
	}
	return nil
}

// CheckVertices is CheckIndices that also reports a vertex that is not Usable.
func CheckVertices(indices []int, vertices []Vec) error {
	if err := CheckIndices(indices, len(vertices)); err != nil {
		return err
	}
	for _, v := range indices {
		if !Usable(vertices[v]) {
			return fmt.Errorf("uses vertex %d at %s, but coordinates must be finite and within ±%g", v, Format(vertices[v]), MaxCoordinate)
		}
	}
	return nil
}

// skew reports whether a face has four corners that lie in no plane. Its edges
// then do not cross, though on the side of a thin cell their shadows often do.
func skew(face []Vec) bool {
	if len(face) != 4 {
		return false
	}
	var area float64
	for i := range face {
		area += Norm(Triangle{face[i], face[(i+1)%4], face[(i+2)%4]}.normal()) / 2
	}
	hull := Simplex(face)
	return hull.Measure(3) > 4*Resolution(face[0], Diameter(face))*area
}

func (s *Solid) gather(vertices []Vec, ids []int) []Vec {
	s.points = s.points[:0]
	for _, v := range ids {
		s.points = append(s.points, vertices[v])
	}
	return s.points
}

// orient sets flip so that the two faces at each edge run along it in opposite
// directions. A positive tolerance cuts edges at the vertices that lie on them.
func (s *Solid) orient(vertices []Vec, faces [][]int, tolerance float64) error {
	s.edges = s.edges[:0]
	for f, face := range faces {
		for i, a := range face {
			s.addEdge(vertices, f, a, face[(i+1)%len(face)], tolerance)
		}
	}
	slices.SortFunc(s.edges, func(a, b edge) int {
		if a.low != b.low {
			return a.low - b.low
		}
		return a.high - b.high
	})
	s.group, s.flip = buffer.Resize(s.group, len(faces)), buffer.Zeroed(s.flip, len(faces))
	for f := range faces {
		s.group[f] = f
	}
	groups := len(faces)
	for i := 0; i < len(s.edges); i += 2 {
		e, count := s.edges[i], 1
		for i+count < len(s.edges) && s.edges[i+count].low == e.low && s.edges[i+count].high == e.high {
			count++
		}
		if count != 2 {
			return fmt.Errorf("is open or pinched: the edge between vertices %d and %d, at %s, lies on %d of its faces instead of 2",
				e.low, e.high, Format(vertices[e.low]), count)
		}
		twin := s.edges[i+1]
		clash := (e.rising != s.flip[e.face]) == (twin.rising != s.flip[twin.face])
		keep, join := s.group[e.face], s.group[twin.face]
		if keep == join {
			if clash {
				return errors.New("crosses itself: its surface has no inside")
			}
			continue
		}
		groups--
		for f := range faces {
			if s.group[f] == join {
				s.group[f], s.flip[f] = keep, s.flip[f] != clash
			}
		}
	}
	if groups > 1 {
		return fmt.Errorf("has a surface in %d separate pieces", groups)
	}
	return nil
}

func (s *Solid) addEdge(vertices []Vec, face, a, b int, tolerance float64) {
	if tolerance > 0 {
		var stops []int
		from, to := vertices[a], vertices[b]
		for _, v := range s.ids {
			if v != a && v != b && Distance(vertices[v], NearestOnSegment(from, to, vertices[v])) <= tolerance {
				stops = append(stops, v)
			}
		}
		slices.SortFunc(stops, func(v, w int) int { return cmp.Compare(Distance(from, vertices[v]), Distance(from, vertices[w])) })
		for _, v := range stops {
			s.edges = append(s.edges, edge{min(a, v), max(a, v), face, a < v})
			a = v
		}
	}
	s.edges = append(s.edges, edge{min(a, b), max(a, b), face, a < b})
}

// Canonical appends a cycle as it reads from its lowest index towards the lower
// of that one's neighbours, and reports whether that reverses it.
func Canonical(dst, cycle []int) (result []int, reversed bool) {
	n := len(cycle)
	first := slices.Index(cycle, slices.Min(cycle))
	step := 1
	if reversed = cycle[(first+n-1)%n] < cycle[(first+1)%n]; reversed {
		step = n - 1
	}
	for i := range n {
		dst = append(dst, cycle[(first+i*step)%n])
	}
	return dst, reversed
}

// flatten fills Faces and Surface. It cuts a warped face in its canonical
// order, so that both cells at the face cut it alike.
func (s *Solid) flatten(vertices []Vec, faces [][]int) {
	s.Faces, s.Surface, s.corners = s.Faces[:0], s.Surface[:0], s.corners[:0]
	for f, face := range faces {
		start := len(s.corners)
		var reversed bool
		s.corners, reversed = Canonical(s.corners, face)
		cycle := s.corners[start:]
		backwards := reversed != s.flip[f]
		points := s.gather(vertices, cycle)
		planar := Planar(points)
		cut := s.triangulator.Clip
		if planar {
			cut = s.triangulator.Cover
			s.Faces = append(s.Faces, Face{Corners: cycle})
		}
		for _, t := range cut(points) {
			if backwards {
				t[0], t[2] = t[2], t[0]
			}
			s.Surface = append(s.Surface, Triangle{r3.Sub(points[t[0]], s.Origin), r3.Sub(points[t[1]], s.Origin), r3.Sub(points[t[2]], s.Origin)})
			if !planar {
				s.corners = append(s.corners, cycle[t[0]], cycle[t[1]], cycle[t[2]])
				s.Faces = append(s.Faces, Face{Corners: s.corners[len(s.corners)-3:], Whole: cycle})
			}
		}
		if backwards {
			slices.Reverse(cycle)
		}
	}
}

func (s *Solid) reverse() {
	s.Volume = -s.Volume
	for i, face := range s.Faces {
		slices.Reverse(face.Corners)
		if face.Whole != nil && !SameWhole(s.Faces, i) {
			slices.Reverse(face.Whole)
		}
	}
	for i := range s.Surface {
		slices.Reverse(s.Surface[i][:])
	}
}

// SameWhole reports whether faces i−1 and i were cut from one warped face.
func SameWhole(faces []Face, i int) bool {
	return i > 0 && faces[i].Whole != nil && faces[i-1].Whole != nil && &faces[i].Whole[0] == &faces[i-1].Whole[0]
}

// checkCrossing looks for an edge that pierces a face, and for a face with the
// wrong side out.
func (s *Solid) checkCrossing(vertices []Vec, resolution float64) error {
	local := func(v int) Vec { return r3.Sub(vertices[v], s.Origin) }
	for _, t := range s.Surface {
		normal := Unit(t.normal())
		if !slices.ContainsFunc(s.ids, func(v int) bool { return r3.Dot(r3.Sub(local(v), t[0]), normal) > clearly*resolution }) {
			continue // The face is on the convex hull.
		}
		for i := 0; i < len(s.edges); i += 2 {
			if hit, ok := t.pierced(normal, local(s.edges[i].low), local(s.edges[i].high), resolution); ok {
				return fmt.Errorf("crosses itself at %s", Format(r3.Add(hit, s.Origin)))
			}
		}
		if probe := Along(inner(t), 100*resolution, normal); winding(s.Surface, probe) != 0 {
			return fmt.Errorf("crosses itself near %s", Format(r3.Add(probe, s.Origin)))
		}
	}
	return nil
}

// clearly is how many times the Resolution a segment must reach past a face to cross it.
const clearly = 1e4

// pierced returns where the segment ab passes through t, which has the given unit normal.
func (t Triangle) pierced(normal, a, b Vec, resolution float64) (hit Vec, ok bool) {
	from, to := r3.Dot(r3.Sub(a, t[0]), normal), r3.Dot(r3.Sub(b, t[0]), normal)
	if min(from, to) >= -clearly*resolution || max(from, to) <= clearly*resolution {
		return hit, false
	}
	hit = Between(a, b, from/(from-to))
	return hit, Distance(t.Nearest(hit), hit) <= 10*resolution
}

// inner is a point of t that symmetric shapes do not single out.
func inner(t Triangle) Vec { return Between(Between(t[0], t[1], 0.47), t[2], 0.31) }

// winding counts how often the surface encloses x, from the triangles that a ray
// from x passes through. The ray slants, so as to run along no face of a regular shape.
func winding(surface []Triangle, x Vec) (count int) {
	for _, t := range surface {
		var shadow Triangle
		for i, p := range t {
			p = r3.Sub(p, x)
			shadow[i] = Vec{X: p.X - 0.3719*p.Z, Y: p.Y - 0.2357*p.Z}
		}
		turns := 0
		for i, a := range shadow {
			// Both triangles at an edge must do the same sums, so that no ray slips between them.
			b, sign := shadow[(i+1)%3], 1
			if a.Y > b.Y {
				a, b, sign = b, a, -1
			}
			if a.Y <= 0 && b.Y > 0 && determinant(a.X, a.Y, b.X, b.Y) > 0 {
				turns += sign
			}
		}
		if turns != 0 && float64(turns)*cone(x, t) > 0 {
			count += turns
		}
	}
	return count
}
