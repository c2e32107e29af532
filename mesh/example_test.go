package mesh_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/cauchy/cauchy/mesh"
)

func ExampleUnitSquare() {
	m, err := mesh.UnitSquare(4)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.NumCells(), m.BoundaryNames())
	_, err = m.BoundaryFaces(mesh.Named("Botom"))
	fmt.Println(err)
	// Output:
	// 32 [bottom left right top]
	// invalid selector: no boundary named "Botom"; the mesh has bottom, left, right, top
}

func ExampleNewPolygonal() {
	vertices := []mesh.Point{{}, {X: 2}, {X: 2, Y: 1}, {X: 1, Y: 2}, {Y: 1}}
	house, err := mesh.NewPolygonal(vertices, [][]int{{0, 1, 2, 4}, {2, 3, 4}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("area", house.Measure())
	fmt.Println(house.Locate(mesh.Point{X: 1, Y: 1.5}))
	// Output:
	// area 3
	// 1 true
}

func ExampleMesh_WithBoundaries() {
	m, err := mesh.UnitSquare(4)
	if err != nil {
		log.Fatal(err)
	}
	patch := mesh.Where(func(x mesh.Point) bool { return x.Y == 0 && x.X < 0.5 })
	m, err = m.WithBoundaries(map[string]mesh.Selector{"patch": patch, "rest": mesh.All().Except(patch)})
	if err != nil {
		log.Fatal(err)
	}
	faces, err := m.BoundaryFaces(mesh.Named("rest"))
	fmt.Println(len(faces), err)
	// Output: 14 <nil>
}

func ExampleCellError() {
	_, err := mesh.NewPolygonal([]mesh.Point{{}, {X: 1}, {Y: 1}, {X: 2}}, [][]int{{0, 1, 2}, {0, 1, 3}})
	var refused *mesh.CellError
	if errors.As(err, &refused) {
		fmt.Println("cell", refused.Cell, refused.Reason)
	}
	// Output: cell 1 is flat: it has no area
}
