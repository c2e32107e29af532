package meshio

// typ2Sizes holds the corners of the cells in each section; with 0, each cell gives its own.
var typ2Sizes = map[string]int{"cells": 0, "control": 0, "triangles": 3, "quadrangles": 4, "pentagons": 5, "hexagons": 6}

func parseTyp2(d *draft) {
	d.comments, d.noun = true, "cell"
	d.expect("vertices")
	d.textPoints(d.count(2), 2, func() {})
	var nodes []int
	for first := true; first || d.more(); first = false {
		numeric, keyword := d.atNumber(), d.keyword()
		size, known := typ2Sizes[keyword]
		if numeric || first && !known {
			d.unexpected("a section such as cells", []byte(keyword))
		}
		if !known { // centres and edges, which follow from the cells
			for d.line(); d.atNumber(); {
				d.token()
			}
			continue
		}
		if keyword == "control" {
			d.expect("volumes")
		}
		for range d.count(3) {
			d.more()
			at, corners := d.pos, size
			if size == 0 {
				corners = d.count(1)
			}
			nodes = d.integers(nodes, corners)
			d.addPolygon(len(d.elements)+1, at, nodes)
		}
	}
	d.renumber(0, func(node int) int { return node - 1 })
}
