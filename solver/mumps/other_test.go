//go:build !mumps || !cgo

package mumps

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWithoutTheTagStartSaysHowToBuild(t *testing.T) {
	_, err := Start()
	assert.ErrorIs(t, err, ErrUnavailable)
	assert.ErrorContains(t, err, "-tags mumps")
}
