package quadrature_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cauchy/cauchy/quadrature"
)

func ExamplePolygon() {
	ell := []r3.Vec{{}, {X: 2}, {X: 2, Y: 1}, {X: 1, Y: 1}, {X: 1, Y: 2}, {Y: 2}}
	rule, err := quadrature.Polygon(ell, 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("∫xy = %.4f\n", rule.Integrate(func(x r3.Vec) float64 { return x.X * x.Y }))
	// Output: ∫xy = 1.7500
}

func ExamplePolyhedron() {
	pyramid := []r3.Vec{{}, {X: 2}, {X: 2, Y: 2}, {Y: 2}, {X: 1, Y: 1, Z: 3}}
	faces := [][]int{{0, 1, 2, 3}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}
	rule, err := quadrature.Polyhedron(pyramid, faces, 1)
	if err != nil {
		log.Fatal(err)
	}
	volume := rule.Integrate(func(r3.Vec) float64 { return 1 })
	moment := rule.Integrate(func(x r3.Vec) float64 { return x.Z })
	fmt.Printf("volume %.2f, centroid at height %.2f\n", volume, moment/volume)
	// Output: volume 4.00, centroid at height 0.75
}
