//go:build unix

package conform

import (
	"os/exec"
	"syscall"
)

// killWithChildren gives a program a process group of its own, all of which ends when it is
// cancelled. An adapter is often a script, whose solver would otherwise run on.
func killWithChildren(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
