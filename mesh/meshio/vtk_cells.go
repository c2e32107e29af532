package meshio

import "slices"

// VTK's cell types that are not one standard shape with its corners first.
const (
	vtkEmpty            = 0
	vtkPolyVertex       = 2
	vtkPolyLine         = 4
	vtkStrip            = 6
	vtkPolygon          = 7
	vtkPixel            = 8
	vtkVoxel            = 11
	vtkPentagonalPrism  = 15
	vtkHexagonalPrism   = 16
	vtkQuadraticPolygon = 36
	vtkPolyhedron       = 42
)

// vtkForms holds VTK's cells by type. Those of any order have 0 nodes.
var vtkForms = map[int]form{
	1: {vertex, 1},
	3: {segment, 2}, 21: {segment, 3}, 35: {segment, 4}, 68: {segment, 0}, 75: {segment, 0},
	5: {triangle, 3}, 22: {triangle, 6}, 34: {triangle, 7}, 69: {triangle, 0}, 76: {triangle, 0},
	9: {quadrilateral, 4}, 23: {quadrilateral, 8}, 28: {quadrilateral, 9}, 30: {quadrilateral, 6}, 70: {quadrilateral, 0}, 77: {quadrilateral, 0},
	10: {tetrahedron, 4}, 24: {tetrahedron, 10}, 71: {tetrahedron, 0}, 78: {tetrahedron, 0},
	14: {pyramid, 5}, 27: {pyramid, 13}, 37: {pyramid, 19}, 74: {pyramid, 0}, 81: {pyramid, 0},
	13: {prism, 6}, 26: {prism, 15}, 31: {prism, 12}, 32: {prism, 18}, 73: {prism, 0}, 80: {prism, 0},
	12: {hexahedron, 8}, 25: {hexahedron, 20}, 29: {hexahedron, 27}, 33: {hexahedron, 24}, 72: {hexahedron, 0}, 79: {hexahedron, 0},
	vtkPixel: {quadrilateral, 4}, vtkVoxel: {hexahedron, 8},
	vtkPentagonalPrism: {polyhedron, 10}, vtkHexagonalPrism: {polyhedron, 12},
}

// addVTK appends the elements of a VTK cell, placed at the latest item. The nodes
// of a polyhedron are its number of faces, then each face's size and corners.
func (d *draft) addVTK(code, number int, nodes []int) {
	add := func(s shape, nodes ...int) { d.add(s, number, d.last, nodes) }
	f, standard := vtkForms[code]
	if standard && (len(nodes) < f.shape.corners() || f.nodes > 0 && len(nodes) != f.nodes) {
		d.corrupt("cell %d cannot be of type %d with %d points", number, code, len(nodes))
	}
	switch code {
	case vtkEmpty, vtkPolyVertex:
	case vtkPolyLine:
		for i := range len(nodes) - 1 {
			add(segment, nodes[i:i+2]...)
		}
	case vtkStrip:
		for i := range len(nodes) - 2 {
			if a, b, c := nodes[i], nodes[i+1], nodes[i+2]; a != b && b != c && c != a {
				add(triangle, a, b, c)
			}
		}
	case vtkQuadraticPolygon:
		d.curved[2] = true
		d.addPolygon(number, d.last, nodes[:len(nodes)/2])
	case vtkPolygon:
		d.addPolygon(number, d.last, nodes)
	case vtkPixel:
		add(quadrilateral, nodes[0], nodes[1], nodes[3], nodes[2])
	case vtkVoxel:
		add(hexahedron, nodes[0], nodes[1], nodes[3], nodes[2], nodes[4], nodes[5], nodes[7], nodes[6])
	case vtkPentagonalPrism, vtkHexagonalPrism:
		n := len(nodes) / 2
		faces := slices.Concat([]int{n}, nodes[:n], []int{n}, nodes[n:])
		for i := range n {
			faces = append(faces, 4, nodes[i], nodes[(i+1)%n], nodes[n+(i+1)%n], nodes[n+i])
		}
		add(polyhedron, faces...)
	case vtkPolyhedron:
		faces, at := 0, 1
		for ; at < len(nodes) && nodes[at] >= 0 && nodes[at] < len(nodes)-at; at += 1 + nodes[at] {
			faces++
		}
		if at != len(nodes) || faces != nodes[0] {
			d.corrupt("the faces of the polyhedron that is cell %d do not match their counts", number)
		}
		add(polyhedron, nodes[1:]...)
	default:
		if !standard {
			d.unsupported("VTK's cell type %d, of cell %d, is not read; apply ParaView's Tetrahedralize", code, number)
		}
		add(f.shape, nodes...)
	}
}
