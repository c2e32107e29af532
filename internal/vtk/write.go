package vtk

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// CheckName refuses a name that a text format cannot hold.
func CheckName(name string) error {
	if name == "" || !utf8.ValidString(name) || strings.ContainsFunc(name, func(r rune) bool { return unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF }) {
		return fmt.Errorf("the name %q is empty, is not UTF-8 or has a control character", name)
	}
	return nil
}

// Escape makes text safe inside an XML attribute.
func Escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a strings.Builder cannot fail
	return escaped.String()
}

// output leaves its errors to the final Flush.
type output struct {
	*bufio.Writer
	deflate *zlib.Writer
}

func (o output) text(parts ...string) {
	for _, part := range parts {
		_, _ = o.WriteString(part)
	}
}

// Write writes the grid with zlib-compressed base64 arrays, which keeps every
// digit and is well-formed XML. The names must have passed CheckName.
func (g *Grid) Write(w io.Writer) error {
	deflate, err := zlib.NewWriterLevel(nil, zlib.BestSpeed)
	if err != nil {
		return err
	}
	o := output{bufio.NewWriter(w), deflate}
	o.text(xml.Header,
		`<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">`,
		fmt.Sprintf("\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n", len(g.Points), g.Cells()))
	coordinates := make([]float64, 0, 3*len(g.Points))
	for _, p := range g.Points {
		coordinates = append(coordinates, p.X, p.Y, p.Z)
	}
	cells := []Array{{Name: "connectivity", Integers: g.connectivity}, {Name: "offsets", Integers: g.offsets}, {Name: "types", Flags: g.types}}
	if len(g.faces) > 0 {
		cells = append(cells, Array{Name: "faces", Integers: g.faces}, Array{Name: "faceoffsets", Integers: g.faceOffsets})
	}
	o.section("PointData", g.PointData)
	o.section("CellData", g.CellData)
	o.section("Points", []Array{{Name: "Points", Components: 3, Floats: coordinates}})
	o.section("Cells", cells)
	o.text("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")
	return o.Flush()
}

func (o output) section(tag string, arrays []Array) {
	if len(arrays) == 0 {
		return
	}
	// The active scalars are what a viewer shows first.
	if o.text("<", tag); tag == "PointData" && arrays[0].Components <= 1 {
		o.text(` Scalars="`, Escape(arrays[0].Name), `"`)
	}
	o.text(">\n")
	for _, a := range arrays {
		kind, raw := "UInt8", a.Flags
		if a.Floats != nil {
			kind = "Float64"
			raw, _ = binary.Append(nil, binary.LittleEndian, a.Floats) // fails only for other types
		} else if a.Integers != nil {
			kind = "Int64"
			raw, _ = binary.Append(nil, binary.LittleEndian, a.Integers)
		}
		o.text(`<DataArray type="`, kind, `" Name="`, Escape(a.Name), `" format="binary"`)
		if a.Components > 1 {
			o.text(fmt.Sprintf(` NumberOfComponents="%d"`, a.Components))
		}
		o.text(">\n")
		o.compressed(raw)
		o.text("\n</DataArray>\n")
	}
	o.text("</", tag, ">\n")
}

// compressed writes the count of blocks, their size, that of a last partial one
// and each one's compressed size, and then, encoded apart, the blocks.
func (o output) compressed(raw []byte) {
	const blockSize = 1 << 20
	var header []byte
	for _, n := range []int{(len(raw) + blockSize - 1) / blockSize, blockSize, len(raw) % blockSize} {
		header = binary.LittleEndian.AppendUint64(header, uint64(n))
	}
	var blocks bytes.Buffer
	for block := range slices.Chunk(raw, blockSize) {
		before := blocks.Len()
		o.deflate.Reset(&blocks)
		_, _ = o.deflate.Write(block) // a bytes.Buffer cannot fail
		_ = o.deflate.Close()
		header = binary.LittleEndian.AppendUint64(header, uint64(blocks.Len()-before))
	}
	o.text(base64.StdEncoding.EncodeToString(header), base64.StdEncoding.EncodeToString(blocks.Bytes()))
}
