package parallel

import (
	"slices"
	"sync"
)

// Spread runs body on the given tasks and on every task that a body spawns,
// the latest first. It stops at the first error.
func Spread[T any](workers int, tasks []T, body func(worker int, task T, spawn func(T)) error) error {
	var (
		lock    sync.Mutex
		changed = sync.NewCond(&lock)
		running int
		stop    bool
		failure error
	)
	tasks = slices.Clone(tasks)
	update := func(change func()) {
		lock.Lock()
		change()
		lock.Unlock()
		changed.Broadcast()
	}
	spawn := func(task T) { update(func() { tasks = append(tasks, task) }) }
	take := func() (task T, ok bool) {
		lock.Lock()
		defer lock.Unlock()
		for len(tasks) == 0 && running > 0 && !stop {
			changed.Wait()
		}
		if len(tasks) == 0 || stop {
			return task, false
		}
		running++
		task, tasks = tasks[len(tasks)-1], tasks[:len(tasks)-1]
		return task, true
	}
	Run(workers, func(worker int) {
		for task, ok := take(); ok; task, ok = take() {
			err := body(worker, task, spawn)
			update(func() {
				running--
				if err != nil && !stop {
					failure, stop = err, true
				}
			})
		}
	}, func() { update(func() { stop = true }) })
	return failure
}
