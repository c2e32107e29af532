package mesh

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/geom"
)

// The rules in this file fill a polyhedron whose walls are divided. Each returns
// nil for a shape that is not its own.

func isTetrahedron(walls []wall) bool {
	return len(walls) == 4 && !slices.ContainsFunc(walls, func(w wall) bool { return len(w.outline) != 3 })
}

// cone lists the faces between a polygon and a point.
func cone(base []int, apex int) [][]int {
	faces := append(make([][]int, 0, len(base)+1), base)
	for a, b := range edges(base) {
		faces = append(faces, []int{a, b, apex})
	}
	return faces
}

// apex returns a vertex that is not on the base.
func apex(base wall, walls []wall) int {
	for _, w := range walls {
		if i := slices.IndexFunc(w.outline, func(v int) bool { return !slices.Contains(base.outline, v) }); i >= 0 {
			return w.outline[i]
		}
	}
	return -1
}

// tetrahedra cuts off the corners, and divides the octahedron that is left around
// its shortest diagonal, which keeps the shapes from degenerating.
func (r *refiner) tetrahedra(walls []wall) [][][]int {
	a, b, c, d := walls[0].outline[0], walls[0].outline[1], walls[0].outline[2], apex(walls[0], walls)
	shortest := geom.Distance(r.halfway(a, b), r.halfway(c, d))
	for _, turned := range [][3]int{{b, c, a}, {c, a, b}} {
		if length := geom.Distance(r.halfway(turned[0], turned[1]), r.halfway(turned[2], d)); length < shortest {
			shortest, a, b, c = length, turned[0], turned[1], turned[2]
		}
	}
	ab, ac, ad, bc, bd, cd := r.midpoint(a, b), r.midpoint(a, c), r.midpoint(a, d), r.midpoint(b, c), r.midpoint(b, d), r.midpoint(c, d)
	children := make([][][]int, 0, 8)
	for _, t := range [8][4]int{
		{a, ab, ac, ad}, {b, ab, bc, bd}, {c, ac, bc, cd}, {d, ad, bd, cd},
		{ab, cd, ac, ad}, {ab, cd, ad, bd}, {ab, cd, bd, bc}, {ab, cd, bc, ac},
	} {
		children = append(children, cone(t[:3], t[3]))
	}
	return children
}

// pyramids puts a pyramid at each corner, one upside down in the middle, and tetrahedra between.
func (r *refiner) pyramids(walls []wall) (children [][][]int) {
	slices.SortStableFunc(walls, func(a, b wall) int { return len(b.outline) - len(a.outline) })
	base := walls[0]
	if len(walls) != 5 || len(base.outline) != 4 || base.triangles != nil || len(walls[1].outline) != 3 {
		return nil
	}
	tip, waist := apex(base, walls), make([]int, 4)
	for i, v := range base.outline {
		waist[i] = r.midpoint(v, tip)
	}
	for i, corner := range base.children {
		children = append(children, cone(corner, waist[i]), cone([]int{corner[1], waist[i], waist[(i+1)%4]}, base.centre))
	}
	return append(children, cone(waist, tip), cone(waist, base.centre))
}

// prisms raises two layers on the children of one end, if the other is divided
// alike. A hexahedron is a prism on a quadrilateral.
func (r *refiner) prisms(walls []wall) (children [][][]int) {
	n := len(walls) - 2
	i := slices.IndexFunc(walls, func(w wall) bool { return len(w.outline) == n })
	if i < 0 {
		return nil
	}
	base := walls[i]
	middle, top := r.columns(base, walls)
	if top == nil {
		return nil
	}
	for _, child := range base.children {
		waist, lid := make([]int, len(child)), make([]int, len(child))
		for i, v := range child {
			if _, known := middle[v]; !known {
				middle[v] = r.add(r.halfway(v, top[v]))
			}
			waist[i], lid[i] = middle[v], top[v]
		}
		children = append(children, prism(child, waist), prism(waist, lid))
	}
	if n == 4 && len(base.triangles) == 0 {
		// Transfinite interpolation: the centre follows the bulge of every side.
		centre := &r.vertices[middle[base.centre]]
		for _, w := range walls {
			if w.centre != base.centre && w.centre != top[base.centre] {
				*centre = geom.Along(*centre, 0.5, r3.Sub(r.vertices[w.centre], geom.Mean(r.points(w.outline))))
			}
		}
	}
	return children
}

