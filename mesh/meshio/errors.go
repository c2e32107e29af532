package meshio

import (
	"errors"
	"fmt"
)

// The reasons for which a file is refused, besides [mesh.ErrInvalid] for cells
// that do not make a mesh.
var (
	// ErrCorrupt means that a file is truncated or breaks the rules of its format.
	ErrCorrupt = errors.New("corrupt mesh file")
	// ErrUnsupported means a format, version or element that is not read, or a surface in space.
	ErrUnsupported = errors.New("unsupported mesh file")
	// ErrLimit means that a file exceeds the limits in the package comment.
	ErrLimit = errors.New("mesh file beyond the limits")
)

// Error is the place at which a file is refused, and the reason.
type Error struct {
	Line   int   // from 1; 0 in a binary file
	Offset int   // in bytes from 0; for UTF-16, in the text as UTF-8
	Err    error // wraps ErrCorrupt, ErrUnsupported, ErrLimit or mesh.ErrInvalid
}

// Error gives the line, or else the offset, and the reason.
func (e *Error) Error() string { return fmt.Sprintf("%s: %v", e.place(), e.Err) }

// Unwrap returns the reason.
func (e *Error) Unwrap() error { return e.Err }

func (e *Error) place() string {
	if e.Line > 0 {
		return fmt.Sprintf("line %d", e.Line)
	}
	return fmt.Sprintf("offset %d", e.Offset)
}

// refusal carries an Error up through a parser, as a panic that catch ends.
type refusal struct{ err *Error }

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case refusal:
		*err = r.err
	default:
		panic(r)
	}
}
