//go:build !linux

package smt

import "syscall"

// dieWithParent has no means here: an orphaned solver ends when it next reads its input.
func dieWithParent(*syscall.SysProcAttr) {}