// columns returns what lies above the vertices of the base's children: halfway up
// on the sides of a prism, and on its lid. It returns nil if there is no such prism.
func (r *refiner) columns(base wall, walls []wall) (middle, top map[int]int) {
	middle, top = map[int]int{}, map[int]int{}
	below := func(v int) bool { return slices.Contains(base.outline, v) }
	var lids []wall
	for _, w := range walls {
		switch {
		case w == base:
		case !slices.ContainsFunc(w.outline, below):
			lids = append(lids, w)
		case len(w.outline) != 4 || w.triangles != nil:
			return nil, nil
		default:
			for i, a := range w.outline {
				if b, c, d := w.outline[(i+1)%4], w.outline[(i+2)%4], w.outline[(i+3)%4]; below(a) && below(b) && !below(c) && !below(d) {
					ab := r.midpoint(a, b)
					top[a], top[ab], top[b] = d, r.midpoint(c, d), c
					middle[a], middle[ab], middle[b] = r.midpoint(a, d), w.centre, r.midpoint(b, c)
				}
			}
		}
	}
	if n := len(base.outline); len(lids) != 1 || len(lids[0].outline) != n || len(top) != 2*n || len(lids[0].triangles) != len(base.triangles) {
		return nil, nil
	}
	if base.triangles == nil {
		top[base.centre] = lids[0].centre
	}
	for _, t := range base.triangles {
		for a, b := range edges(t) {
			above, known := r.midpoints[undirected(top[a], top[b])]
			if !known {
				return nil, nil
			}
			top[r.midpoint(a, b)] = above
		}
	}
	return middle, top
}

// cones joins the children of every wall to the centroid.
func (r *refiner) cones(walls []wall) (children [][][]int) {
	centroid, sees := r.centroid(walls)
	if !sees {
		return nil
	}
	centre := r.add(centroid)
	for _, w := range walls {
		for _, child := range w.children {
			children = append(children, cone(child, centre))
		}
	}
	return children
}

// centroid also reports whether the centroid sees the polyhedron well.
func (r *refiner) centroid(walls []wall) (centroid Point, sees bool) {
	var flats [][]Point
	for _, w := range walls {
		if p := r.points(r.outwards(w)); w.creased {
			flats = append(flats, p[:3], []Point{p[0], p[2], p[3]})
		} else {
			flats = append(flats, p)
		}
	}
	origin := flats[0][0]
	var volume, area float64
	for _, p := range flats {
		area += geom.Norm(geom.AreaVector(p))
		for i := 2; i < len(p); i++ {
			a, b, c := r3.Sub(p[0], origin), r3.Sub(p[i-1], origin), r3.Sub(p[i], origin)
			piece := r3.Dot(a, r3.Cross(b, c)) / 6
			centroid, volume = geom.Along(centroid, piece/4, r3.Add(a, r3.Add(b, c))), volume+piece
		}
	}
	centroid = geom.Along(origin, 1/volume, centroid)
	reach := mostReach * geom.Diameter(slices.Concat(flats...))
	return centroid, !slices.ContainsFunc(flats, func(p []Point) bool {
		return r3.Dot(r3.Sub(p[0], centroid), geom.Unit(geom.AreaVector(p))) < leastDepth*volume/area ||
			slices.ContainsFunc(p, func(x Point) bool { return geom.Distance(x, centroid) > reach })
	})
}
