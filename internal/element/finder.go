package element

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/mesh"
)

// Finder finds the faces of a set that are nearest to a point.
type Finder struct {
	mesh      *mesh.Mesh
	faces     []int
	diameters []float64
	tree      *geom.BoxTree
	least     float64 // diameter
}

// Hit is a point on a face.
type Hit struct {
	Index    int // in the Finder's faces
	Point    geom.Vec
	Diameter float64 // of the face
}

// NewFinder indexes the faces, of which there is at least one, and keeps the slice.
func NewFinder(m *mesh.Mesh, faces []int) *Finder {
	f := &Finder{mesh: m, faces: faces, diameters: make([]float64, len(faces))}
	boxes := make([]geom.Box, len(faces))
	var ids []int
	var points []geom.Vec
	for i, face := range faces {
		boxes[i], ids, points = geom.EmptyBox(), m.FaceVertices(ids, face), points[:0]
		for _, v := range ids {
			boxes[i], points = boxes[i].With(m.Vertex(v)), append(points, m.Vertex(v))
		}
		f.diameters[i] = geom.Diameter(points)
	}
	f.tree, f.least = geom.NewBoxTree(boxes), slices.Min(f.diameters)
	return f
}

// Nearest returns the nearest point of the faces, and its distance. At a vertex or
// an edge there is a hit for each face that meets there. A point that is not
// usable has no hit. In 2D, Z is ignored.
func (f *Finder) Nearest(x geom.Vec) (hits []Hit, distance float64) {
	if f.mesh.Dim() == 2 {
		x.Z = 0
	}
	if !geom.Usable(x) {
		return nil, math.Inf(1)
	}
	var splitter geom.Splitter
	var near []int
	for reach := f.least / 16; ; reach *= 4 {
		hits, distance = hits[:0], math.Inf(1)
		near = f.tree.Near(near[:0], x, reach)
		for _, i := range near {
			p, d := splitter.NearestOnFace(f.mesh, f.faces[i], x)
			hits, distance = append(hits, Hit{i, p, f.diameters[i]}), min(distance, d)
		}
		if distance < reach {
			break
		}
	}
	best := slices.MinFunc(hits, func(a, b Hit) int {
		return int(math.Copysign(1, r3.Norm2(r3.Sub(a.Point, x))-r3.Norm2(r3.Sub(b.Point, x))))
	})
	return slices.DeleteFunc(hits, func(h Hit) bool {
		return geom.Distance(h.Point, best.Point) > 1e4*geom.Resolution(x, best.Diameter)
	}), distance
}
