package inverse_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/pdwg"
	"github.com/cauchy/cauchy/pdwg/inverse"
)

// Six thermocouples on the outside of a pipe, one of them dead, give its inside.
func Example() {
	data, err := inverse.ReadCSV(strings.NewReader(`x; y; noon
1; 0; 80,1
0,5; 0,866; 79,9
-0,5; 0,866;
-1; 0; 80,0
-0,5; -0,866; 80,2
0,5; -0,866; 79,8`))
	if err != nil {
		log.Fatal(err)
	}
	pipe, err := mesh.Annulus(0.5, 1, 64, 4, mesh.Triangles)
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	loss := func(_, _ mesh.Point) float64 { return -10 }
	problem := pdwg.Problem{Mesh: pipe, Degree: 2, Neumann: []pdwg.Neumann{{On: mesh.Named("outer"), Flux: loss}}}
	model, err := inverse.New(ctx, problem, data.Sensors) // the inner side is unknown
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Reconstruct(ctx, data.Frames[0])
	if err != nil {
		log.Fatal(err)
	}
	inside, _ := result.At(mesh.Point{X: 0.5})
	fmt.Printf("%.0f °C\n", inside)
	// Output: 87 °C
}
