package meshio

import (
	"bytes"
	"encoding/binary"
	"net/url"
	"strconv"
	"strings"
)

// legacy reads VTK's legacy format.
type legacy struct {
	*draft
	lists  map[string]cellList // by keyword
	types  []int
	tuples int  // in each attribute; −1 before POINT_DATA and CELL_DATA
	onCell bool // whether the attributes belong to cells
	arrays []cellArray
	fields titles
	byGmsh bool
}

// cellList is the nodes of cells, with each one's place in the file.
type cellList struct {
	nodes [][]int
	at    []int
}

var legacyTypes = map[string]numberType{
	"char": {'i', 1}, "signed_char": {'i', 1}, "unsigned_char": {'u', 1}, "short": {'i', 2}, "unsigned_short": {'u', 2},
	"int": {'i', 4}, "unsigned_int": {'u', 4}, "long": {'i', 8}, "unsigned_long": {'u', 8}, "vtkidtype": {'i', 4},
	"vtktypeint8": {'i', 1}, "vtktypeuint8": {'u', 1}, "vtktypeint16": {'i', 2}, "vtktypeuint16": {'u', 2},
	"vtktypeint32": {'i', 4}, "vtktypeuint32": {'u', 4}, "vtktypeint64": {'i', 8}, "vtktypeuint64": {'u', 8},
	"float": {'f', 4}, "double": {'f', 8}, "vtktypefloat32": {'f', 4}, "vtktypefloat64": {'f', 8},
}

func parseLegacy(d *draft) {
	d.noun = "cell"
	l := &legacy{draft: d, lists: map[string]cellList{}, tuples: -1}
	l.header()
	cellTuples, cellDataAt := -1, 0
	for l.more() {
		switch keyword := l.keyword(); keyword {
		case "points":
			if l.points != nil {
				l.corrupt("POINTS come twice")
			}
			count := l.fits(l.integer(), 3)
			l.addPoints(l.values(l.keyword(), count, 3), 3)
		case "cells", "vertices", "lines", "polygons", "triangle_strips":
			l.lists[keyword] = l.cellList()
		case "cell_types":
			l.types = l.indices(l.values("int", l.integer(), 1))
			// These types take any number of points, and are how 24, 42 and 69 begin.
			if end := string(l.data[len(l.data)-2:]); l.order == nil && l.pos == len(l.data) && isSpace(end[0]) && strings.Contains("246", end[1:]) {
				l.last = l.pos
				l.corrupt("it may end in the middle of a cell type; if it does not, add a newline")
			}
		case "point_data", "cell_data":
			l.tuples, l.onCell = l.integer(), keyword == "cell_data"
			if l.tuples < 0 || l.onCell && cellTuples >= 0 && l.tuples != cellTuples {
				l.corrupt("there cannot be data for %d items", l.tuples)
			}
			if l.onCell {
				cellTuples, cellDataAt = l.tuples, l.last
			}
		case "field":
			l.field()
		default:
			l.attribute(keyword)
		}
	}
	if cells := l.addCells(); cellTuples >= 0 && cellTuples != cells {
		l.last = cellDataAt
		l.corrupt("it has %d cells, but data for %d", cells, cellTuples)
	}
	l.renumber(0, func(node int) int { return node })
	l.joinArrays(l.arrays, l.fields)
}

func (l *legacy) header() {
	l.more()
	words := bytes.Fields(l.line())
	if version, err := strconv.ParseFloat(string(words[len(words)-1]), 64); err == nil && version > 5.1 {
		l.unsupported("legacy VTK %g is not read, only versions up to 5.1; %s", version, convertByView)
	}
	l.byGmsh = bytes.HasSuffix(l.line(), []byte("Created by Gmsh"))
	switch mode := l.keyword(); mode {
	case "binary":
		l.order = binary.BigEndian
	case "ascii":
	default:
		l.unexpected("ASCII or BINARY", []byte(mode))
	}
	l.expect("DATASET")
	if kind := l.keyword(); !l.more() {
		l.unexpected("the data set", nil)
	} else if kind != "unstructured_grid" && kind != "polydata" {
		l.unsupported("the VTK data set %.40q is not read; %s", strings.ToUpper(kind), convertByView)
	}
}

