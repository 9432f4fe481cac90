// Package parallel spreads the work of the checker over the cores, with a result that does not depend on timing.
package parallel

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
)

// Ranges works on the numbers below n in ranges of a length, and returns the error of the first range that has one.
func Ranges(n, length int, work func(from, to int) error) error {
	errs := make([]error, (n+length-1)/length)
	var taken atomic.Int64
	worker := func() {
		for i := int(taken.Add(1) - 1); i < len(errs); i = int(taken.Add(1) - 1) {
			if errs[i] = work(i*length, min(n, (i+1)*length)); errs[i] != nil {
				taken.Add(int64(len(errs))) // all earlier ranges are taken already
			}
		}
	}
	var group sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(errs)) - 1 {
		group.Go(worker)
	}
	worker()
	group.Wait()
	return cmp.Or(errs...)
}
