package meshio

import "bytes"

// legacyComponents holds the attributes that have only a name and a type.
var legacyComponents = map[string]int{
	"vectors": 3, "normals": 3, "tensors": 9, "tensors6": 6, "global_ids": 1, "pedigree_ids": 1, "edge_flags": 1,
}

func (l *legacy) attribute(keyword string) {
	if l.tuples < 0 {
		l.unexpected("a section such as POINTS or CELLS", []byte(keyword))
	}
	colour := "float"
	if l.order != nil {
		colour = "unsigned_char"
	}
	at := l.last
	name := l.arrayName()
	switch keyword {
	case "scalars":
		typeName, components := l.keyword(), 1
		if l.moreOnLine() {
			components = l.integer()
		}
		if l.ahead("LOOKUP_TABLE") {
			l.token()
		}
		l.keep(name, typeName, components, l.array(typeName, l.tuples, components))
	case "color_scalars":
		l.array(colour, l.tuples, l.integer())
	case "lookup_table":
		l.array(colour, l.integer(), 4)
	case "texture_coordinates":
		components := l.integer()
		l.array(l.keyword(), l.tuples, components)
	default:
		if legacyComponents[keyword] == 0 {
			l.last = at
			l.unexpected("a section such as SCALARS or FIELD", []byte(keyword))
		}
		l.array(l.keyword(), l.tuples, legacyComponents[keyword])
	}
}

func (l *legacy) field() {
	l.token()
	for range l.count(1) {
		if l.ahead("NULL_ARRAY") {
			continue
		}
		name, components, tuples, typeName := l.arrayName(), l.integer(), l.integer(), l.keyword()
		if values := l.array(typeName, tuples, components); l.tuples >= 0 {
			l.keep(name, typeName, components, values)
		} else if legacyTypes[typeName].class != 'f' {
			l.fields.setField(name, values)
		}
	}
}

// keep remembers an array if it has one integer a cell.
func (l *legacy) keep(name, typeName string, components int, values []float64) {
	if l.onCell && components == 1 && len(values) == l.tuples && values != nil && legacyTypes[typeName].class != 'f' {
		l.arrays = append(l.arrays, cellArray{name, func() []float64 { return values }})
	}
}

// array reads an array of any type, and returns the values of one that can name groups.
func (l *legacy) array(typeName string, tuples, components int) []float64 {
	count := l.product(tuples, components)
	switch text := typeName == "string" || typeName == "utf8_string"; {
	case text || typeName == "variant":
		l.line()
		for range l.fits(count, 1) {
			if l.order != nil && text {
				l.skipString()
			} else {
				l.line()
			}
		}
	case l.order == nil && (typeName == "bit" || legacyTypes[typeName].class == 'f'):
		// Results may be spelt in ways that only their platform reads, such as -nan(ind).
		for range count {
			if len(l.token()) == 0 {
				l.unexpected("a number", nil)
			}
		}
	case typeName == "bit":
		l.line()
		l.take((count + 7) / 8)
	default:
		return l.values(typeName, tuples, components)
	}
	l.skipMetadata(components)
	return nil
}

// skipString passes a binary string. The first two bits give the size of its length.
func (l *legacy) skipString() {
	first := l.take(1)[0]
	length := float64(first & 0x3F)
	for _, b := range l.take(8>>(first>>6) - 1) {
		length = 256*length + float64(b)
	}
	l.take(l.whole(length))
}

// skipMetadata passes what may follow an array, up to an empty line.
func (l *legacy) skipMetadata(components int) {
	if !l.ahead("METADATA") {
		return
	}
	l.line()
	for line := l.line(); len(line) > 0; line = l.line() {
		if bytes.EqualFold(line, []byte("COMPONENT_NAMES")) {
			for range l.fits(components, 1) {
				l.line() // empty for a component without a name
			}
		}
	}
}
