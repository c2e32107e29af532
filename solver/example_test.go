package solver_test

import (
	"context"
	"fmt"
	"log"

	"github.com/james-bowman/sparse"

	"github.com/cauchy/cauchy/solver"
)

// A saddle-point system, with a zero on the diagonal.
func Example() {
	//  2  0  1
	//  0  2  1
	//  1  1  0
	a := sparse.NewCSR(3, 3, []int{0, 2, 4, 6}, []int{0, 2, 1, 2, 0, 1}, []float64{2, 1, 2, 1, 1, 1})
	ctx := context.Background()
	f, err := solver.Factorize(ctx, a)
	if err != nil {
		log.Fatal(err)
	}
	x, _, err := f.Solve(ctx, []float64{5, 7, 3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", x)
	// Output: [1.000 2.000 3.000]
}
