//go:build unix

package smt

import (
	"os/exec"
	"syscall"
)

// isolate gives the command a process group, so that kill reaches the children of a wrapper script.
func isolate(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(command.SysProcAttr)
}

// kill must come before Wait, while the group's number cannot belong to anyone else.
func kill(command *exec.Cmd) {
	_ = syscall.Kill(-command.Process.Pid, syscall.SIGKILL)
	_ = command.Process.Kill() // in case it has left its group
}
