package memory

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestOnlyALackOfMemoryHidesATrace(t *testing.T) {
	for trace, want := range map[string]bool{
		"fatal error: runtime: out of memory\n": true,
		"SIGSEGV: segmentation violation\nPC=0x439bbd m=7 sigcode=1 addr=0x0\n\ngoroutine 0 gp=0x25da [idle]:\nruntime.(*spanQueue).tryDrain()\n": true,
		"panic: runtime error: invalid memory address or nil pointer dereference\n[signal SIGSEGV: segmentation violation addr=0x0]\n":            false,
		"fatal error: too many address space collisions for -race mode\n":                                                                         true,
		"fatal error: concurrent map writes\n": false,
	} {
		require.Equal(t, want, outOfMemory.MatchString(trace), trace)
	}
}
