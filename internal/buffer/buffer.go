// Package buffer sizes the work arrays that hot loops reuse.
package buffer

// Resize returns s with length n. The content is undefined.
func Resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, max(n, cap(s)+cap(s)/2))
	}
	return s[:n]
}

// Zeroed returns s with length n and every element zero.
func Zeroed[T any](s []T, n int) []T {
	s = Resize(s, n)
	clear(s)
	return s
}

// Filled returns s with length n and every element equal to value.
func Filled[T any](s []T, n int, value T) []T {
	s = Resize(s, n)
	for i := range s {
		s[i] = value
	}
	return s
}
