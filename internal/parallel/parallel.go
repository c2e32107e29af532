// Package parallel runs loops on several goroutines with the behaviour of a
// plain loop: the first error wins, and a panic reaches the caller.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers resolves a worker limit: anything below 1 means all processors.
func Workers(limit int) int {
	if limit < 1 {
		return runtime.GOMAXPROCS(0)
	}
	return limit
}

// Run calls body(0), …, body(workers-1) concurrently and waits for all of them.
// If one panics or ends its goroutine, Run calls abort so that the others can
// stop, and then does the same on the caller's goroutine.
func Run(workers int, body func(worker int), abort func()) {
	if workers <= 1 {
		body(0)
		return
	}
	var (
		group  sync.WaitGroup
		once   sync.Once
		repeat func()
	)
	for worker := range workers {
		group.Add(1)
		go func() {
			defer group.Done()
			returned := false
			defer func() {
				if returned {
					return
				}
				value := recover()
				once.Do(func() {
					repeat = runtime.Goexit
					if value != nil {
						repeat = func() { panic(value) }
					}
				})
				abort()
			}()
			body(worker)
			returned = true
		}()
	}
	group.Wait()
	if repeat != nil {
		repeat()
	}
}

// For cuts [0, n) into chunks and calls body on each. It returns the error of
// the lowest chunk that failed, so the result does not depend on timing.
func For(ctx context.Context, workers, n, chunk int, body func(worker, lo, hi int) error) error {
	var (
		next     atomic.Int64
		stop     atomic.Bool
		lock     sync.Mutex
		failure  error
		failedAt = n
	)
	Run(min(workers, (n+chunk-1)/chunk), func(worker int) {
		for !stop.Load() {
			lo := int(min(next.Add(int64(chunk))-int64(chunk), int64(n)))
			if lo >= n {
				return
			}
			err := ctx.Err()
			if err == nil {
				err = body(worker, lo, min(lo+chunk, n))
			}
			if err != nil {
				stop.Store(true)
				lock.Lock()
				if lo < failedAt {
					failure, failedAt = err, lo
				}
				lock.Unlock()
			}
		}
	}, func() { stop.Store(true) })
	return failure
}

// Each is For for a body that can neither fail nor be cancelled.
func Each(workers, n, chunk int, body func(worker, lo, hi int)) {
	_ = For(context.Background(), workers, n, chunk, func(worker, lo, hi int) error {
		body(worker, lo, hi)
		return nil
	})
}

// Scratch makes one private value for each worker.
func Scratch[T any](workers int) []*T {
	all := make([]*T, workers)
	for i := range all {
		// The padding keeps two workers' values off one cache line.
		padded := new(struct {
			value T
			_     [128]byte
		})
		all[i] = &padded.value
	}
	return all
}
