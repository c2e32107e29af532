package mesh

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/shapes"
)

// Annulus returns the ring between two circles about the origin, as around×across
// [Quadrilaterals] or twice as many [Triangles]. Each circle is a regular polygon
// with a vertex on the positive x axis. The sides are named inner and outer.
func Annulus(inner, outer float64, around, across int, shape Shape) (*Mesh, error) {
	if err := checkRadii(inner, outer); err != nil {
		return nil, err
	}
	if around < 3 {
		return nil, fmt.Errorf("%w: an annulus needs 3 or more cells around, not %d", ErrInvalid, around)
	}
	cells, err := gridCells(around, across, shape, func(i, j int) int { return j*around + i%around })
	if err != nil {
		return nil, err
	}
	directions := make([]Point, around)
	for i := range directions {
		directions[i].Y, directions[i].X = math.Sincos(tick(0, 2*math.Pi, i, around))
	}
	m, err := polygonal(onRays(directions, inner, outer, across), cells)
	if err != nil {
		return nil, err
	}
	return m.withRoundSides(around), nil
}

// Shell returns the space between two spheres about the origin, as an equiangular
// cubed sphere: each of six sides has n×n×layers [Hexahedra], or six times as many
// [Tetrahedra]. The vertices lie on spheres, so most hexahedra have two warped
// faces. The sides are named inner and outer.
func Shell(inner, outer float64, n, layers int, shape Shape) (*Mesh, error) {
	if err := checkRadii(inner, outer); err != nil {
		return nil, err
	}
	kind, patterns, err := boxPatterns(shape)
	if err == nil {
		err = checkCounts(6*len(patterns), n, n, layers)
	}
	if err != nil {
		return nil, err
	}
	directions, squares := cubedSphere(n)
	var cells shapes.Solids
	for layer := range layers {
		for _, square := range squares {
			cells.AddEach(kind, patterns, func(c int) int { return (layer+c>>2)*len(directions) + square[c&3] })
		}
	}
	m, err := polyhedral(onRays(directions, inner, outer, layers), cells.Cells)
	if err != nil {
		return nil, err
	}
	return m.withRoundSides(len(directions)), nil
}

// cubedSphere covers the unit sphere with squares. Corner c of a square lies c&1
// and c>>1 steps up two axes of the cube, so diagonals agree where its sides meet.
func cubedSphere(n int) (directions []Point, squares [][4]int) {
	slope := func(i int) float64 { return math.Tan(math.Pi / 4 * float64(2*i-n) / float64(n)) }
	known := map[[3]int]int{}
	for side := range 6 {
		for i := range n * n {
			var square [4]int
			for c := range square {
				var at [3]int
				at[side%3], at[(side+1)%3], at[(side+2)%3] = side/3*n, i%n+c&1, i/n+c>>1
				if _, ok := known[at]; !ok {
					known[at] = len(directions)
					directions = append(directions, geom.Unit(Point{X: slope(at[0]), Y: slope(at[1]), Z: slope(at[2])}))
				}
				square[c] = known[at]
			}
			squares = append(squares, square)
		}
	}
	return directions, squares
}

func checkRadii(inner, outer float64) error {
	if inner > 0 && inner < outer && outer <= geom.MaxCoordinate {
		return nil
	}
	return fmt.Errorf("%w: the radii %g and %g do not satisfy 0 < inner < outer ≤ %g", ErrInvalid, inner, outer, geom.MaxCoordinate)
}

// onRays repeats the directions at evenly spaced radii, from the inside.
func onRays(directions []Point, inner, outer float64, layers int) []Point {
	vertices := make([]Point, 0, len(directions)*(layers+1))
	for layer := range layers + 1 {
		for _, direction := range directions {
			vertices = append(vertices, r3.Scale(tick(inner, outer, layer, layers), direction))
		}
	}
	return vertices
}

func (m *Mesh) withRoundSides(innerVertices int) *Mesh {
	m.nameBoundary(func(face int) string {
		if int(m.faceVertices.at(face)[0]) < innerVertices {
			return "inner"
		}
		return "outer"
	})
	return m
}
