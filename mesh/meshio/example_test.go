package meshio_test

import (
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/cauchy/cauchy/mesh/meshio"
)

func ExampleReadFile() {
	m, err := meshio.ReadFile("testdata/plate41.msh")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%dD, %d cells, area %g\n", m.Dim(), m.NumCells(), m.Measure())
	fmt.Printf("regions %q\nboundaries %q\n", m.RegionNames(), m.BoundaryNames())
	// Output:
	// 2D, 3 cells, area 2
	// regions ["9" "béton armé" "steel"]
	// boundaries ["left edge" "weld"]
}

func ExampleError() {
	_, err := meshio.Read(strings.NewReader(`OFF
3 1 0
0 0 0
1 0 0
0 1 0
3 0 1 3
`))
	fmt.Println(errors.Is(err, meshio.ErrCorrupt))
	fmt.Println(err)
	// Output:
	// true
	// line 6: corrupt mesh file: face 0 uses node 3, which the file does not have
}
