package source

import "fmt"

// A reader stops at the first fault in its input. As in go/parser, the fault unwinds as a panic, so that
// the steps of a reader and compiled expressions return bare values. Every way into a reader catches it.

// fault is the panic that carries an error to the nearest catch.
type fault struct{ err error }

// Raise raises an error, if there is one, as a fault.
func Raise(err error) {
	if err != nil {
		panic(fault{err})
	}
}

// Failf raises a fault that has no place, or names its own.
func Failf(format string, args ...any) { panic(fault{fmt.Errorf(format, args...)}) }

// FailAt raises a fault at a place.
func FailAt(at fmt.Stringer, format string, args ...any) {
	panic(fault{placed{at, fmt.Errorf(format, args...)}})
}

// placed words its place only when it is shown, since many faults are caught and dropped.
type placed struct {
	at    fmt.Stringer
	cause error
}

func (e placed) Error() string { return e.at.String() + ": " + e.cause.Error() }
func (e placed) Unwrap() error { return e.cause }

// Must returns a result, or raises the error beside it.
func Must[T any](result T, err error) T {
	Raise(err)
	return result
}

// Catch runs work and returns the fault that ended it, if any.
func Catch(work func()) (err error) {
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case fault:
			err = caught.err
		default:
			panic(caught)
		}
	}()
	work()
	return nil
}

// Try is Catch for work with a result, which is zero after a fault.
func Try[T any](work func() T) (result T, err error) {
	err = Catch(func() { result = work() })
	return result, err
}

// In runs work, and puts the name of a file before its fault.
func In[T any](name string, work func() T) T {
	result, err := Try(work)
	if err != nil {
		Failf("%s: %w", name, err)
	}
	return result
}
