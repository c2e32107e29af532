package mumps

import (
	"fmt"
	"slices"
)

// Error is a failure that MUMPS reports, and that a retry did not mend.
type Error struct {
	Code, Detail int // INFOG(1) and INFOG(2)
}

const (
	singular    = -10
	outOfMemory = -13
)

// wantsWorkspace tells the codes for which the guide's advice is to raise ICNTL(14).
func wantsWorkspace(code int) bool {
	return slices.Contains([]int{-8, -9, -11, -12, -14, -15, -17, -20}, code)
}

// Error says what to do.
func (e *Error) Error() string {
	advice := "look the code up under \"Error diagnostics\" in the MUMPS users' guide"
	switch e.Code {
	case -5, -7, outOfMemory, -19:
		advice = "a rank ran out of memory; use more nodes, fewer ranks on each, or WithOutOfCore"
	case -6, singular:
		advice = "the matrix stays singular after shifts by round-off; try the built-in solver"
	case -2, -16, -18, -51:
		advice = "the matrix is too large for MUMPS's 32-bit indices; make the problem smaller"
	case -25:
		advice = "BLACS did not start; link a ScaLAPACK that was built for this MPI"
	case -90:
		advice = "an out-of-core file failed; check that the folder exists on every node, can be written and has room"
	}
	if wantsWorkspace(e.Code) {
		advice = "the workspace stays too small after growing 200-fold, so most pivots are being delayed; check the matrix, or use other ranks"
	}
	return fmt.Sprintf("MUMPS error %d (%d): %s", e.Code, e.Detail, advice)
}
