package meshio

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"

	"github.com/cauchy/cauchy/mesh"
)

var (
	meditForms = map[string]form{
		"edges": {segment, 2}, "edgesp2": {segment, 3}, "edgesp3": {segment, 4}, "edgesp4": {segment, 5},
		"triangles": {triangle, 3}, "trianglesp2": {triangle, 6}, "trianglesp3": {triangle, 10}, "trianglesp4": {triangle, 15},
		"quadrilaterals": {quadrilateral, 4}, "quadrangles": {quadrilateral, 4}, "quadrilateralsq2": {quadrilateral, 9},
		"tetrahedra": {tetrahedron, 4}, "tetrahedrap2": {tetrahedron, 10}, "tetrahedrap3": {tetrahedron, 20}, "tetrahedrap4": {tetrahedron, 35},
		"pyramids": {pyramid, 5}, "pyramidsp2": {pyramid, 14},
		"prisms": {prism, 6}, "pentahedra": {prism, 6}, "prismsp2": {prism, 18},
		"hexahedra": {hexahedron, 8}, "hexaedra": {hexahedron, 8}, "hexahedraq2": {hexahedron, 27},
	}
	meditOtherCells = regexp.MustCompile(`^(polygons|polyhedra|[a-z]+[pq]\d(ordering)?)$`)
	meditAuxiliary  = regexp.MustCompile(`^(corners|ridges|required|normal|tangent|subdomain|identifier|geometry|angle|boundingbox)|ongeometric`)
)

func parseMedit(d *draft) {
	d.comments = true
	var (
		dim               int
		references, nodes []int
		referenced        [4]bool
	)
	for keyword := d.keyword(); keyword != "end"; keyword = d.keyword() {
		// Some programs write no End, but they do finish their last line.
		if keyword == "" && len(d.elements) > 0 && isNewline(d.data[len(bytes.TrimRight(d.data, " \t"))-1]) {
			d.note("the file has no End, so sections may be missing")
			break
		}
		f, isElement := meditForms[keyword]
		switch {
		case keyword == "meshversionformatted":
			if version := d.integer(); version < 0 || version > 4 {
				d.unsupported("Medit %d is not read, only versions up to 4; %s", version, convertByMeshio)
			}
		case keyword == "dimension":
			dim = d.integer()
		case keyword == "vertices":
			if dim != 2 && dim != 3 || d.points != nil {
				d.corrupt("Vertices must come once, after Dimension 2 or 3")
			}
			d.textPoints(d.count(dim+1), dim, func() { d.float() })
		case isElement:
			count := d.count(f.nodes + 1)
			d.reserve(count, f.shape)
			f.nodes = meditNodes(d.scanner, count, f)
			for i := range count {
				d.more()
				at := d.pos
				nodes = d.integers(nodes, f.nodes+1)
				d.add(f.shape, i+1, at, nodes[:f.nodes])
				references = append(references, nodes[f.nodes])
				referenced[f.shape.dim()] = referenced[f.shape.dim()] || nodes[f.nodes] != 0
			}
		case keyword == "" || keyword[0] < 'a' || keyword[0] > 'z':
			d.unexpected("a keyword or End", []byte(keyword))
		case meditOtherCells.MatchString(keyword):
			d.unsupported("Medit's section %.40q is not read; %s", keyword, convertByGmsh)
		default:
			if !meditAuxiliary.MatchString(keyword) {
				d.note("the unknown section %.40q was skipped", keyword)
			}
			for d.atNumber() || d.more() && d.data[d.pos] == '"' {
				if d.token()[0] == '"' {
					d.line()
				}
			}
		}
	}
	d.renumber(0, func(node int) int { return node - 1 })
	d.classify("the references",
		func(e int) (int, bool) { return references[e], referenced[d.elements[e].shape.dim()] },
		func(id tag) string { return strconv.Itoa(id.number) })
}

// meditNodes returns the nodes of each element in a section. Gmsh lists elements
// of a higher order, one a line, under the keyword of the first order.
func meditNodes(s scanner, count int, f form) int {
	words := 0
	for s.more(); s.moreOnLine() && s.atNumber(); s.token() {
		words++
	}
	if words <= f.nodes+1 || !isGmshForm(form{f.shape, words - 1}) {
		return f.nodes
	}
	total := words
	for ; s.atNumber(); s.token() {
		total++
	}
	if total%words != 0 || total/words != count {
		return f.nodes
	}
	return words - 1
}

// textPoints reads points of dim coordinates, and calls finish after each.
func (d *draft) textPoints(count, dim int, finish func()) {
	d.points = slices.Grow(d.points, count)
	for range count {
		p := mesh.Point{X: d.float(), Y: d.float()}
		if dim == 3 {
			p.Z = d.float()
		}
		d.points = append(d.points, p)
		finish()
	}
}
