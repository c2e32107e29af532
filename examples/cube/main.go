// Cube solves a Cauchy problem in 3D with an anisotropic coefficient, and prints
// a convergence table.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/pdwg/pdwgtest"
)

type number = pdwgtest.Number

func main() {
	one, shear := pdwgtest.Constant(1), pdwgtest.Constant(0.3)
	study := pdwgtest.Study{
		Exact: pdwgtest.Manufacture(
			func(x, y, z number) number { return x.Sin().Mul(y.Cos()).Mul(z.Exp()) },
			func(_, _, z number) [3][3]number { return [3][3]number{{one, shear}, {shear, one}, {2: z.Shift(1)}} }),
		Degree:    2,
		Dirichlet: mesh.Named("bottom"),
		Neumann:   mesh.All().Except(mesh.Named("top")),
	}
	for _, n := range []int{2, 3, 4} {
		m, err := mesh.UnitCube(n)
		if err != nil {
			log.Fatal(err)
		}
		study.Meshes = append(study.Meshes, m)
	}
	table, err := study.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(table)
}
