package meshio

// list reads a count and as many tags.
func (g *gmsh) list() []int {
	tags := make([]int, g.fits(g.size(), 2))
	for i := range tags {
		tags[i] = g.signed()
	}
	return tags
}

func (g *gmsh) entities4(partitioned bool) {
	if partitioned {
		g.size() // partitions
		for range 2 * g.fits(g.size(), 4) {
			g.signed() // a ghost entity and its partition
		}
	}
	var counts [4]int
	for dim := range counts {
		counts[dim] = g.fits(g.size(), 10)
	}
	for dim, count := range counts {
		for range count {
			id, parentDim := tag{dim, g.signed()}, dim
			if partitioned {
				parentDim, _, _ = g.signed(), g.signed(), g.list()
			}
			g.skipDoubles(3 + 3*min(dim, 1)) // a position or a box
			// A cut between partitions repeats the groups of the entity that it cuts.
			if g.entities[id] = g.list(); parentDim > dim {
				g.entities[id] = nil
			}
			if dim > 0 {
				g.list() // the entities that bound it
			}
		}
	}
}

// blocks reads a section of blocks, which each return their number of items.
func (g *gmsh) blocks(items string, block func() int) {
	at := g.here()
	blocks, total, _, _ := g.fits(g.size(), 8), g.fits(g.size(), 4), g.size(), g.size()
	sum := 0
	for range blocks {
		sum += block()
	}
	if sum != total {
		g.last = at
		g.corrupt("it announces %d %s, but its blocks hold %d", total, items, sum)
	}
}

func (g *gmsh) nodes4() {
	g.blocks("nodes", func() int {
		dim, _, parametric, count := g.signed(), g.signed(), g.signed(), g.fits(g.size(), 8)
		if dim < 0 || dim > 3 || parametric < 0 || parametric > 1 {
			g.corrupt("a block of nodes has dimension %d and parametric flag %d", dim, parametric)
		}
		g.reserveNodes(count)
		for range count {
			g.nodeTags = append(g.nodeTags, g.size())
		}
		for range count {
			g.point(dim * parametric)
		}
		return count
	})
}

func (g *gmsh) elements4() {
	g.blocks("elements", func() int {
		_, entity, f := g.signed(), g.signed(), g.form(g.signed())
		count := g.fits(g.size(), 2*(1+f.nodes))
		g.reserve(count, f.shape)
		var nodes []int
		for range count {
			at, number := g.here(), g.size()
			nodes = nodes[:0]
			for range f.nodes {
				nodes = append(nodes, g.size())
			}
			g.add(f.shape, number, at, nodes)
			g.extend(tag{f.shape.dim(), entity})
		}
		return count
	})
}
