//go:build !purego

package dense

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

func supported() (families []family) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512DQ && cpu.X86.HasBMI2 && cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		families = append(families, avx512)
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		families = append(families, avx2)
	}
	return append(families, plain)
}

func tile(m, n, k int, a []float64, lda int, b []float64, down, across int, c []float64, ldc int) {
	pa, pb, pc := unsafe.SliceData(a), unsafe.SliceData(b), unsafe.SliceData(c)
	switch {
	case active == avx512 && m > 16:
		tile3AVX512(m-16, n, k, pa, lda, pb, down, across, pc, ldc)
	case active == avx512 && m > 8:
		tile2AVX512(m-8, n, k, pa, lda, pb, down, across, pc, ldc)
	case active == avx512:
		tile1AVX512(m, n, k, pa, lda, pb, down, across, pc, ldc)
	case active == plain:
		tilePlain(m, n, k, a, lda, b, down, across, c, ldc)
	case m == 12:
		tile3AVX2(4, n, k, pa, lda, pb, down, across, pc, ldc)
	case m > 8:
		tile2AVX2(4, n, k, pa, lda, pb, down, across, pc, ldc)
		tile1AVX2(m-8, n, k, &a[8], lda, pb, down, across, &c[8], ldc)
	case m > 4:
		tile2AVX2(m-4, n, k, pa, lda, pb, down, across, pc, ldc)
	default:
		tile1AVX2(m, n, k, pa, lda, pb, down, across, pc, ldc)
	}
}

func residual(y, b, a []float64, lda int, x []float64) float64 {
	switch active {
	case avx512:
		return residualAVX512(len(y), len(x), &y[0], &b[0], unsafe.SliceData(a), lda, unsafe.SliceData(x))
	case avx2:
		return residualAVX2(len(y), len(x), &y[0], &b[0], unsafe.SliceData(a), lda, unsafe.SliceData(x))
	default:
		return residualPlain(y, b, a, lda, x)
	}
}

// subDots is bound by memory, so AVX2 serves AVX-512 too.
func subDots(y, a []float64, lda int, x []float64) {
	if active == plain {
		subDotsPlain(y, a, lda, x)
		return
	}
	for j := 0; j < len(y); j += 4 {
		subDotsAVX2(len(x), min(4, len(y)-j), &y[j], &a[j*lda], lda, &x[0])
	}
}

func scale(dst []float64, alpha float64, src []float64) {
	switch active {
	case avx512:
		scaleAVX512(len(dst), &dst[0], alpha, &src[0])
	case avx2:
		scaleAVX2(len(dst), &dst[0], alpha, &src[0])
	default:
		scalePlain(dst, alpha, src)
	}
}

func scatter(dst []float64, stride, width int, src []float64) {
	switch {
	case active == avx512 && width%8 == 0:
		scatterAVX512(len(src), &dst[0], stride, width, &src[0])
	case active != plain && width%4 == 0:
		scatterAVX2(len(src), &dst[0], stride, width, &src[0])
	default:
		scatterPlain(dst, stride, width, src)
	}
}

func addRuns(dst, src []float64, runs []Run, skip int) {
	switch active {
	case avx512:
		addRunsAVX512(&dst[0], &src[0], &runs[0].Start, len(runs), skip)
	case avx2:
		addRunsAVX2(&dst[0], &src[0], &runs[0].Start, len(runs), skip)
	default:
		addRunsPlain(dst, src, runs, skip)
	}
}
