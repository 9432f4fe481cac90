//go:build !unix

package procgroup

import "os/exec"

// Isolate does nothing: this system has no process groups.
func Isolate(*exec.Cmd) {}

// Kill ends the program alone.
func Kill(command *exec.Cmd) error { return command.Process.Kill() }
