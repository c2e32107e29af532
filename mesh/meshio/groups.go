package meshio

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/cauchy/cauchy/internal/shapes"
	"github.com/cauchy/cauchy/mesh"
)

// group is a name among the elements of one dimension.
type group struct {
	dim  int
	name string
}

// tag is the number of a group or an entity within one dimension.
type tag struct{ dim, number int }

// titles holds the names that a file gives to its numbered groups.
type titles struct {
	names map[tag]string
	taken map[group]bool
}

func (t *titles) set(id tag, name string) {
	if t.names == nil {
		t.names, t.taken = map[tag]string{}, map[group]bool{}
	}
	t.names[id], t.taken[group{id.dim, name}] = name, true
}

// of returns a group's name, or else its number, set apart if that is another group's name.
func (t *titles) of(id tag) string {
	if name := t.names[id]; name != "" {
		return name
	}
	name := strconv.Itoa(id.number)
	if t.taken[group{id.dim, name}] {
		return name + " (unnamed)"
	}
	return name
}

// text converts a name to UTF-8.
func (d *draft) text(name string) string {
	if !utf8.ValidString(name) {
		name, _ = charmap.Windows1252.NewDecoder().String(name) // every byte has a translation
		d.note("the name %q is not UTF-8 in the file, and was read as Windows-1252", name)
	}
	return name
}

// join puts the elements from lo up to hi, of one dimension, into a group.
func (d *draft) join(name string, lo, hi int) {
	if d.spend(hi - lo); lo == hi {
		return
	}
	if len(name) > maxNameBytes {
		d.refuse(fmt.Errorf("%w: the name %.40q has more than %d bytes", ErrLimit, name, maxNameBytes))
	}
	if d.groups == nil {
		d.groups = map[group][]int32{}
	}
	g := group{d.elements[lo].shape.dim(), name}
	members := d.groups[g]
	for e := lo; e < hi; e++ {
		members = append(members, int32(e))
	}
	if d.groups[g] = members; len(d.groups) > maxNames {
		d.refuse(fmt.Errorf("%w: it has more than %d groups", ErrLimit, maxNames))
	}
}

// classify groups the elements by a value, except for those where that is not ok.
// Values that merely count the elements make no groups.
func (d *draft) classify(source string, value func(e int) (n int, ok bool), name func(tag) string) {
	const few, many = 16, 10_000
	names, count := map[tag]string{}, 0
	for e, el := range d.elements {
		if n, ok := value(e); ok && len(names) <= many {
			names[tag{el.shape.dim(), n}] = ""
			count++
		}
	}
	if len(names) > many || len(names) > few && len(names) == count {
		d.note("%s gave no names, because the values look like identifiers", source)
		return
	}
	for id := range names {
		names[id] = name(id)
		d.spend(len(names[id]))
	}
	for e, el := range d.elements {
		if n, ok := value(e); ok {
			d.join(names[tag{el.shape.dim(), n}], e, e+1)
		}
	}
}

// name gives the mesh the groups of its cells and of its faces.
func (d *draft) name(m *mesh.Mesh, cellOf []int32) *mesh.Mesh {
	regions, boundaries := map[string]mesh.Selector{}, map[string]mesh.Selector{}
	faces := map[int32][]int{}
	for _, g := range slices.SortedFunc(maps.Keys(d.groups), func(a, b group) int { return strings.Compare(a.name, b.name) }) {
		var picked []int
		switch g.dim {
		case m.Dim():
			for _, e := range d.groups[g] {
				picked = append(picked, int(cellOf[e]))
			}
			regions[g.name] = mesh.Indices(picked...)
		case m.Dim() - 1:
			var strays []int32
			for _, e := range d.groups[g] {
				found, known := faces[e]
				if !known {
					found = m.FindFaces(shapes.Collapse(d.cornersOf(int(e))))
					faces[e] = found
				}
				if picked = append(picked, found...); len(found) == 0 {
					strays = append(strays, e)
				}
			}
			if strays != nil {
				d.note("elements of %q that are not faces of any cell were left out: %d in all, first %s", g.name, len(strays), d.blame(int(strays[0])))
			}
			if picked != nil {
				boundaries[g.name] = mesh.Indices(picked...)
			}
		}
	}
	m, err := m.WithRegions(regions)
	if err == nil {
		m, err = m.WithBoundaries(boundaries)
	}
	if err != nil {
		d.corrupt("%v", err)
	}
	return m
}
