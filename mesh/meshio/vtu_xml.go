package meshio

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strconv"
	"strings"
)

// node is an XML element.
type node struct {
	xml.StartElement
	at       int
	children []*node
	text     [][2]int // where its stretches of text begin and end
}

func (n *node) get(attribute string) string {
	for _, a := range n.Attr {
		if a.Name.Local == attribute {
			return a.Value
		}
	}
	return ""
}

// all returns the descendants along a path of tags.
func (n *node) all(path ...string) (found []*node) {
	if len(path) == 0 {
		return []*node{n}
	}
	for _, child := range n.children {
		if child.Name.Local == path[0] {
			found = append(found, child.all(path[1:]...)...)
		}
	}
	return found
}

// number reads an attribute that is a count or an offset, or returns otherwise if there is none.
func (d *draft) number(n *node, attribute, otherwise string) int {
	text := strings.TrimSpace(n.get(attribute))
	if text == "" {
		text = otherwise
	}
	value, err := strconv.ParseInt(text, 10, 32)
	if err != nil || value < 0 {
		d.last = n.at
		d.corrupt("%s is %.40q, which is not a count", attribute, text)
	}
	return int(value)
}

// parseXML returns the root element. It stops inside AppendedData, which need not be XML.
func (d *draft) parseXML() *node {
	const deepest = 64
	start := d.pos
	decoder := xml.NewDecoder(bytes.NewReader(d.data[start:]))
	// Whatever is declared, the text is checked to be UTF-8, of which ASCII is a part.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for open := []*node{{}}; ; {
		token, err := decoder.Token()
		d.last, d.pos = d.pos, start+int(decoder.InputOffset())
		var syntax *xml.SyntaxError
		if errors.As(err, &syntax) {
			err = errors.New(syntax.Msg)
		}
		if err != nil {
			d.last = d.pos
			d.corrupt("bad XML: %v", err)
		}
		parent := open[len(open)-1]
		switch t := token.(type) {
		case xml.StartElement:
			n := &node{StartElement: t, at: d.last}
			parent.children, open = append(parent.children, n), append(open, n)
			if len(open) == 2 && t.Name.Local != "VTKFile" {
				d.unsupported("XML of the kind %.40q is not read; %s", t.Name.Local, convertByMeshio)
			} else if len(open) > deepest {
				d.corrupt("the XML is nested more than %d deep", deepest)
			} else if t.Name.Local == "AppendedData" {
				return open[1]
			}
		case xml.EndElement:
			if open = open[:len(open)-1]; len(open) == 1 {
				return parent
			}
		case xml.CharData:
			span := [2]int{d.last, d.pos}
			if bytes.HasPrefix(d.data[d.last:], []byte("<![CDATA[")) {
				span = [2]int{d.last + len("<![CDATA["), d.pos - len("]]>")}
			}
			parent.text = append(parent.text, span)
		}
	}
}
