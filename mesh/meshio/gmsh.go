package meshio

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/cauchy/cauchy/mesh"
)

// gmsh reads what the versions of the MSH format have in common.
type gmsh struct {
	*draft
	version  int // 2 or 4
	width    int // of a size in a binary file
	nodeTags []int
	titles   titles
	entities map[tag][]int // the physical groups of each
	runs     []gmshRun
}

// gmshRun is consecutive elements of one entity (version 4) or physical group (version 2).
type gmshRun struct {
	tag
	lo, hi int
}

func parseGmsh(d *draft) {
	d.advice = "; where there are physical groups Gmsh saves only their elements, so give the domain one or set Mesh.SaveAll"
	g := &gmsh{draft: d, entities: map[tag][]int{}}
	readers, seen := map[string]func(){"MeshFormat": g.format}, map[string]bool{}
	for g.more() {
		word := g.token()
		section, ok := strings.CutPrefix(string(word), "$")
		if !ok || strings.HasPrefix(section, "End") {
			g.unexpected("a section such as $Nodes", word)
		}
		if read := readers[section]; read != nil {
			g.line()
			read()
			g.expect("$End" + section)
		} else if g.version == 0 && (section == "Nodes" || section == "Elements") {
			g.corrupt("$%s comes before $MeshFormat", section)
		} else if length := bytes.Index(g.data[g.pos:], []byte("$End"+section)); length >= 0 {
			g.pos += length
			g.token()
		} else {
			g.corrupt("it ends inside the section %.40q", word)
		}
		if seen[section] = true; section == "MeshFormat" {
			readers = g.sections()
		}
	}
	if g.last = g.pos; !seen["Elements"] {
		g.corrupt("it ends without $Elements")
	}
	g.renumber(0, g.nodeIndex())
	g.joinGroups()
}

func (g *gmsh) sections() map[string]func() {
	sections := map[string]func(){
		"PhysicalNames": g.physicalNames,
		"MeshFormat":    func() { g.unsupported("it holds several meshes; save them apart") },
	}
	if g.version == 2 {
		sections["Nodes"], sections["ParametricNodes"] = func() { g.nodes2(false) }, func() { g.nodes2(true) }
		sections["Elements"] = g.elements2
	} else {
		sections["Entities"], sections["PartitionedEntities"] = func() { g.entities4(false) }, func() { g.entities4(true) }
		sections["Nodes"], sections["Elements"] = g.nodes4, g.elements4
	}
	return sections
}

func (g *gmsh) format() {
	switch version := g.float(); version {
	case 2, 2.1, 2.2, 4.1:
		g.version = int(version)
	default:
		g.unsupported("Gmsh %.1f is not read, only 2.2 and 4.1; %s", version, convertByGmsh)
	}
	mode := g.integer()
	if g.width = g.integer(); mode == 0 {
		return
	}
	if mode != 1 || g.width != 8 && (g.width != 4 || g.version == 2) {
		g.corrupt("the file type %d with data size %d is unknown", mode, g.width)
	}
	g.line()
	switch g.order = binary.LittleEndian; g.order.Uint32(g.take(4)) {
	case 1:
	case 1 << 24:
		g.order = binary.BigEndian
	default:
		g.corrupt("the mark of the byte order is not 1")
	}
}

func (g *gmsh) physicalNames() {
	for range g.count(2) {
		first, dims := g.integer(), []int{1, 2, 3}
		number := first
		if g.atNumber() { // version 2.0 gives no dimension
			number, dims = g.integer(), []int{first}
		}
		name := string(g.line())
		if quoted, ok := strings.CutPrefix(name, `"`); ok {
			if name, ok = strings.CutSuffix(quoted, `"`); !ok {
				g.corrupt("the name %.40q lacks its closing quotation mark", name)
			}
		}
		for _, dim := range dims {
			g.titles.set(tag{dim, number}, g.text(name))
		}
	}
}

// signed, size and double read the format's int, size_t and double, as text or binary.
func (g *gmsh) signed() int {
	if g.order == nil {
		return g.integer()
	}
	return int(int32(g.order.Uint32(g.take(4))))
}

func (g *gmsh) size() int {
	if g.order == nil || g.width == 4 {
		return g.signed()
	}
	n := g.order.Uint64(g.take(8))
	if n > math.MaxInt {
		g.corrupt("the number %d is too large", n)
	}
	return int(n)
}

func (g *gmsh) double() float64 {
	if g.order == nil {
		return g.float()
	}
	return math.Float64frombits(g.order.Uint64(g.take(8)))
}

// point reads a node's position and passes its parametric coordinates.
func (g *gmsh) point(parameters int) {
	g.points = append(g.points, mesh.Point{X: g.double(), Y: g.double(), Z: g.double()})
	g.skipDoubles(parameters)
}

func (g *gmsh) skipDoubles(n int) {
	for range n {
		g.double()
	}
}

// here returns where the next item begins.
func (g *gmsh) here() int {
	if g.order == nil {
		g.more()
	}
	return g.pos
}

func (g *gmsh) form(code int) form {
	f, ok := gmshForms[code]
	if !ok {
		g.unsupported("Gmsh's element type %d is not read; mesh with standard elements, or save polytopes as VTU", code)
	}
	return f
}

// nodeIndex returns the translation from the tag of a node to its index.
func (g *gmsh) nodeIndex() func(int) int {
	// Both hold 1 + index. The map takes the tags that would make the slice long.
	dense, sparse := make([]int32, 2*len(g.nodeTags)+1), map[int]int32{}
	index := func(node int) int {
		if node >= 0 && node < len(dense) {
			return int(dense[node]) - 1
		}
		return int(sparse[node]) - 1
	}
	for i, node := range g.nodeTags {
		if before := index(node); before >= 0 && g.points[before] != g.points[i] {
			g.last = max(0, bytes.Index(g.data, []byte("Nodes")))
			g.corrupt("node %d is given twice, at %v and %v", node, g.points[before], g.points[i])
		} else if node >= 0 && node < len(dense) {
			dense[node] = int32(i + 1)
		} else {
			sparse[node] = int32(i + 1)
		}
	}
	return index
}

func (g *gmsh) joinGroups() {
	for _, run := range g.runs {
		numbers := []int{run.number}
		if g.version == 4 {
			var listed bool
			if numbers, listed = g.entities[run.tag]; !listed && len(g.titles.names) > 0 {
				g.note("elements of the unlisted entity %d of dimension %d are in no group", run.number, run.dim)
			}
		}
		g.spend(len(numbers))
		for _, number := range numbers {
			// The sign is an orientation, and 0 is no group.
			if name := g.titles.of(tag{run.dim, max(number, -number)}); number != 0 || name != "0" {
				g.join(name, run.lo, run.hi)
			}
		}
	}
}

// extend adds the latest element to the runs.
func (g *gmsh) extend(id tag) {
	n := len(g.elements)
	if last := len(g.runs) - 1; last >= 0 && g.runs[last].tag == id {
		g.runs[last].hi = n
	} else {
		g.runs = append(g.runs, gmshRun{id, n - 1, n})
	}
}

func (g *gmsh) reserveNodes(count int) {
	g.points, g.nodeTags = slices.Grow(g.points, count), slices.Grow(g.nodeTags, count)
}
