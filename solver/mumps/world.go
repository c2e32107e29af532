package mumps

import (
	"maps"
	"slices"
)

// The values of MUMPS's JOB, and one of our own.
const (
	release   = -2
	create    = -1
	analyze   = 1
	factorize = 2
	solve     = 3
	end       = 100
)

// longestFolder is the length of MUMPS's OOC_TMPDIR.
const longestFolder = 255

// command is a collective call, which rank 0 sends to the others.
type command struct{ job, instance int32 }

// world is one rank's instances of MUMPS. Only MPI's thread touches it.
type world struct {
	config
	instances map[int32]*instance
	last      int32
	ended     bool
}

// order makes every rank obey a command.
func (w *world) order(c command) { w.obey(broadcast(c, true)) }

func (w *world) obey(c command) {
	switch c.job {
	case end:
		for _, number := range slices.Sorted(maps.Keys(w.instances)) {
			w.obey(command{release, number})
		}
		finalize()
		w.ended = true
	case create:
		w.instances[c.instance] = newInstance(w.folder)
	case release:
		w.instances[c.instance].release()
		delete(w.instances, c.instance)
	default:
		w.instances[c.instance].call(c.job)
	}
}
