package geom

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/buffer"
)

// AreaVector is normal to the polygon, by the right-hand rule, and as long as its area.
func AreaVector(polygon []Vec) Vec {
	var sum Vec
	for i := 2; i < len(polygon); i++ {
		sum = r3.Add(sum, Triangle{polygon[0], polygon[i-1], polygon[i]}.normal())
	}
	return r3.Scale(0.5, sum)
}

// turn is twice the area of abc, positive if it runs anticlockwise about the unit normal.
func turn(a, b, c, normal Vec) float64 { return r3.Dot(Triangle{a, b, c}.normal(), normal) }

// Planar reports whether the polygon lies in a plane, to round-off.
func Planar(polygon []Vec) bool {
	if len(polygon) == 3 {
		return true
	}
	normal, tolerance := Unit(AreaVector(polygon)), 4*Resolution(polygon[0], Diameter(polygon))
	for _, p := range polygon {
		if math.Abs(r3.Dot(r3.Sub(p, polygon[0]), normal)) > tolerance {
			return false
		}
	}
	return true
}

// CheckPolygon says why a polygon is not simple. The text continues a sentence
// whose subject is the polygon.
func CheckPolygon(polygon []Vec) error {
	n := len(polygon)
	if n < 3 || n > MaxCorners {
		return fmt.Errorf("has %d vertices, but needs 3 to %d", n, MaxCorners)
	}
	size := Diameter(polygon)
	tolerance := Resolution(polygon[0], size)
	area := AreaVector(polygon)
	flat := Norm(area) <= tolerance*size
	if n > 3 {
		normal := area
		if flat {
			// The two loops of a bow tie can cancel, so look for its plane elsewhere.
			normal = Triangle{polygon[0], polygon[1], polygon[2]}.normal()
		}
		if err := checkEdges(polygon, Unit(normal), tolerance, flat); err != nil {
			return err
		}
	}
	if flat {
		return errors.New("is flat: it has no area")
	}
	return nil
}

func checkEdges(polygon []Vec, normal Vec, tolerance float64, flat bool) error {
	n := len(polygon)
	for i, a := range polygon {
		b := polygon[(i+1)%n]
		margin := tolerance * Distance(a, b)
		for j, c := range polygon {
			if j == i || j == (i+1)%n {
				continue
			}
			side := turn(a, b, c, normal)
			if !flat && math.Abs(side) <= margin && Distance(c, NearestOnSegment(a, b, c)) <= tolerance {
				return fmt.Errorf("touches or crosses itself at %s", Format(c))
			}
			d := polygon[(j+1)%n]
			if other := turn(a, b, d, normal); side > margin && other < -margin &&
				turn(c, d, a, normal)*turn(c, d, b, normal) < 0 {
				return fmt.Errorf("crosses itself at %s", Format(Between(c, d, side/(side-other))))
			}
		}
	}
	return nil
}

// Triangulator cuts simple polygons into triangles and reuses its memory.
type Triangulator struct {
	triangles      [][3]int
	next, previous []int
	quality        []float64
}

// Cover returns triangles, as corner indices, that cover the polygon and share
// its orientation. They are valid until the next call.
func (t *Triangulator) Cover(polygon []Vec) [][3]int {
	t.triangles = t.triangles[:0]
	if len(polygon) == 3 {
		t.triangles = append(t.triangles, [3]int{0, 1, 2})
		return t.triangles
	}
	area := AreaVector(polygon)
	for i := 2; i < len(polygon); i++ {
		if turn(polygon[0], polygon[i-1], polygon[i], area) <= 1e-9*r3.Norm2(area) {
			return t.Clip(polygon)
		}
		t.triangles = append(t.triangles, [3]int{0, i - 1, i})
	}
	return t.triangles
}

// Clip is Cover by ear clipping. It takes the roundest ear first, so collinear
// corners leave no slivers. Ties go to the earliest ear from corner 1 on, so a
// quadrilateral with two equally good diagonals is cut through corner 0.
func (t *Triangulator) Clip(polygon []Vec) [][3]int {
	n := len(polygon)
	normal := Unit(AreaVector(polygon))
	t.triangles = t.triangles[:0]
	t.next, t.previous, t.quality = buffer.Resize(t.next, n), buffer.Resize(t.previous, n), buffer.Resize(t.quality, n)
	for i := range n {
		t.next[i], t.previous[i] = (i+1)%n, (i+n-1)%n
	}
	for i := range n {
		t.rate(polygon, normal, i)
	}
	start := 1
	for ; n >= 3; n-- {
		best := start
		for i := t.next[start]; i != start; i = t.next[i] {
			if t.quality[i] > t.quality[best]+1e-9*math.Abs(t.quality[best]) {
				best = i
			}
		}
		before, after := t.previous[best], t.next[best]
		t.triangles = append(t.triangles, [3]int{before, best, after})
		t.next[before], t.previous[after], start = after, before, after
		if n > 3 {
			t.rate(polygon, normal, before)
			t.rate(polygon, normal, after)
		}
	}
	return t.triangles
}

// rate scores corner i as an ear: its height, or the clearance of any other
// corner if that is less, over the length of the cut. Ears score above zero.
func (t *Triangulator) rate(polygon []Vec, normal Vec, i int) {
	a, b, c := polygon[t.previous[i]], polygon[i], polygon[t.next[i]]
	ab, bc, ca := Distance(a, b), Distance(b, c), Distance(c, a)
	clearance := turn(a, b, c, normal) / ca
	for j := t.next[t.next[i]]; j != t.previous[i] && clearance > 0; j = t.next[j] {
		p := polygon[j]
		clearance = min(clearance, max(turn(b, a, p, normal)/ab, turn(c, b, p, normal)/bc, turn(a, c, p, normal)/ca))
	}
	t.quality[i] = clearance / ca
}

// NearestOnSegment returns the point of the segment ab that is nearest to x.
func NearestOnSegment(a, b, x Vec) Vec {
	edge := r3.Sub(b, a)
	along := r3.Dot(r3.Sub(x, a), edge)
	if along <= 0 {
		return a
	}
	return Along(a, min(1, along/r3.Norm2(edge)), edge)
}

// Nearest returns the point of the triangle that is nearest to x.
func (t Triangle) Nearest(x Vec) Vec {
	normal := t.normal()
	best, outside := math.Inf(1), false
	var nearest Vec
	for i, a := range t {
		if b := t[(i+1)%3]; turn(a, b, x, normal) <= 0 {
			outside = true
			if p := NearestOnSegment(a, b, x); Distance(p, x) < best {
				best, nearest = Distance(p, x), p
			}
		}
	}
	if outside {
		return nearest
	}
	return Along(x, -r3.Dot(r3.Sub(x, t[0]), normal)/r3.Norm2(normal), normal)
}

// polygonHolds is the even-odd test in the plane z = 0.
func polygonHolds(polygon []Vec, x Vec) bool {
	inside := false
	a := polygon[len(polygon)-1]
	for _, b := range polygon {
		if (a.Y > x.Y) != (b.Y > x.Y) && x.X < a.X+(x.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
			inside = !inside
		}
		a = b
	}
	return inside
}
