package meshio_test

import (
	"encoding/binary"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/mesh/meshio"
)

func TestRefusalsGiveThePlaceAndTheCause(t *testing.T) {
	corrupt, unsupported, invalid := meshio.ErrCorrupt, meshio.ErrUnsupported, mesh.ErrInvalid
	zipped := storage{"raw", true, "UInt32", binary.LittleEndian}.convert(sample(t, "house.vtu"))
	for _, c := range []struct {
		content string
		kind    error
		line    int
		cause   string
	}{
		{"", corrupt, 1, "empty"},
		{"hello", unsupported, 1, "meshio convert"},
		{"\x1f\x8b\x08", unsupported, 1, "gzip"},
		{"$NOD\n1\n", unsupported, 1, "Gmsh 1"},
		{"solid part\n", unsupported, 1, "STL"},
		{"3 1 3\n0. 0. 1\n", unsupported, 1, "FreeFEM"},
		{"\x01\x00\x00\x00\x02\x00\x00\x00", unsupported, 1, "binary Medit"},
		{"<Xdmf/>", unsupported, 1, "Xdmf"},
		{"OFF BINARY\n", unsupported, 1, "binary OFF"},
		{sample(t, "plate41.msh", "4.1 0", "4 0"), unsupported, 5, "Gmsh 4.0 is not read, only 2.2 and 4.1; convert it"},
		{sample(t, "plate41.msh", "2 2 2 2\n", "2 2 34 2\n"), unsupported, 55, "type 34"},
		{sample(t, "plate41.msh", "12 20 30", "12 20 32"), corrupt, 56, "element 12 uses node 32"},
		{sample(t, "plate41.msh", "6 7 1 13", "6 8 1 13"), corrupt, 44, "announces 8 elements"},
		{sample(t, "plate41.msh", "31\n30\n", "31\n31\n"), corrupt, 23, "node 31 is given twice"},
		{sample(t, "plate41.msh", "5 5 7\n", "5 5,5 7\n"), corrupt, 27, `expected a number, found "5,5"`},
		{sample(t, "plate41.msh", "2 0 0 2 0\n", "2 0 0.1 2 0\n"), unsupported, 56, "surface in space: element 12"},
		{sample(t, "plate41.msh", "2 0 0 2 0\n", "2 0 nan 2 0\n"), corrupt, 56, "z = NaN"},
		{sample(t, "plate41.msh", "2 0 0 2 0\n", "1.5 0.5 0 2 0\n"), invalid, 56, "cell 1 is the file's element 12"},
		{sample(t, "house.msh", "$Elements\n3", "$Elements\n2"), corrupt, 22, "expected $EndElements"},
		{"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Elements\n0\n$EndElements", unsupported, 6, "Mesh.SaveAll"},
		{sample(t, "plate.vtk", "5.1", "6.0"), unsupported, 1, "legacy VTK 6"},
		{sample(t, "plate.vtk", "UNSTRUCTURED_GRID", "RECTILINEAR_GRID"), unsupported, 4, "RECTILINEAR_GRID"},
		{sample(t, "plate.vtk", "1 2 5\n", "1 2 6\n"), corrupt, 21, "cell 3 uses node 6"},
		{sample(t, "plate.vtk", "3 3 8 5 7", "3 3 5 5 7"), corrupt, 20, "cell 2 cannot be of type 5"},
		{sample(t, "house.vtk", "22 5 4", "22 6 4"), corrupt, 10, "polyhedron that is cell 2"},
		{sample(t, "house.vtk", "13 42\n", "13 4"), corrupt, 12, "middle of a cell type"},
		{sample(t, "house.vtk", "11 13 42", "11 41 42"), unsupported, 9, "type 41"},
		{sample(t, "house.vtu", `"UnstructuredGrid"`, `"ImageData"`), unsupported, 3, "ImageData"},
		{sample(t, "house.vtu", "8 14 19 23", "8 7 19 23"), corrupt, 12, "offsets 8 and 7"},
		{sample(t, "house.vtu", "42 13 42 9", "42 13 42"), corrupt, 14, "3 values instead of 4"},
		{sample(t, "house.vtu", "</Points>", "</Pints>"), corrupt, 10, "bad XML"},
		{houseWithSharedFaces(t, "1 6 7 8 9<", "1 6 7 8 10<"), corrupt, 12, "face 10 of 10"},
		{strings.Replace(zipped, "ZLib", "LZ4", 1), unsupported, 7, "vtkLZ4DataCompressor"},
		{strings.Replace(zipped, "\x78\x01", "\x78\x02", 1), corrupt, 7, "damaged"},
		{sample(t, "plate.mesh", "Triangles\n2", "Triangles\n1"), corrupt, 26, "a keyword or End"},
		{sample(t, "plate.mesh", "Corners", "Polygons"), unsupported, 13, "polygons"},
		{sample(t, "plate.off", "6 3 0", "6 2 0"), corrupt, 12, "the end after the last face"},
		{sample(t, "plate.off", "\n1 0 1.5", "\n1 0"), corrupt, 5, "three coordinates"},
		{sample(t, "plate.typ2", "volumes\n3", "volumes\n2"), corrupt, 13, "a section such as cells"},
		// A hanging node, and a seam.
		{"OFF 5 3 0\n0 0 0\n2 0 0\n1 1 0\n1 0 0\n1 -1 0\n3 0 1 2\n3 0 3 4\n3 3 1 4", invalid, -1, "without sharing a face"},
		{"OFF 6 2 0\n0 0 0\n1 0 0\n0 1 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 3 4 5", invalid, -1, "is its face"},
	} {
		t.Run(c.cause, func(t *testing.T) {
			m, err := meshio.Read(strings.NewReader(c.content))
			assert.Nil(t, m)
			require.ErrorIs(t, err, c.kind)
			assert.ErrorContains(t, err, c.cause)
			var place *meshio.Error
			require.ErrorAs(t, err, &place)
			if c.line < 0 { // either cell may be blamed; they begin after the vertices
				var fault *mesh.CellError
				require.ErrorAs(t, err, &fault)
				c.line = 2 + int(c.content[4]-'0') + fault.Cell
			}
			assert.Equal(t, c.line, place.Line, err)
		})
	}
}

