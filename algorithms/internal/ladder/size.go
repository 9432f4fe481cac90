//go:build !shrunk

package ladder

// Shrink divides the sizes from which a game or a component counts as large.
const Shrink = 1
