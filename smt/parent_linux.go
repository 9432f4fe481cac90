package smt

import "syscall"

// dieWithParent ends the solver even if its owner is killed before it can do so.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