func TestBinaryRefusalsGiveTheOffset(t *testing.T) {
	content := binarySamples()["2.2"]
	at := strings.Index(content, "\n$EndElements")
	_, err := meshio.Read(strings.NewReader(content[:at-4] + "\x63\x00\x00\x00" + content[at:]))
	assert.EqualError(t, err, fmt.Sprintf("offset %d: corrupt mesh file: element 2 uses node 99, which the file does not have", at-20))
}

func TestErrorsOfTheSourcePassThrough(t *testing.T) {
	_, err := meshio.Read(iotest.ErrReader(io.ErrClosedPipe))
	assert.ErrorIs(t, err, io.ErrClosedPipe)
	_, err = meshio.ReadFile(filepath.Join(t.TempDir(), "absent.msh"))
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

// A cut between the optional sections of a format leaves a valid file, so that is the one exception.
func TestTruncatedFilesAreRefused(t *testing.T) {
	files := binarySamples()
	for name := range summaries {
		files[name] = sample(t, name)
	}
	files["raw"] = storage{"raw", true, "UInt64", binary.LittleEndian}.convert(files["house.vtu"])
	for name, content := range files {
		whole := parsed(t, content)
		for size := range len(content) {
			m, err := meshio.Read(strings.NewReader(content[:size]))
			if err != nil {
				var place *meshio.Error
				require.ErrorAs(t, err, &place)
				require.LessOrEqual(t, place.Offset, size)
			} else if name == "plate.mesh" && size < len(content)-1 {
				require.Contains(t, m.Notes(), "the file has no End, so sections may be missing")
			} else {
				require.Equal(t, whole.Measure(), m.Measure(), "%s cut at %d", name, size)
			}
		}
	}
}

func TestClaimsDoNotAllocate(t *testing.T) {
	const huge = "700000000"
	s := storage{"raw", true, "UInt32", binary.LittleEndian}
	points := func(count, appended string) string {
		return `<VTKFile type="UnstructuredGrid" compressor="vtkZLibDataCompressor"><UnstructuredGrid><Piece NumberOfCells="1" NumberOfPoints="` + count +
			`"><Points><DataArray type="UInt8" format="appended" offset="0"/></Points></Piece></UnstructuredGrid><AppendedData encoding="raw">_` + appended + `</AppendedData></VTKFile>`
	}
	zeros := deflated(make([]byte, 30e6))
	block := func(size float64) string { return s.numbers("UInt32", 1, size, 0, float64(len(zeros))) + zeros }
	for i, c := range []struct {
		content string
		kind    error
	}{
		{sample(t, "house.msh", "$Nodes\n11", "$Nodes\n"+huge), meshio.ErrCorrupt},
		{sample(t, "plate41.msh", "2 2 2 2\n", "2 2 2 "+huge+"\n"), meshio.ErrCorrupt},
		{sample(t, "plate.vtk", "POINTS 6", "POINTS "+huge), meshio.ErrCorrupt},
		{sample(t, "house.vtk", "CELLS 3 39", "CELLS "+huge+" "+huge), meshio.ErrCorrupt},
		{sample(t, "plate.mesh", "Vertices\n6", "Vertices\n"+huge), meshio.ErrCorrupt},
		{sample(t, "plate.off", "6 3 0", huge+" 3 0"), meshio.ErrCorrupt},
		{sample(t, "plate.typ2", "4 1 2", huge+" 1 2"), meshio.ErrCorrupt},
		{points(huge, s.numbers("UInt32", 2e9, 1, 1)), meshio.ErrCorrupt},
		{points("1", block(3)), meshio.ErrCorrupt},
		{points("1", block(30e6)), meshio.ErrCorrupt},
		{points("10000000", block(30e6)), meshio.ErrLimit},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := meshio.Read(strings.NewReader(c.content))
		runtime.ReadMemStats(&after)
		assert.ErrorIs(t, err, c.kind, i)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20), i)
	}
}

func TestGroupsAreLimited(t *testing.T) {
	groups := func(count int) string {
		list := fmt.Append(nil, count)
		for i := range count {
			list = fmt.Append(list, " ", 10+i)
		}
		return " " + string(list) + " 0\n"
	}
	for cause, content := range map[string]string{
		"100000 groups": sample(t, "plate41.msh", " 2 3 9 0\n", groups(100_001)),
		"4096 bytes":    sample(t, "plate41.msh", "steel\"", strings.Repeat("s", 4097)+`"`),
		"numbers a byte": sample(t, "plate41.msh", " 2 3 9 0\n", groups(3000), "6 7 1 13", "6 3007 1 13",
			"2 1 3 1\n", "2 1 3 3001\n"+strings.Repeat("1 2 2 2 2\n", 3000)),
	} {
		_, err := meshio.Read(strings.NewReader(content))
		assert.ErrorIs(t, err, meshio.ErrLimit)
		assert.ErrorContains(t, err, cause)
	}
}
