// Hadamard shows what Cauchy data can and cannot recover. The solutions
// sin(nx) sinh(ny)/n have data of size 1 on the bottom of the unit square, and grow
// like eⁿʸ. Any error in the data, or of the mesh, grows in the same way.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/norms"
	"github.com/cauchy/cauchy/pdwg/pdwgtest"
)

func main() {
	square, err := mesh.UnitSquare(12)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("                relative L2 error")
	fmt.Println("  n  degree   y < 1/4   y > 3/4   estimator  round-off")
	for _, n := range []float64{1, 4, 8, 16} {
		for _, degree := range []int{2, 4, 7} {
			if err := report(square, n, degree); err != nil {
				log.Fatal(err)
			}
		}
	}
	fmt.Println("A low frequency is recovered everywhere, and a high one at best near the data.")
	fmt.Println("A small estimator does not vouch for the far side. A higher degree helps until round-off takes over.")
}

func report(m *mesh.Mesh, n float64, degree int) error {
	exact, bottom := pdwgtest.Hadamard(n), mesh.Named("bottom")
	solution, err := exact.Problem(m, degree, bottom, bottom).Solve(context.Background())
	if err != nil {
		return err
	}
	wrong, err := norms.L2Error(solution.U, exact.Value)
	if err != nil {
		return err
	}
	truth, err := solution.U.Space().Project(exact.Value)
	if err != nil {
		return err
	}
	fmt.Printf("%3g  %6d", n, degree)
	for _, band := range []func(mesh.Point) bool{func(x mesh.Point) bool { return x.Y < 0.25 }, func(x mesh.Point) bool { return x.Y > 0.75 }} {
		part, err := wrong.On(mesh.Where(band))
		if err != nil {
			return err
		}
		size, err := norms.L2ByCell(truth).On(mesh.Where(band))
		if err != nil {
			return err
		}
		fmt.Printf("  %8.0e", part/size)
	}
	estimate, err := solution.Estimate()
	fmt.Printf("  %10.0e  %v\n", estimate.Total(), map[bool]string{false: "-", true: "warned"}[len(solution.Quality.Warnings) > 0])
	return err
}
