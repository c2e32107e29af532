package meshio

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// cellArray is an array of one integer a cell, unpacked when it is needed.
type cellArray struct {
	name   string
	values func() []float64
}

// customary lists, in lower case and best first, what programs call their array of groups.
var customary = []string{
	"gmsh:physical", "cellentityids", "medit:ref", "materialid", "materialids", "material", "mat_id", "attribute", "regionid", "region",
}

// isIdentifier tells by its name an array that numbers cells rather than groups them.
func isIdentifier(name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, "vtk") || strings.HasPrefix(name, "global") && strings.Contains(name, "id") ||
		slices.Contains([]string{"id", "ids", "cellid", "cellids", "cell_id", "cell_ids", "pedigreeelementid"}, name)
}

// setField takes the name of a group from field data that hold its number and dimension.
func (t *titles) setField(name string, values []float64) {
	if len(values) == 2 && math.Abs(values[0]) <= math.MaxInt32 && values[1] >= 0 && values[1] <= 3 {
		t.set(tag{int(values[1]), int(values[0])}, name)
	}
}

// joinArrays makes groups from the cell arrays of a VTK file.
func (d *draft) joinArrays(arrays []cellArray, fields titles) {
	top := d.dim()
	load := func(a cellArray) []float64 {
		values := a.values()
		d.spend(max(0, len(d.elements)-len(values))) // the elements of a strip share a value
		return values
	}
	var plain []cellArray
	for _, a := range arrays {
		kind, name, _ := strings.Cut(a.name, ":")
		if dim, marks := map[string]int{"region": top, "boundary": top - 1}[kind]; marks && name != "" {
			values := load(a)
			for e, el := range d.elements {
				if values[el.number] != 0 && el.shape.dim() == dim {
					d.join(name, e, e+1)
				}
			}
		} else if !isIdentifier(a.name) {
			plain = append(plain, a)
		}
	}
	main := -1
	if len(plain) == 1 {
		main = 0
	}
	for _, name := range customary {
		if main < 0 {
			main = slices.IndexFunc(plain, func(a cellArray) bool { return strings.EqualFold(a.name, name) })
		}
	}
	for i, a := range plain {
		if a.name == "gmsh:geometrical" && main >= 0 && main != i {
			continue
		}
		values, fromGmsh := load(a), a.name == "gmsh:physical" || a.name == "CellEntityIds"
		name := func(id tag) string { return fmt.Sprintf("%s=%d", a.name, id.number) }
		if i == main {
			name = fields.of
		}
		d.classify(fmt.Sprintf("the array %.80q", a.name), func(e int) (int, bool) {
			x := values[d.elements[e].number]
			// Gmsh marks an element of no group with 0 or −1, and negates the group of a reversed one.
			if fromGmsh && x < -1 {
				x = -x
			}
			return int(x), math.Abs(x) <= math.MaxInt32 && (x > 0 || !fromGmsh)
		}, name)
	}
}
