//go:build unix

// Package procgroup ends a program with all that it has started. A solver or an adapter is often a script,
// whose children would otherwise run on.
package procgroup

import (
	"os/exec"
	"syscall"
)

// Isolate gives a command that has not started a process group of its own.
func Isolate(command *exec.Cmd) { command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// Kill ends that group. Once it is empty and the command has been waited for, its number may be anyone's.
func Kill(command *exec.Cmd) error {
	_ = syscall.Kill(-command.Process.Pid, syscall.SIGKILL)
	return command.Process.Kill() // in case it has left its group
}
