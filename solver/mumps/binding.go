//go:build mumps && cgo

package mumps

/*
#cgo pkg-config: mpi-c
#cgo LDFLAGS: -ldmumps
#include <dmumps_c.h>
#include <mpi.h>
#include <stdlib.h>
#include <unistd.h>

_Static_assert(sizeof(MUMPS_INT) == 4, "this package needs a MUMPS with 32-bit indices");

static int start(int *rank, int *ranks) {
	int running, level;
	MPI_Initialized(&running);
	if (running || MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level) != MPI_SUCCESS || level < MPI_THREAD_FUNNELED) return 0;
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, ranks);
	return 1;
}

static MUMPS_INT world(void) { return MPI_Comm_c2f(MPI_COMM_WORLD); }

typedef struct { int job, instance; } command;

// A blocking broadcast spins, which would take the cores from rank 0's own work.
static command broadcast(command c, int eager) {
	MPI_Request request;
	MPI_Ibcast(&c, 2, MPI_INT, 0, MPI_COMM_WORLD, &request);
	for (int done = 0, pause = 1; MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done;) {
		usleep(pause);
		if (!eager && pause < 1000) pause *= 2;
	}
	return c;
}

// Cgo's own C.malloc ends the program when memory runs out.
static void *allocate(size_t bytes) { return calloc(bytes, 1); }
*/
import "C"

import (
	"fmt"
	"os"
	"unsafe"

	"github.com/cauchy/cauchy/solver"
)

func initialize() (rank, ranks int, err error) {
	// Without mpirun, this spares Open MPI its helper process.
	if _, set := os.LookupEnv("OMPI_MCA_ess_singleton_isolated"); !set {
		if err := os.Setenv("OMPI_MCA_ess_singleton_isolated", "1"); err != nil {
			return 0, 0, err
		}
	}
	var own, all C.int
	if C.start(&own, &all) == 0 {
		return 0, 0, fmt.Errorf("%w: MPI is in use already, or does not support threads", ErrUnavailable)
	}
	return int(own), int(all), nil
}

func finalize() { C.MPI_Finalize() }

func broadcast(c command, root bool) command {
	var eager C.int
	if root {
		eager = 1
	}
	got := C.broadcast(C.command{C.int(c.job), C.int(c.instance)}, eager)
	return command{int32(got.job), int32(got.instance)}
}

// instance is one matrix in MUMPS. MUMPS keeps the pointers in it from call to
// call, so they all point to C's memory, as cgo's rules demand.
type instance C.DMUMPS_STRUC_C

func newInstance(folder string) *instance {
	in := (*instance)(C.calloc(1, C.sizeof_DMUMPS_STRUC_C))
	in.sym, in.par, in.comm_fortran = 2, 1, C.world()
	in.call(create)
	clear(in.ooc_tmpdir[:])
	for i, c := range []byte(folder) {
		in.ooc_tmpdir[i] = C.char(c)
	}
	return in
}

func (in *instance) call(job int32) {
	in.job = C.MUMPS_INT(job)
	C.dmumps_c((*C.DMUMPS_STRUC_C)(in))
}

func (in *instance) release() {
	arrays := []unsafe.Pointer{unsafe.Pointer(in.irn), unsafe.Pointer(in.jcn), unsafe.Pointer(in.a), unsafe.Pointer(in.perm_in), unsafe.Pointer(in)}
	in.call(release)
	for _, array := range arrays {
		C.free(array)
	}
}

func (in *instance) control(number, value int) { in.icntl[number-1] = C.MUMPS_INT(value) }

func (in *instance) threshold(number int, value float64) { in.cntl[number-1] = C.double(value) }

func (in *instance) report(number int) int { return int(in.infog[number-1]) }

func (in *instance) operations() float64 { return float64(in.rinfog[0]) }

func allocate[T any](n int) *T {
	return (*T)(C.allocate(C.size_t(n) * C.size_t(unsafe.Sizeof(*new(T)))))
}

// load copies the lower triangle and the order of elimination, counted from 1.
func (in *instance) load(a solver.Matrix, order []int32) error {
	n := 0
	a.DoNonZero(func(i, j int, _ float64) {
		if j <= i {
			n++
		}
	})
	in.n, in.nnz = C.MUMPS_INT(len(order)), C.MUMPS_INT8(n)
	in.irn, in.jcn, in.a, in.perm_in = allocate[C.MUMPS_INT](n), allocate[C.MUMPS_INT](n), allocate[C.double](n), allocate[C.MUMPS_INT](len(order))
	if in.irn == nil || in.jcn == nil || in.a == nil || in.perm_in == nil {
		return &Error{Code: outOfMemory}
	}
	rows, columns, values, at := unsafe.Slice(in.irn, n), unsafe.Slice(in.jcn, n), unsafe.Slice(in.a, n), 0
	a.DoNonZero(func(i, j int, v float64) {
		if j <= i {
			rows[at], columns[at], values[at] = C.MUMPS_INT(i+1), C.MUMPS_INT(j+1), C.double(v)
			at++
		}
	})
	for position, unknown := range order {
		unsafe.Slice(in.perm_in, len(order))[unknown] = C.MUMPS_INT(position + 1)
	}
	return nil
}

func (in *instance) shiftDiagonal(shift float64) {
	columns, values := unsafe.Slice(in.jcn, in.nnz), unsafe.Slice(in.a, in.nnz)
	for at, row := range unsafe.Slice(in.irn, in.nnz) {
		if row == columns[at] {
			values[at] += C.double(shift)
		}
	}
}

// withRightHandSides runs solve on the columns, and overwrites them if it succeeds.
func (in *instance) withRightHandSides(columns []float64, solve func() error) error {
	rhs := allocate[float64](len(columns))
	if rhs == nil {
		return &Error{Code: outOfMemory}
	}
	defer C.free(unsafe.Pointer(rhs))
	copy(unsafe.Slice(rhs, len(columns)), columns)
	in.rhs, in.lrhs, in.nrhs = (*C.double)(rhs), in.n, C.MUMPS_INT(len(columns)/int(in.n))
	err := solve()
	if in.rhs = nil; err == nil {
		copy(columns, unsafe.Slice(rhs, len(columns)))
	}
	return err
}
