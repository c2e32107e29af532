package geom

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Box is an axis-aligned box, which may be flat.
type Box struct{ Min, Max Vec }

// EmptyBox holds no point.
func EmptyBox() Box {
	inf := math.Inf(1)
	return Box{Vec{X: inf, Y: inf, Z: inf}, Vec{X: -inf, Y: -inf, Z: -inf}}
}

// With grows the box to hold p.
func (b Box) With(p Vec) Box {
	return Box{
		Vec{X: min(b.Min.X, p.X), Y: min(b.Min.Y, p.Y), Z: min(b.Min.Z, p.Z)},
		Vec{X: max(b.Max.X, p.X), Y: max(b.Max.Y, p.Y), Z: max(b.Max.Z, p.Z)},
	}
}

// Diagonal is the distance between opposite corners.
func (b Box) Diagonal() float64 { return Distance(b.Min, b.Max) }

// LongestAxis returns 0, 1 or 2.
func (b Box) LongestAxis() int {
	size, axis := r3.Sub(b.Max, b.Min), 0
	for other := 1; other < 3; other++ {
		if Component(size, other) > Component(size, axis) {
			axis = other
		}
	}
	return axis
}

func (b *Box) meets(other *Box) bool {
	return other.Max.X >= b.Min.X && other.Min.X <= b.Max.X && other.Max.Y >= b.Min.Y && other.Min.Y <= b.Max.Y &&
		other.Max.Z >= b.Min.Z && other.Min.Z <= b.Max.Z
}

// BoxTree finds the boxes near a point in logarithmic time.
type BoxTree struct {
	boxes []Box
	items []Keyed
	nodes []Box // a complete binary tree: node i has the children 2i+1 and 2i+2
}

const leafBoxes = 8

// NewBoxTree indexes the boxes, which it keeps.
func NewBoxTree(boxes []Box) *BoxTree {
	leaves := 1
	for leaves*leafBoxes < len(boxes) {
		leaves *= 2
	}
	t := &BoxTree{boxes: boxes, items: make([]Keyed, len(boxes)), nodes: make([]Box, 2*leaves-1)}
	all := EmptyBox()
	for i, box := range boxes {
		t.items[i].Index = int32(i)
		all = all.With(box.Min).With(box.Max)
	}
	t.build(0, t.items, all)
	return t
}

func (t *BoxTree) build(node int, items []Keyed, region Box) {
	box := EmptyBox()
	if len(items) <= leafBoxes {
		for _, item := range items {
			box = box.With(t.boxes[item.Index].Min).With(t.boxes[item.Index].Max)
		}
		t.nodes[node] = box
		return
	}
	axis, half := region.LongestAxis(), len(items)/2
	for i := range items {
		b := &t.boxes[items[i].Index]
		items[i].Key = (Component(b.Min, axis) + Component(b.Max, axis)) / 2
	}
	Select(items, half)
	low, high := region, region
	*[3]*float64{&low.Max.X, &low.Max.Y, &low.Max.Z}[axis] = items[half].Key
	*[3]*float64{&high.Min.X, &high.Min.Y, &high.Min.Z}[axis] = items[half].Key
	t.build(2*node+1, items[:half], low)
	t.build(2*node+2, items[half:], high)
	t.nodes[node] = t.nodes[2*node+1].With(t.nodes[2*node+2].Min).With(t.nodes[2*node+2].Max)
}

// Near appends the boxes that come within reach of p along every axis.
func (t *BoxTree) Near(dst []int, p Vec, reach float64) []int {
	margin := Vec{X: reach, Y: reach, Z: reach}
	return t.Meeting(dst, Box{r3.Sub(p, margin), r3.Add(p, margin)})
}

// Meeting appends the boxes that touch or overlap box.
func (t *BoxTree) Meeting(dst []int, box Box) []int { return t.collect(dst, 0, t.items, &box) }

func (t *BoxTree) collect(dst []int, node int, items []Keyed, box *Box) []int {
	if !t.nodes[node].meets(box) {
		return dst
	}
	if half := len(items) / 2; len(items) > leafBoxes {
		return t.collect(t.collect(dst, 2*node+1, items[:half], box), 2*node+2, items[half:], box)
	}
	for _, item := range items {
		if t.boxes[item.Index].meets(box) {
			dst = append(dst, int(item.Index))
		}
	}
	return dst
}
