package weakfem_test

import (
	"fmt"
	"log"

	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/weakfem"
)

// The weak gradient of a projected polynomial is its gradient.
func ExampleFunction_WeakGradient() {
	m, err := mesh.UnitSquare(4)
	if err != nil {
		log.Fatal(err)
	}
	space, err := weakfem.NewSpace(m, 2)
	if err != nil {
		log.Fatal(err)
	}
	u, err := space.Project(func(x mesh.Point) float64 { return x.X * x.Y })
	if err != nil {
		log.Fatal(err)
	}
	gradient, err := u.WeakGradient(1)
	if err != nil {
		log.Fatal(err)
	}
	g, _ := gradient.At(mesh.Point{X: 0.3, Y: 0.6})
	fmt.Printf("%.3f %.3f\n", g.X, g.Y)
	// Output: 0.600 0.300
}
