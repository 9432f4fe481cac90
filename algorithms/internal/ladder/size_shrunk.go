//go:build shrunk

package ladder

// Shrink is great in this build, so that the tests' small games, whose answers are known, take the paths of large ones.
const Shrink = 2000
