package meshio

// textCount reads the count that begins a section of version 2, which is text in binary files too.
func (g *gmsh) textCount(words int) int {
	count := g.count(words)
	if g.order != nil {
		g.line()
	}
	return count
}

func (g *gmsh) nodes2(parametric bool) {
	count := g.textCount(4)
	g.reserveNodes(count)
	for range count {
		g.nodeTags = append(g.nodeTags, g.signed())
		if g.point(0); parametric {
			if dim, _ := g.signed(), g.signed(); dim < 3 {
				g.skipDoubles(dim)
			}
		}
	}
}

func (g *gmsh) elements2() {
	var (
		f          form
		tags, left int // a binary header serves several elements
		nodes      []int
	)
	for range g.textCount(4) {
		if g.order != nil {
			for left == 0 {
				f, left, tags = g.form(g.signed()), g.fits(g.signed(), 8), g.fits(g.signed(), 4)
			}
			left--
		}
		at, number, physical := g.here(), g.signed(), 0
		if g.order == nil {
			f, tags = g.form(g.integer()), g.count(1)
		}
		for i := range tags {
			if t := g.signed(); i == 0 {
				physical = t
			}
		}
		nodes = nodes[:0]
		for range f.nodes {
			nodes = append(nodes, g.signed())
		}
		g.add(f.shape, number, at, nodes)
		g.extend(tag{f.shape.dim(), physical})
	}
}
