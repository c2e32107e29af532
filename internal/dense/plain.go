package dense

import "math"

func tilePlain(m, n, k int, a []float64, lda int, b []float64, down, across int, c []float64, ldc int) {
	for j := 0; j < n; j += 2 {
		i := 0
		for ; i+4 <= m && j+1 < n; i += 4 {
			var p0, p1, p2, p3, q0, q1, q2, q3 float64
			for l := range k {
				x := (*[4]float64)(a[l*lda+i:])
				p, q := b[l*down+j*across], b[l*down+(j+1)*across]
				p0, p1, p2, p3 = p0+x[0]*p, p1+x[1]*p, p2+x[2]*p, p3+x[3]*p
				q0, q1, q2, q3 = q0+x[0]*q, q1+x[1]*q, q2+x[2]*q, q3+x[3]*q
			}
			p, q := (*[4]float64)(c[j*ldc+i:]), (*[4]float64)(c[(j+1)*ldc+i:])
			p[0], p[1], p[2], p[3] = p[0]-p0, p[1]-p1, p[2]-p2, p[3]-p3
			q[0], q[1], q[2], q[3] = q[0]-q0, q[1]-q1, q[2]-q2, q[3]-q3
		}
		for ; i < m; i++ {
			for column := j; column < min(j+2, n); column++ {
				var sum float64
				for l := range k {
					sum += a[l*lda+i] * b[l*down+column*across]
				}
				c[column*ldc+i] -= sum
			}
		}
	}
}

func residualPlain(y, b, a []float64, lda int, x []float64) (largest float64) {
	copy(y, b)
	for l, factor := range x {
		for i, v := range a[l*lda:][:len(y)] {
			y[i] -= factor * v
		}
	}
	for _, v := range y {
		if math.Abs(v) > largest {
			largest = math.Abs(v)
		}
	}
	return largest
}

func subDotsPlain(y, a []float64, lda int, x []float64) {
	for j := range y {
		var sum float64
		for i, v := range a[j*lda:][:len(x)] {
			sum += v * x[i]
		}
		y[j] -= sum
	}
}

func scalePlain(dst []float64, alpha float64, src []float64) {
	for i, v := range src {
		dst[i] = alpha * v
	}
}

func scatterPlain(dst []float64, stride, width int, src []float64) {
	for at := 0; len(src) > 0; at += stride {
		src = src[copy(dst[at:], src[:min(width, len(src))]):]
	}
}

func addRunsPlain(dst, src []float64, runs []Run, skip int) {
	for _, run := range runs {
		part := dst[int(run.Start)+skip : run.Start+run.Length]
		for i, v := range src[:len(part)] {
			part[i] += v
		}
		src, skip = src[len(part):], 0
	}
}
