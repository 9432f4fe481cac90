package network

import (
	"math"

	"github.com/brink/brink/formats/internal/expr"
)

// Declare evaluates the declaration of a variable. Any of its nodes may be nil: an int then has 32 bits
// on that side, and starts at its lower bound or else at 0.
func Declare(r *expr.Resolver, at expr.Position, name string, kind expr.Type, low, high, start *expr.Node) (v Variable) {
	value := func(n *expr.Node, role string, otherwise int64) int64 {
		if n == nil {
			return otherwise
		}
		result := r.Constant(n, kind, role+" of "+name).Word()(nil)
		if result <= -MaxBound || result >= MaxBound {
			expr.FailLimit(n.At, "%s of %s reaches ±2^62", role, name)
		}
		return result
	}
	if v.Name, v.High, v.Boolean = name, 1, kind == expr.Bool; !v.Boolean {
		v.Low, v.High = value(low, "the lower bound", math.MinInt32), value(high, "the upper bound", math.MaxInt32)
		v.Unbounded = low == nil || high == nil
	}
	if v.Low > v.High {
		expr.Fail(at, "the range [%d..%d] of %s is empty", v.Low, v.High, name)
	}
	if low != nil {
		v.Start = v.Low
	}
	if v.Start = value(start, "the initial value", v.Start); start != nil && (v.Start < v.Low || v.Start > v.High) {
		expr.Fail(start.At, "the initial value %d of %s is outside its range [%d..%d]", v.Start, name, v.Low, v.High)
	}
	return v
}