// product returns the number of values in an array, which have at least a bit each.
func (l *legacy) product(tuples, components int) int {
	if tuples < 0 || components < 0 || float64(tuples)*float64(components) > min(8*float64(len(l.data)-l.pos), maxBytes-8) {
		l.corrupt("it announces %d × %d values, but ends after %d more bytes", tuples, components, len(l.data)-l.pos)
	}
	return tuples * components
}

// values reads an array, after the last word of its heading.
func (l *legacy) values(typeName string, tuples, components int) []float64 {
	t, known := legacyTypes[typeName]
	if !known {
		l.unexpected("a type of number", []byte(typeName))
	}
	heading, count := l.last, l.product(tuples, components)
	var values []float64
	if l.order != nil {
		l.line()
		values = t.unpack(l.take(l.fits(count, t.size)*t.size), l.order)
	} else {
		values = make([]float64, l.fits(count, 2))
		for i := range values {
			values[i] = t.scan(&l.scanner)
		}
	}
	l.skipMetadata(components)
	l.last = heading
	return values
}

// cellList reads cells as offsets and connectivity, or as each one's size and nodes.
func (l *legacy) cellList() (list cellList) {
	count, size := l.integer(), l.integer()
	// In text, a second scanner follows the words to find the line of each cell.
	follower := l.scanner
	add := func(nodes []int, words int) {
		at := l.last
		if l.order == nil {
			follower.more()
			at = follower.pos
			for range words {
				follower.token()
			}
		}
		list.nodes, list.at = append(list.nodes, nodes), append(list.at, at)
	}
	if l.ahead("OFFSETS") {
		offsets := l.indices(l.values(l.keyword(), count, 1))
		l.expect("CONNECTIVITY")
		typeName := l.keyword()
		follower = l.scanner
		nodes := l.indices(l.values(typeName, size, 1))
		if count > 0 && (offsets[0] != 0 || offsets[count-1] != size) {
			l.corrupt("the offsets do not run from 0 to %d", size)
		}
		for i := range count - 1 {
			cell := l.between(nodes, offsets[i], offsets[i+1])
			add(cell, len(cell))
		}
		return list
	}
	stream := l.indices(l.values("int", size, 1))
	for len(stream) > 0 && stream[0] >= 0 && stream[0] < len(stream) {
		add(stream[1:1+stream[0]], 1+stream[0])
		stream = stream[1+stream[0]:]
	}
	if len(stream) > 0 || len(list.nodes) != count {
		l.corrupt("the %d values are not %d cells, each with its size", size, count)
	}
	return list
}

// addCells makes the elements and returns the number of cells.
func (l *legacy) addCells() (number int) {
	if cells := len(l.lists["cells"].nodes); cells != len(l.types) || len(l.lists) == 0 {
		l.last = l.pos
		l.corrupt("it ends with %d CELLS and %d CELL_TYPES", cells, len(l.types))
	}
	codes := []int{vtkEmpty, vtkPolyVertex, vtkPolyLine, vtkPolygon, vtkStrip}
	for k, keyword := range []string{"cells", "vertices", "lines", "polygons", "triangle_strips"} {
		list, code := l.lists[keyword], codes[k]
		for i, nodes := range list.nodes {
			if l.last = list.at[i]; keyword == "cells" {
				code = l.types[i]
			}
			// Where VTK has no type for an order, Gmsh lists all nodes under that of the first.
			if f := vtkForms[code]; l.byGmsh && f.nodes > 0 && len(nodes) > f.nodes && isGmshForm(form{f.shape, len(nodes)}) {
				nodes, l.curved[f.shape.dim()] = nodes[:f.nodes], true
			}
			l.addVTK(code, number, nodes)
			number++
		}
	}
	return number
}

// ahead passes the next word if it is the given keyword.
func (l *legacy) ahead(keyword string) bool {
	ahead := l.scanner
	ahead.more()
	end := min(ahead.pos+len(keyword), len(l.data))
	if !bytes.EqualFold(l.data[ahead.pos:end], []byte(keyword)) || end < len(l.data) && !isSpace(l.data[end]) {
		return false
	}
	l.last, l.pos = ahead.pos, end
	return true
}

// arrayName reads a name, in which %20 is a space.
func (l *legacy) arrayName() string {
	name := string(l.token())
	if plain, err := url.PathUnescape(name); err == nil {
		name = plain
	}
	return l.text(name)
}
