package shapes_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cauchy/cauchy/internal/shapes"
)

func TestRecognizeUndoesAdd(t *testing.T) {
	for _, kind := range []shapes.Kind{shapes.Tetrahedron, shapes.Pyramid, shapes.Prism, shapes.Hexahedron} {
		corners := []int{7, 3, 9, 1, 4, 8, 2, 6}[:kind]
		var solids shapes.Solids
		solids.Add(kind, corners)
		assert.Equal(t, corners, shapes.Recognize(solids.Cells[0]))
	}
}

func TestCollapsedHexahedra(t *testing.T) {
	var solids shapes.Solids
	solids.Add(shapes.Hexahedron, []int{0, 1, 2, 2, 3, 4, 5, 5})
	solids.Add(shapes.Hexahedron, []int{0, 1, 2, 3, 4, 4, 4, 4})
	solids.Add(shapes.Hexahedron, []int{0, 1, 2, 2, 3, 3, 3, 3})
	for i, count := range []int{6, 5, 4} {
		assert.Equal(t, []int{0, 1, 2, 3, 4, 5}[:count], shapes.Recognize(solids.Cells[i]))
	}
}

func TestRecognizeRefusesOtherSolids(t *testing.T) {
	roof := [][]int{{0, 1, 3}, {1, 2, 3}, {2, 0, 3}}
	assert.Nil(t, shapes.Recognize(slices.Concat(roof, [][]int{{1, 0, 4}, {2, 1, 4}, {0, 2, 4}})))
}
