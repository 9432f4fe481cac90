package algorithms

import (
	"errors"
	"fmt"

	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Engine selects how an answer is computed. No engine falls back to another.
type Engine uint8

// The engines.
const (
	Auto      Engine = iota // exact and fast, in pure Go
	Reference               // the paper's programs, on an exact simplex and an SMT solver
	Float                   // float64 throughout; answers are marked approximate
)

// String returns "auto", "reference" or "float".
func (e Engine) String() string { return [...]string{"auto", "reference", "float"}[e] }

// Options adjust a computation. The zero value asks the auto engine for both measures.
type Options struct {
	Engine  Engine
	Measure model.Measure
	// Precision, if positive, asks the auto engine for proved bounds in place of an exact expected price,
	// frequency or value, at most so far apart relative to the number. A synthesised strategy has at
	// least the lower one. The kind of answer and a worst-case transient stay exact.
	Precision rational.Number
	// AnswerOnly saves the work of making the strategies in a [Synthesis] or an [Optimum], and for a
	// deadline the memory.
	AnswerOnly bool
	// Attack asks Evaluate for an adversary that achieves each breaking point.
	Attack bool
	// Certificate asks for a proof of the answer. Only the auto engine gives one.
	Certificate bool
	// MaxStates limits the product of the game, a strategy's memory and a monitor. Zero stands for four
	// million states or ten times the game, whichever is more.
	MaxStates int
	// Progress, if set, is told what is under way. It may be called very often.
	Progress func(description string)
	// Proved, if set, is told what a stop would report, whenever that changes.
	Proved func(StoppedError)

	// SMT is the reference engine's solver and its arguments; nil means z3 -in.
	SMT []string
	// DumpDir, if set, receives every LP and SMT script of the reference engine.
	DumpDir string
}

// ErrUnsupported is wrapped by the error for options that the chosen engine does not offer.
var ErrUnsupported = model.ErrUnsupported

// StoppedError reports that the context ended first, with what had been proved by then.
type StoppedError struct {
	Cause error
	// Done holds the breaking points that were finished.
	Done model.Answer
	// Measure was under way, and its breaking point is at least AtLeast and, unless that is nil, at most
	// AtMost. For a query they are finite points that hold bounds on the value, if AtMost is set.
	Measure model.Measure
	AtLeast model.BreakingPoint
	AtMost  *model.BreakingPoint
}

func (e *StoppedError) Error() string {
	return fmt.Sprintf("stopped: %v", e.Cause)
}

func (e *StoppedError) Unwrap() error { return e.Cause }

// Statistics count the work of the reference engine.
type Statistics struct {
	Pivots  int64 `json:"pivots"`
	Queries int64 `json:"queries"`
	Bits    int64 `json:"bits"`
}

func (o Options) accuracy() ladder.Accuracy {
	return ladder.Accuracy{Epsilon: o.Precision, FloatsOnly: o.Engine == Float}
}

func (o Options) progress() func(string) {
	if o.Progress == nil {
		return func(string) {}
	}
	return o.Progress
}

func (o Options) validate() error {
	switch {
	case o.Engine > Float || o.Measure > model.Expected:
		return errors.New("the options name an unknown engine or measure")
	case o.Certificate && o.Engine != Auto:
		return fmt.Errorf("%w: the %s engine gives no certificates; use the auto engine", ErrUnsupported, o.Engine)
	case o.Precision.Sign() < 0:
		return errors.New("the precision is negative")
	case o.Precision.Sign() > 0 && o.Engine != Auto:
		return fmt.Errorf("%w: the %s engine proves no bounds; use the auto engine with a precision", ErrUnsupported, o.Engine)
	case o.Attack && o.Engine == Reference:
		return fmt.Errorf("%w: the reference engine gives no attacks; use the auto engine", ErrUnsupported)
	}
	return nil
}

// Result holds the breaking points that were asked for.
type Result struct {
	model.Answer
	// CloseCall says that the float engine could not prove its answer to seven digits, so that even
	// the regime may be wrong.
	CloseCall bool
	// Certificate is set on request. Its setting is left to the caller.
	Certificate *proofs.Certificate
	// Statistics is set by the reference engine.
	Statistics *Statistics
}
