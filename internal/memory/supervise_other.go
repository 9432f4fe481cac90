//go:build !linux

package memory

// Only Linux enforces resource limits on the memory that Go maps.

func leftByResourceLimits() Size { return unlimited }

// Supervise does nothing on this system.
func Supervise(int) (status int, done bool) { return 0, false }

// Bequeath does nothing on this system.
func Bequeath(_, _ string) {}

// Supervised is false on this system.
func Supervised() bool { return false }
