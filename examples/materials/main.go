// Materials goes from a Gmsh file with two materials to a VTU file and a picture.
// It finds the temperature of a furnace wall's inside from data on its outside.
package main

import (
	"bytes"
	"context"
	_ "embed"
	"flag"
	"fmt"
	"log"
	"math"
	"path/filepath"

	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/mesh/meshio"
	"github.com/cauchy/cauchy/pdwg"
	"github.com/cauchy/cauchy/weakfem"
	"github.com/cauchy/cauchy/weakfem/export"
	"github.com/cauchy/cauchy/weakfem/plots"
)

//go:embed wall.msh
var wall []byte // for a file on disk there is meshio.ReadFile

func main() {
	out := flag.String("out", ".", "the folder for wall.vtu and wall.png")
	flag.Parse()
	ctx, outside, ends := context.Background(), mesh.Named("outside"), mesh.Named("ends")
	problem := pdwg.Problem{
		Mesh:        check(meshio.Read(bytes.NewReader(wall))),
		Degree:      2,
		Coefficient: weakfem.ByRegion(map[string]weakfem.Coefficient{"brick": weakfem.Constant(1.5), "steel": weakfem.Constant(45)}),
	}

	// A well-posed problem stands in for the furnace, and gives the flux through the cooled outside.
	cooled := pdwg.Dirichlet{On: outside, Value: func(mesh.Point) float64 { return 40 }}
	truth := func(x mesh.Point) float64 { return 800 + 150*math.Cos(math.Pi*x.X/0.4) }
	problem.Dirichlet = []pdwg.Dirichlet{cooled, {On: mesh.Named("inside"), Value: truth}}
	problem.Neumann = []pdwg.Neumann{{On: ends}}
	flux := check(check(problem.Solve(ctx)).Flux(outside))

	// The Cauchy problem knows nothing of the inside.
	problem.Dirichlet = []pdwg.Dirichlet{cooled}
	problem.Neumann = []pdwg.Neumann{{On: ends}, {On: outside, Flux: func(x, _ mesh.Point) float64 {
		value, _ := flux.At(x)
		return value
	}}}
	solution := check(problem.Solve(ctx))
	inside := check(solution.Value(mesh.Named("inside")))
	fmt.Printf("relative error on the inside: %.1f%%\n", 100*check(inside.L2Error(truth))/inside.L2())

	err := export.WriteVTUFile(filepath.Join(*out, "wall.vtu"),
		export.Scalar("temperature", solution.U), export.Scalar("lambda", solution.Lambda),
		export.Vector("flux", check(solution.U.Flux(problem.Coefficient))),
		export.PerCell("indicator", problem.Mesh, check(solution.Estimate()).ByCell().Cells()))
	if err != nil {
		log.Fatal(err)
	}
	picture := plots.Join(check(plots.Mesh(problem.Mesh, check(problem.Boundary()))), check(plots.Field(solution.U)))
	if err := picture.Titled("the data", "the recovered temperature, °C").Save(filepath.Join(*out, "wall.png")); err != nil {
		log.Fatal(err)
	}
}

func check[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
