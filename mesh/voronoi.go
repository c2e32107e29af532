package mesh

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/shapes"
)

// maxSmoothing bounds cells × Lloyd steps, which the running time is proportional to.
const maxSmoothing = 1 << 30

// Voronoi fills a rectangle with the Voronoi polygons of uniformly random sites.
// Each of the smoothing steps moves every site to the centroid of its polygon
// (Lloyd's algorithm), which makes the cells rounder and more alike. Edges shorter
// than a millionth of a typical cell's width are contracted. The same arguments
// give the same mesh. The sides are named as those of [Rectangle].
func Voronoi(low, high Point, cells, smoothing int, seed uint64) (*Mesh, error) {
	if err := checkExtent(2, low, high); err != nil {
		return nil, err
	}
	if err := checkCounts(1, cells); err != nil {
		return nil, err
	}
	if smoothing < 0 || smoothing > maxSmoothing/cells {
		return nil, fmt.Errorf("%w: %d cells take 0 to %d smoothing steps, not %d", ErrInvalid, cells, maxSmoothing/cells, smoothing)
	}
	low.Z, high.Z = 0, 0
	size := r3.Sub(high, low)
	width := min(size.X, size.Y, math.Sqrt(size.X*size.Y/float64(cells)))
	noise := 4 * geom.Resolution(low, geom.Norm(size))
	if width < 100*noise {
		return nil, fmt.Errorf("%w: cells %.3g wide are lost in the round-off of the corners %s and %s", ErrInvalid, width, geom.Format(low), geom.Format(high))
	}
	random, sites := rand.New(rand.NewPCG(seed, 0)), make([]Point, cells)
	for i := range sites {
		sites[i] = Point{X: size.X * random.Float64(), Y: size.Y * random.Float64()}
	}
	for range smoothing {
		newDiagram(size, sites).each(func(site int, tile []tileCorner) { sites[site] = tileCentroid(tile) })
	}
	tiles := make([][]tileCorner, cells)
	newDiagram(size, sites).each(func(site int, tile []tileCorner) { tiles[site] = slices.Clone(tile) })
	return withSides(polygonal(weld(tiles, low, high, max(1e-6*width, noise))))
}

func tileCentroid(tile []tileCorner) Point {
	var sum Point
	var total float64
	for i := 2; i < len(tile); i++ {
		a, b := r3.Sub(tile[i-1].at, tile[0].at), r3.Sub(tile[i].at, tile[0].at)
		area := r3.Cross(a, b).Z
		sum, total = geom.Along(sum, area, r3.Add(a, b)), total+area
	}
	return geom.Along(tile[0].at, 1/(3*total), sum)
}

// weld gives tiles common vertices. It joins the ends of the edge that two tiles
// both have, and contracts an edge that is short or that only one of them has. So
// the cells conform however round-off has decided between nearly equal distances.
func weld(tiles [][]tileCorner, low, high Point, shortest float64) (vertices []Point, cells [][]int) {
	first := make([]int, len(tiles)+1)
	for site, tile := range tiles {
		first[site+1] = first[site] + len(tile)
	}
	same := newPartition(first[len(tiles)])
	for site, tile := range tiles {
		for i, corner := range tile {
			next, lone := (i+1)%len(tile), false
			if other := corner.beyond; other >= 0 {
				twin := slices.IndexFunc(tiles[other], func(c tileCorner) bool { return c.beyond == site })
				if lone = twin < 0; !lone {
					same.join(first[site]+next, first[other]+twin)
				}
			}
			if lone || geom.Distance(corner.at, tile[next].at) < shortest {
				same.join(first[site]+i, first[site]+next)
			}
		}
	}
	ids, cells := make([]int, len(same)), make([][]int, len(tiles))
	for site, tile := range tiles {
		for i, corner := range tile {
			self := first[site] + i
			if root := same.find(self); root == self {
				ids[self], vertices = len(vertices), append(vertices, r3.Add(low, corner.at))
			} else {
				ids[self] = ids[root]
			}
			for _, wall := range [2]int{corner.beyond, tile[(i+len(tile)-1)%len(tile)].beyond} {
				snap(&vertices[ids[self]], wall, low, high)
			}
		}
	}
	for site := range cells {
		cells[site] = shapes.Collapse(ids[first[site]:first[site+1]])
	}
	return vertices, cells
}

// snap puts p exactly on a wall of the rectangle.
func snap(p *Point, wall int, low, high Point) {
	switch wall {
	case bottomWall:
		p.Y = low.Y
	case rightWall:
		p.X = high.X
	case topWall:
		p.Y = high.Y
	case leftWall:
		p.X = low.X
	}
}

// partition is a union–find structure. A set goes by its lowest member.
type partition []int

func newPartition(n int) partition {
	p := make(partition, n)
	for i := range p {
		p[i] = i
	}
	return p
}

func (p partition) find(i int) int {
	for p[i] != i {
		p[i] = p[p[i]]
		i = p[i]
	}
	return i
}

func (p partition) join(i, j int) {
	i, j = p.find(i), p.find(j)
	p[max(i, j)] = min(i, j)
}
