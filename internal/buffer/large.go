package buffer

import "unsafe"

const hugePage = 2 << 20

// Large returns n zeros. Where the system offers huge pages it asks for them:
// on arrays of gigabytes, faults on small pages cost as much as the arithmetic.
func Large(n int) []float64 {
	s := make([]float64, n)
	if n >= 2*hugePage/8 {
		adviseHuge(s)
	}
	return s
}

// LargeComplex is Large for complex numbers.
func LargeComplex(n int) []complex128 {
	return unsafe.Slice((*complex128)(unsafe.Pointer(unsafe.SliceData(Large(2*n+2)))), n)
}
