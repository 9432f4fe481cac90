package memory

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const watchPeriod = 10 * time.Millisecond

// Watch returns when the context ends. Until then it has garbage collected early enough to stay within
// the limit. It calls near whenever what is alive comes to leave too little room for that, and then reached if the
// process grows to the limit all the same.
func Watch(ctx context.Context, limit Size, near, reached func()) {
	soft, full := limit/20*17, limit/20*19
	if earlier := debug.SetMemoryLimit(-1); earlier > int64(soft) {
		debug.SetMemoryLimit(int64(soft))
		defer debug.SetMemoryLimit(earlier)
	}
	paced := os.Getenv("GOGC") == ""
	if paced {
		defer debug.SetGCPercent(debug.SetGCPercent(garbageAllowed(0, 0)))
	}
	ticker := time.NewTicker(watchPeriod)
	defer ticker.Stop()
	for warned, current := false, garbageAllowed(0, 0); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		held, alive, scanned := usage()
		if percent := garbageAllowed(alive, scanned); paced && percent != current {
			debug.SetGCPercent(percent)
			current = percent
		}
		if held > full && !warned {
			debug.FreeOSMemory() // garbage is no reason to stop
			held, alive, _ = usage()
		}
		tight := held > full || alive > soft
		if tight && !warned {
			near()
		}
		warned = tight
		if held > limit {
			reached()
			return
		}
	}
}

// garbageAllowed returns how much may pile up between collections, in percent of what is alive. A
// collection costs what it scans, so a heap of flat arrays can have many, and a small heap needs few.
func garbageAllowed(alive, scanned Size) int {
	const least, most, step, anyway = 10, 400, 5, 48 << 20
	return int(max(least, min(most, 100*max(3*min(scanned, alive/3), anyway)/max(alive, 1)))) / step * step
}

// usage returns what the runtime holds of the system's memory, what survived the last collection, and
// how much of the heap has pointers.
func usage() (held, alive, scanned Size) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/gc/heap/live:bytes"},
		{Name: "/gc/scan/heap:bytes"},
	}
	metrics.Read(samples)
	return Size(samples[0].Value.Uint64() - samples[1].Value.Uint64()), Size(samples[2].Value.Uint64()), Size(samples[3].Value.Uint64())
}
