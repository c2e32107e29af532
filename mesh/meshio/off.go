package meshio

import (
	"bytes"
	"strings"
)

func parseOFF(d *draft) {
	d.comments, d.noun = true, "face"
	// Some files run the first count into the keyword.
	prefix, glued, _ := strings.Cut(d.keyword(), "off")
	if strings.Contains(prefix, "4") || strings.HasSuffix(string(d.data[d.last:d.last+len(prefix)]), "n") || strings.EqualFold(d.peek(), "binary") {
		d.unsupported("binary OFF, 4OFF and nOFF are not read; save it as ASCII OFF with three coordinates")
	}
	d.pos -= len(glued)
	points, faces := d.count(3), d.count(2)
	d.line() // the number of edges
	// Normals and colours may end a line.
	d.more()
	start := d.pos
	d.textPoints(points, 3, func() {
		if bytes.ContainsAny(d.data[start:d.pos], "\r\n") {
			d.last = start
			d.corrupt("a vertex needs three coordinates on one line")
		}
		d.line()
		d.more()
		start = d.pos
	})
	var nodes []int
	for face := range faces {
		size := d.count(1)
		at := d.last
		nodes = nodes[:0]
		for range size {
			if !d.moreOnLine() {
				d.corrupt("face %d has fewer than its %d corners", face, size)
			}
			nodes = append(nodes, d.integer())
		}
		d.addPolygon(face, at, nodes)
		d.line()
	}
	if word := d.token(); len(word) > 0 {
		d.unexpected("the end after the last face", word)
	}
	d.renumber(0, func(node int) int { return node })
}

func (d *draft) addPolygon(number, at int, corners []int) {
	if len(corners) < 3 {
		d.last = at
		d.corrupt("%s %d has %d corners", d.noun, number, len(corners))
	}
	d.add(polygon, number, at, corners)
}
