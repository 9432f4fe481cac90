package memory

import (
	"context"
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
	ticker := time.NewTicker(watchPeriod)
	defer ticker.Stop()
	for warned := false; ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		held, alive := usage()
		if held > full && !warned {
			debug.FreeOSMemory() // garbage is no reason to stop
			held, alive = usage()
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

// usage returns what the runtime holds of the system's memory, and what survived the last collection.
func usage() (held, alive Size) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/gc/heap/live:bytes"},
	}
	metrics.Read(samples)
	return Size(samples[0].Value.Uint64() - samples[1].Value.Uint64()), Size(samples[2].Value.Uint64())
}
