package meshio

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"io"
	"slices"
)

var vtuTypes = map[string]numberType{
	"Int8": {'i', 1}, "Int16": {'i', 2}, "Int32": {'i', 4}, "Int64": {'i', 8},
	"UInt8": {'u', 1}, "UInt16": {'u', 2}, "UInt32": {'u', 4}, "UInt64": {'u', 8},
	"Float32": {'f', 4}, "Float64": {'f', 8},
}

// values unpacks a DataArray of count values, or of any number if count is negative.
// Later refusals point at the array.
func (v *vtu) values(n *node, count int) (values []float64) {
	v.last = n.at
	t, known := vtuTypes[n.get("type")]
	if !known {
		v.corrupt("%.40q is not a type of number", n.get("type"))
	}
	switch format := n.get("format"); format {
	case "ascii", "":
		for _, span := range n.text {
			for s := (scanner{data: v.data[:span[1]], pos: span[0]}); s.more(); {
				values = append(values, t.scan(&s))
			}
		}
	case "binary", "appended":
		most := int64(count)
		if count < 0 || most > v.budget {
			most = v.budget
		}
		raw := v.payload(v.source(n, format), min(most*int64(t.size), maxBytes), count < 0 || int64(count) > v.budget)
		if len(raw)%t.size != 0 {
			v.corrupt("the array %.40q ends in the middle of a value", n.get("Name"))
		}
		values = t.unpack(raw, v.byteOrder)
	default:
		v.corrupt("%.40q is not a format of arrays", format)
	}
	if count >= 0 && len(values) != count {
		v.corrupt("the array %.40q has %d values instead of %d", n.get("Name"), len(values), count)
	}
	return values
}

// source returns a function that gives the next bytes of an array.
func (v *vtu) source(n *node, format string) func(size int) []byte {
	var rest, decoded []byte
	if format == "appended" {
		offset := v.number(n, "offset", "")
		if offset > len(v.appended) {
			v.corrupt("the appended data end before the array's offset, %d", offset)
		}
		rest = v.appended[offset:]
	} else {
		for _, span := range n.text {
			rest = append(rest, v.data[span[0]:span[1]]...)
		}
	}
	if format == "appended" && v.raw {
		rest, decoded = nil, rest
	}
	return func(size int) []byte {
		before := len(rest)
		decoded, rest = v.unbase64(decoded, rest, size)
		if len(decoded) < size {
			v.corrupt("the array %.40q ends %d bytes early", n.get("Name"), size-len(decoded))
		}
		// Arrays that share their bytes could make the work quadratic.
		if v.unread -= int64(max(size, before-len(rest))); v.unread < 0 {
			v.corrupt("the appended arrays overlap")
		}
		taken := decoded[:size]
		decoded = decoded[size:]
		return taken
	}
}

// unbase64 decodes text until dst has size bytes. It goes by fours, because a
// header may be padded apart from its data.
func (v *vtu) unbase64(dst, text []byte, size int) (decoded, rest []byte) {
	dst = slices.Grow(dst, max(0, min(size-len(dst), len(text))))
	var four [4]byte
	var three [3]byte
	for filled := 0; len(dst) < size && len(text) > 0 && text[0] != '<'; text = text[1:] {
		if isSpace(text[0]) {
			continue
		}
		if four[filled], filled = text[0], filled+1; filled == len(four) {
			n, err := base64.StdEncoding.Decode(three[:], four[:])
			if err != nil {
				v.corrupt("%q is not base64", string(four[:]))
			}
			dst, filled = append(dst, three[:n]...), 0
		}
	}
	return dst, text
}

// payload returns the bytes of an array, of which there may be at most so many:
// because of the limits if limited, and otherwise because of its number of values.
func (v *vtu) payload(next func(size int) []byte, most int64, limited bool) []byte {
	size := func() int { return v.whole(v.header.unpack(next(v.header.size), v.byteOrder)[0]) }
	check := func(total int64) {
		if total > most && limited {
			v.exceed()
		} else if total > most {
			v.corrupt("an array announces %d bytes, where %d are expected", total, most)
		}
	}
	if v.compressor == "" {
		raw := next(size())
		check(int64(len(raw)))
		return raw
	}
	if v.compressor != "vtkZLibDataCompressor" {
		v.unsupported("%.40s is not read; save it from ParaView with the compressor ZLib or none", v.compressor)
	}
	blocks, full, last := size(), size(), size()
	var packed []int
	for range blocks {
		packed = append(packed, size())
	}
	var raw bytes.Buffer
	for i, length := range packed {
		want := int64(full)
		if i == blocks-1 && last > 0 {
			want = int64(last)
		}
		block := next(length)
		check(int64(raw.Len()) + want)
		if got, err := v.inflate(&raw, block, want+1); err != nil {
			v.corrupt("a compressed block is damaged: %v", err)
		} else if got != want {
			v.corrupt("a compressed block does not have the %d bytes that it announces", want)
		}
	}
	return raw.Bytes()
}

func (v *vtu) inflate(dst *bytes.Buffer, block []byte, most int64) (n int64, err error) {
	if v.inflater == nil {
		v.inflater, err = zlib.NewReader(bytes.NewReader(block))
	} else {
		err = v.inflater.(zlib.Resetter).Reset(bytes.NewReader(block), nil)
	}
	if err != nil {
		return 0, err
	}
	return dst.ReadFrom(io.LimitReader(v.inflater, most))
}
