package mesh

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/parallel"
)

// diagram finds the Voronoi polygons, or tiles, of sites in the rectangle from
// the origin to size. It sorts the sites into a grid of about one site a bin.
type diagram struct {
	size, step    Point
	columns, rows int
	sites         []Point
	start         []int32 // the first site of each bin
}

// tileCorner starts an edge, beyond which lies a site or a wall.
type tileCorner struct {
	at     Point
	beyond int
}

const (
	bottomWall = -1 - iota
	rightWall
	topWall
	leftWall
)

// newDiagram copies the sites, and numbers them afresh.
func newDiagram(size Point, sites []Point) *diagram {
	n := float64(len(sites))
	d := &diagram{size: size, columns: int(max(1, min(n, math.Sqrt(n*size.X/size.Y)))), sites: make([]Point, len(sites))}
	d.rows = len(sites) / d.columns
	d.step = Point{X: size.X / float64(d.columns), Y: size.Y / float64(d.rows)}
	bins := bucket(len(sites), d.columns*d.rows, func(site int) int32 {
		column, row := d.bin(sites[site])
		return int32(row*d.columns + column)
	})
	for i, site := range bins.items {
		d.sites[i] = sites[site]
	}
	d.start = bins.start
	return d
}

func (d *diagram) bin(p Point) (column, row int) {
	return max(0, min(d.columns-1, int(p.X/d.step.X))), max(0, min(d.rows-1, int(p.Y/d.step.Y)))
}

// each visits the tiles concurrently. A tile is valid during the call only.
func (d *diagram) each(visit func(site int, tile []tileCorner)) {
	tilers := parallel.Scratch[tiler](parallel.Workers(0))
	parallel.Each(len(tilers), len(d.sites), 1024, func(worker, lo, hi int) {
		for site := lo; site < hi; site++ {
			visit(site, tilers[worker].tile(d, site))
		}
	})
}

// tiler holds the memory for one tile at a time.
type tiler struct{ corners, spare []tileCorner }

// tile clips the rectangle by the sites in ever wider rings of bins, until the
// rest are more than twice as far away as any corner.
func (t *tiler) tile(d *diagram, site int) []tileCorner {
	t.corners = append(t.corners[:0], tileCorner{Point{}, bottomWall}, tileCorner{Point{X: d.size.X}, rightWall},
		tileCorner{d.size, topWall}, tileCorner{Point{Y: d.size.Y}, leftWall})
	p := d.sites[site]
	column, row := d.bin(p)
	reach := math.Inf(1) // squared
	for ring := 0; ring < max(d.columns, d.rows); ring++ {
		for j := max(0, row-ring); j <= min(d.rows-1, row+ring); j++ {
			stride := 2 * ring
			if j == row-ring || j == row+ring {
				stride = 1
			}
			for i := column - ring; i <= column+ring; i += stride {
				if i < 0 || i >= d.columns {
					continue
				}
				for other := int(d.start[j*d.columns+i]); other < int(d.start[j*d.columns+i+1]); other++ {
					if other != site && r3.Norm2(r3.Sub(d.sites[other], p)) < reach {
						t.clip(p, d.sites[other], other)
					}
				}
			}
		}
		reach = 0
		for _, corner := range t.corners {
			reach = max(reach, 4*r3.Norm2(r3.Sub(corner.at, p)))
		}
		gap := min(gapBeyond(p.X, d.step.X, column, ring, d.columns), gapBeyond(p.Y, d.step.Y, row, ring, d.rows))
		if gap*gap >= reach {
			break
		}
	}
	return t.corners
}

// gapBeyond is the distance along one axis from x to the nearest bin outside a ring.
func gapBeyond(x, step float64, bin, ring, bins int) float64 {
	gap := math.Inf(1)
	if bin > ring {
		gap = x - float64(bin-ring)*step
	}
	if bin+ring+1 < bins {
		gap = min(gap, float64(bin+ring+1)*step-x)
	}
	return gap
}

// clip keeps the part of the tile that is nearer to p than to the other site, at q.
func (t *tiler) clip(p, q Point, other int) {
	middle, normal := geom.Between(p, q, 0.5), r3.Sub(q, p)
	kept, a := t.spare[:0], t.corners[len(t.corners)-1]
	from := r3.Dot(r3.Sub(a.at, middle), normal)
	for _, b := range t.corners {
		to := r3.Dot(r3.Sub(b.at, middle), normal)
		if (from > 0) != (to > 0) {
			crossing := tileCorner{geom.Between(a.at, b.at, from/(from-to)), other}
			if from > 0 {
				crossing.beyond = a.beyond
			}
			kept = append(kept, crossing)
		}
		if to <= 0 {
			kept = append(kept, b)
		}
		a, from = b, to
	}
	t.corners, t.spare = kept, t.corners
}
