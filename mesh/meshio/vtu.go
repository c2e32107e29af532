package meshio

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"

	"github.com/cauchy/cauchy/mesh"
)

// vtu reads VTK's XML format for unstructured grids.
type vtu struct {
	*draft
	byteOrder  binary.ByteOrder
	header     numberType
	compressor string
	raw        bool // whether the appended data are not in base64
	appended   []byte
	unread     int64 // how many more bytes the arrays may take from the file
	inflater   io.ReadCloser
	cells      int                // in the pieces so far
	earlier    map[mesh.Point]int // their points, if there are several pieces
}

func parseVTU(d *draft) {
	d.noun = "cell"
	v := &vtu{draft: d, byteOrder: binary.LittleEndian, header: vtuTypes["UInt32"], unread: 2 * int64(len(d.data))}
	root := d.parseXML()
	v.layout(root)
	pieces := root.all("UnstructuredGrid", "Piece")
	if len(pieces) > 1 {
		v.earlier = map[mesh.Point]int{}
		v.note("the %d pieces were joined where their points coincide", len(pieces))
	}
	for _, piece := range pieces {
		v.piece(piece)
	}
	var fields titles
	for _, n := range root.all("UnstructuredGrid", "FieldData", "DataArray") {
		if isInteger(n) && n.get("NumberOfTuples") != "0" {
			fields.setField(n.get("Name"), v.geometry(n, -1))
		}
	}
	v.joinArrays(v.cellArrays(pieces), fields)
}

// layout reads how the arrays are stored.
func (v *vtu) layout(root *node) {
	v.last = root.at
	if kind := root.get("type"); kind != "UnstructuredGrid" {
		v.unsupported("VTK XML of the type %.40q is not read; %s", kind, convertByView)
	}
	v.compressor = root.get("compressor")
	switch order := root.get("byte_order"); order {
	case "BigEndian":
		v.byteOrder = binary.BigEndian
	case "LittleEndian", "":
	default:
		v.corrupt("%.40q is not a byte order", order)
	}
	switch header := root.get("header_type"); header {
	case "UInt64", "Int64":
		v.header.size = 8
	case "UInt32", "Int32", "":
	default:
		v.corrupt("%.40q is not a type of header", header)
	}
	for _, n := range root.all("AppendedData") {
		end := bytes.LastIndex(v.data, []byte("</AppendedData>"))
		if v.last = n.at; !v.more() || end < v.pos {
			v.corrupt("it ends inside AppendedData")
		}
		v.appended, v.raw = bytes.TrimPrefix(v.data[v.pos:end], []byte("_")), n.get("encoding") == "raw"
	}
}

func isInteger(n *node) bool {
	class := vtuTypes[n.get("type")].class
	return class == 'i' || class == 'u'
}

// geometry is vtu.values for an array that counts against the limits.
func (v *vtu) geometry(n *node, count int) []float64 {
	values := v.values(n, count)
	v.spend(len(values))
	return values
}

func (v *vtu) piece(piece *node) {
	points, cells := v.number(piece, "NumberOfPoints", ""), v.number(piece, "NumberOfCells", "")
	if cells == 0 {
		return
	}
	arrays := piece.all("Points", "DataArray")
	if v.last = piece.at; len(arrays) == 0 || points > math.MaxInt32/3 {
		v.corrupt("the piece does not have its %d points", points)
	}
	dim := v.number(arrays[0], "NumberOfComponents", "3")
	if dim != 2 && dim != 3 {
		v.corrupt("the points have %d components", dim)
	}
	firstPoint, firstElement := len(v.points), len(v.elements)
	v.addPoints(v.geometry(arrays[0], points*dim), dim)
	v.addCells(piece, cells)
	v.renumber(firstElement, func(node int) int {
		if node < 0 || node >= points {
			return -1
		}
		if same, ok := v.earlier[v.points[firstPoint+node]]; ok {
			return same
		}
		return firstPoint + node
	})
	for i := firstPoint; v.earlier != nil && i < len(v.points); i++ {
		if _, ok := v.earlier[v.points[i]]; !ok {
			v.earlier[v.points[i]] = i
		}
	}
}

func (v *vtu) addCells(piece *node, count int) {
	arrays := map[string]*node{}
	for _, n := range piece.all("Cells", "DataArray") {
		arrays[n.get("Name")] = n
	}
	load := func(name string, count int) []int {
		if arrays[name] == nil {
			v.last = piece.at
			v.corrupt("the cells lack the array %q", name)
		}
		return v.indices(v.geometry(arrays[name], count))
	}
	types, ends := load("types", count), load("offsets", count)
	connectivity := load("connectivity", max(0, ends[count-1]))
	var faces func(cell int) []int
	start := 0
	for cell, code := range types {
		if code == vtkPolyhedron && faces == nil {
			if arrays["polyhedron_offsets"] != nil {
				faces = v.sharedFaces(load("face_connectivity", -1), load("face_offsets", -1), load("polyhedron_to_faces", -1), load("polyhedron_offsets", count))
			} else {
				faces = v.faceStreams(load("faces", -1), load("faceoffsets", count))
			}
		}
		v.last = arrays["connectivity"].at
		nodes := v.between(connectivity, start, ends[cell])
		if start = ends[cell]; code == vtkPolyhedron {
			nodes = faces(cell)
		}
		v.addVTK(code, v.cells+cell, nodes)
	}
	v.cells += count
}

// faceStreams gives the polyhedra, in their order, from the layout in which each lists its own faces.
func (v *vtu) faceStreams(streams, ends []int) func(cell int) []int {
	start := 0
	return func(cell int) []int {
		stream := v.between(streams, start, ends[cell])
		start = ends[cell]
		return stream
	}
}

// sharedFaces gives the polyhedra from the layout in which they refer to one list of faces.
func (v *vtu) sharedFaces(corners, faceEnds, faces, cellEnds []int) func(cell int) []int {
	item := func(items, ends []int, i int) []int {
		if i < 0 || i >= len(ends) {
			v.corrupt("a polyhedron uses face %d of %d", i, len(ends))
		}
		if i == 0 {
			return v.between(items, 0, ends[0])
		}
		return v.between(items, ends[i-1], ends[i])
	}
	return func(cell int) []int {
		own := item(faces, cellEnds, cell)
		stream := []int{len(own)}
		for _, face := range own {
			outline := item(corners, faceEnds, face)
			v.spend(len(outline))
			stream = append(append(stream, len(outline)), outline...)
		}
		return stream
	}
}

// cellArrays returns the arrays of one integer a cell that all pieces with cells have.
func (v *vtu) cellArrays(pieces []*node) (arrays []cellArray) {
	var names []string
	var counts []int
	parts := map[string][]*node{}
	for _, piece := range pieces {
		count := v.number(piece, "NumberOfCells", "")
		if count == 0 {
			continue
		}
		for _, n := range piece.all("CellData", "DataArray") {
			if name := n.get("Name"); isInteger(n) && v.number(n, "NumberOfComponents", "1") == 1 && len(parts[name]) == len(counts) {
				if parts[name] = append(parts[name], n); len(counts) == 0 {
					names = append(names, name)
				}
			}
		}
		counts = append(counts, count)
	}
	for _, name := range names {
		if len(parts[name]) == len(counts) {
			arrays = append(arrays, cellArray{name, func() (values []float64) {
				for i, n := range parts[name] {
					values = append(values, v.values(n, counts[i])...)
				}
				return values
			}})
		}
	}
	return arrays
}
