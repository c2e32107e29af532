package meshio

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"

	"golang.org/x/text/encoding/unicode"

	"github.com/cauchy/cauchy/mesh"
)

const (
	maxBytes      = math.MaxInt32 - 1
	maxNames      = 100_000
	maxNameBytes  = 4096
	freeNumbers   = 1 << 22
	numbersByByte = 64
	byteOrderMark = "\uFEFF"
)

var errTooLong = fmt.Errorf("%w: it has 2 GiB or more", ErrLimit)

// ReadFile is [Read] for the file at a path, whatever its extension. Errors name the path.
func ReadFile(path string) (*mesh.Mesh, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	m, err := readAll(file, info.Size())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// Read reads r to its end and returns the mesh in it, with its names. An error
// about the content is an [*Error]. If a cell is at fault, that gives the place of
// its element in the file and wraps a [*mesh.CellError].
func Read(r io.Reader) (*mesh.Mesh, error) {
	size := 0
	if known, ok := r.(interface{ Len() int }); ok {
		size = known.Len()
	}
	return readAll(r, int64(size))
}

func readAll(r io.Reader, size int64) (m *mesh.Mesh, err error) {
	if size > maxBytes-bytes.MinRead {
		return nil, errTooLong
	}
	content := bytes.NewBuffer(make([]byte, 0, max(size, 0)+bytes.MinRead))
	if _, err := content.ReadFrom(io.LimitReader(r, maxBytes+1)); err != nil {
		return nil, err
	}
	data := content.Bytes()
	if bytes.HasPrefix(data, []byte{0xFF, 0xFE}) || bytes.HasPrefix(data, []byte{0xFE, 0xFF}) {
		if data, err = unicode.UTF16(unicode.BigEndian, unicode.ExpectBOM).NewDecoder().Bytes(data); err != nil {
			return nil, &Error{Err: fmt.Errorf("%w: %w", ErrCorrupt, err)}
		}
	}
	if len(data) > maxBytes {
		return nil, errTooLong
	}
	defer catch(&err)
	d := &draft{scanner: scanner{data: data}, noun: "element", budget: freeNumbers + numbersByByte*int64(len(data))}
	for bytes.HasPrefix(data[d.pos:], []byte(byteOrderMark)) {
		d.pos += len(byteOrderMark)
	}
	detect(d.scanner)(d)
	return d.build(), nil
}
