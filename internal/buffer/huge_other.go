//go:build !linux || purego

package buffer

func adviseHuge([]float64) {}
