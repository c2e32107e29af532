package export

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/internal/atomicfile"
	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/internal/vtk"
	"github.com/cauchy/cauchy/mesh"
)

// WriteVTU writes fields in VTK's XML format, without loss: every cell has points
// of its own, so jumps stay. Above degree 1, or if VTK has no such shape, it is cut
// into Lagrange simplices of the fields' degree.
//
// The cell array "cell", or "face" for traces, gives the
// number in the mesh. In ParaView, raise Nonlinear Subdivision Level to see more detail.
func WriteVTU(w io.Writer, fields ...Field) error {
	common, err := support(fields, "cell", "face")
	if err != nil {
		return err
	}
	p := layOut(common)
	p.CellData = append(p.CellData, vtk.Array{Name: p.noun, Integers: p.cellOwners})
	for _, f := range fields {
		array := vtk.Array{Name: f.name}
		if f.vector {
			array.Components = 3
		}
		target, owners, points := &p.PointData, p.pointOwners, p.Points
		if f.perCell != nil {
			target, owners, points = &p.CellData, p.cellOwners, p.cellPoints
		}
		for i, owner := range owners {
			if array.Floats, err = f.sample(array.Floats, int(owner), points[i]); err != nil {
				return err
			}
		}
		*target = append(*target, array)
	}
	return p.Write(w)
}

// WriteVTUFile is [WriteVTU] to a file.
func WriteVTUFile(path string, fields ...Field) error {
	return atomicfile.Write(path, func(w io.Writer) error { return WriteVTU(w, fields...) })
}

// WriteSeries writes a time series for ParaView: an index at path, which ends in
// .pvd, and beside it a VTU file for each time, such as heart_0007.vtu for
// heart.pvd. It asks frame for the fields of each time in turn. No file is replaced
// before all are written.
func WriteSeries(path string, times []float64, frame func(i int) ([]Field, error)) error {
	if !strings.EqualFold(filepath.Ext(path), ".pvd") || len(times) == 0 || frame == nil {
		return fmt.Errorf("%w: a series needs a path that ends in .pvd, times and frames", ErrField)
	}
	var batch atomicfile.Batch
	defer batch.Discard()
	index := []byte("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n")
	for i, time := range times {
		if !geom.Finite(time) || i > 0 && time <= times[i-1] {
			return fmt.Errorf("%w: times must be finite and rise, and time %d is %v", ErrField, i, time)
		}
		fields, err := frame(i)
		if err != nil {
			return fmt.Errorf("frame %d: %w", i, err)
		}
		name := fmt.Sprintf("%s_%04d.vtu", strings.TrimSuffix(path, filepath.Ext(path)), i)
		if err := batch.Add(name, func(w io.Writer) error { return WriteVTU(w, fields...) }); err != nil {
			return err
		}
		index = fmt.Appendf(index, "<DataSet timestep=\"%v\" file=\"%s\"/>\n", time, vtk.Escape(filepath.Base(name)))
	}
	err := batch.Add(path, func(w io.Writer) error {
		_, err := w.Write(append(index, "</Collection>\n</VTKFile>\n"...))
		return err
	})
	if err != nil {
		return err
	}
	return batch.Commit()
}

// pieces is a grid, with the mesh's cell or face that each point and cell belongs to.
type pieces struct {
	vtk.Grid
	noun                    string
	pointOwners, cellOwners []int64
	cellPoints              []mesh.Point // for messages
}

func layOut(common Field) *pieces {
	m, p := common.mesh, &pieces{noun: "cell"}
	dim, count, split := m.Dim(), m.NumCells(), (*geom.Splitter).Cell
	if common.faces != nil {
		dim, count, split, p.noun = dim-1, len(common.faces), (*geom.Splitter).Face, "face"
	}
	nodes := vtk.Nodes(dim, max(common.degree, 1))
	var splitter geom.Splitter
	for owner := range count {
		if common.faces != nil {
			owner = common.faces[owner]
		}
		if common.degree > 1 || !p.addWhole(m, owner, common.faces != nil) {
			origin, simplices := split(&splitter, m, owner)
			for _, s := range simplices {
				p.addSimplex(origin, s, dim, nodes)
			}
		}
		for len(p.pointOwners) < len(p.Points) {
			p.pointOwners = append(p.pointOwners, int64(owner))
		}
		for len(p.cellOwners) < p.Cells() {
			p.cellOwners, p.cellPoints = append(p.cellOwners, int64(owner)), append(p.cellPoints, p.Points[len(p.Points)-1])
		}
	}
	return p
}

// addWhole adds a cell or face uncut, if VTK can take it so.
func (p *pieces) addWhole(m *mesh.Mesh, owner int, face bool) bool {
	var vertices []int
	first := len(p.Points)
	point := func(v int) int { return first + slices.Index(vertices, v) }
	switch {
	case face && vtk.Convex(m, m.FaceVertices(nil, owner)):
		vertices = m.FaceVertices(nil, owner)
		p.AddOutline(m, vertices, point)
	case !face && vtk.Plain(m, owner):
		vertices = m.CellVertices(nil, owner)
		p.AddCell(m, owner, point)
	default:
		return false
	}
	for _, v := range vertices {
		p.Points = append(p.Points, m.Vertex(v))
	}
	return true
}

func (p *pieces) addSimplex(origin mesh.Point, s geom.Simplex, dim int, nodes [][4]int) {
	if dim == 3 && r3.Dot(r3.Cross(r3.Sub(s[1], s[0]), r3.Sub(s[2], s[0])), r3.Sub(s[3], s[0])) < 0 {
		s[1], s[2] = s[2], s[1]
	}
	degree := float64(nodes[0][0])
	for _, node := range nodes {
		var x mesh.Point
		for corner, weight := range node {
			x = geom.Along(x, float64(weight)/degree, s[corner])
		}
		p.Points = append(p.Points, r3.Add(origin, x))
	}
	p.AddLagrange(dim, len(nodes))
}
