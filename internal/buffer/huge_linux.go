//go:build !purego

package buffer

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

func adviseHuge(s []float64) {
	start := unsafe.Pointer(unsafe.SliceData(s))
	bytes := unsafe.Slice((*byte)(start), 8*len(s))
	page := unix.Getpagesize()
	skip := int(-uintptr(start) & uintptr(page-1))
	// This is only advice: the memory works the same if the kernel declines.
	_ = unix.Madvise(bytes[skip:skip+(len(bytes)-skip)/page*page], unix.MADV_HUGEPAGE)
}
