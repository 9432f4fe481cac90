//go:build !unix

package conform

import "os/exec"

// killWithChildren leaves the default, which ends the program alone: there are no process groups.
func killWithChildren(*exec.Cmd) {}
