package conform

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Verdict is how an implementation did on one case.
type Verdict string

// The verdicts. The last four are failures.
const (
	Agreed       Verdict = "agreed"
	NotAttempted Verdict = "not attempted"
	// CloseCall is a wrong reply within the tolerance of a tie, which moving the threshold by no more
	// than the tolerance accounts for.
	CloseCall  Verdict = "close call"
	Wrong      Verdict = "wrong"
	Crashed    Verdict = "crashed"
	TimedOut   Verdict = "timed out"
	Unreadable Verdict = "unreadable"
)

var verdicts = []Verdict{Agreed, NotAttempted, CloseCall, Wrong, Crashed, TimedOut, Unreadable}

// Failed reports whether the verdict fails a run.
func (v Verdict) Failed() bool { return v != Agreed && v != NotAttempted && v != CloseCall }

// amount is one half of a breaking point. Both halves grow with the threshold, in this order.
type amount struct {
	regime model.Regime
	value  rational.Number
}

func parseAmount(text string) (amount, error) {
	switch text {
	case "omega", infinity:
		return amount{regime: model.Omega}, nil
	case "unbreakable":
		return amount{regime: model.Unbreakable}, nil
	}
	value, err := rational.Parse(text)
	return amount{value: value}, err
}

// span holds the least and the greatest reply that is accepted.
type span struct {
	low, high Reply
	tolerance rational.Number
}

// admits reports whether got is accepted for the number at the given place among the keys.
func (s span) admits(key int, got amount) bool {
	low, _ := parseAmount(s.low.numbers()[key])
	high, _ := parseAmount(s.high.numbers()[key])
	slack := func(bound amount) rational.Number {
		if key > 0 && bound.value.Abs().Cmp(rational.One()) > 0 { // the first key is a count, and never relative
			return s.tolerance.Mul(bound.value.Abs())
		}
		return s.tolerance
	}
	return cmp.Or(cmp.Compare(got.regime, low.regime), got.value.Cmp(low.value.Sub(slack(low)))) >= 0 &&
		cmp.Or(cmp.Compare(got.regime, high.regime), got.value.Cmp(high.value.Add(slack(high)))) <= 0
}

// misses describes each part of a reply that lies outside the span.
func (s span) misses(reply Reply) (misses []string, err error) {
	for key, text := range reply.numbers() {
		if text == "" {
			continue
		}
		got, err := parseAmount(text)
		if keys[key] == "value" && text != infinity && (err != nil || got.regime != model.Finite) {
			return nil, fmt.Errorf(`value is %.60q, and not a number or "infinity"`, text)
		} else if keys[key] != "value" && (err != nil || text == infinity) {
			return nil, fmt.Errorf(`%s is %.60q, and not a number, "omega" or "unbreakable"`, keys[key], text)
		}
		if !s.admits(key, got) {
			misses = append(misses, fmt.Sprintf("%s is %s, not %.80s", keys[key], s.low.numbers()[key], text))
		}
	}
	// Where nothing breaks there is nothing to attain, and either reply will do.
	if got := reply.Attained; got != nil && *got != *s.low.Attained && *got != *s.high.Attained &&
		s.high.Expected.Transient != "unbreakable" {
		misses = append(misses, fmt.Sprintf("expected.attained is %t, not %t", !*got, *got))
	}
	return misses, nil
}

// judge compares a reply with the answer, and says what differs.
func (c Case) judge(reply Reply, tolerance rational.Number) (Verdict, string) {
	want := ReplyOf(c.Answer)
	if c.Task == Prob {
		want, reply = Reply{Value: c.Value.String()}, Reply{Value: reply.Value}
	} else {
		reply.Value = ""
	}
	if reply.Attained != nil && *reply.Attained && c.attainedForSome() {
		want.Attained = reply.Attained
	}
	if reply == (Reply{}) {
		return NotAttempted, ""
	}
	misses, err := span{want, want, tolerance}.misses(reply)
	switch {
	case err != nil:
		return Unreadable, err.Error()
	case misses == nil:
		return Agreed, ""
	case c.excuses(reply, tolerance):
		return CloseCall, strings.Join(misses, "; ")
	}
	return Wrong, strings.Join(misses, "; ")
}

// attainedForSome reports whether the price of a synthesis is attained against one best strategy, though
// not against all. That takes a reward.
func (c Case) attainedForSome() bool {
	if c.Task != Synth || c.Objective.Reward == nil || c.Answer.Attained {
		return false
	}
	solver, err := c.solver()
	return err == nil && slices.ContainsFunc(solver.Menus, func(menu oracle.Menu) bool {
		point, attained := menu.Expected(oracle.Goal(c.Objective))
		return attained && point.Cmp(*c.Answer.Expected) == 0 && point.Value.Sign() > 0
	})
}

// leeway returns how far a tolerance lets the bound be off.
func (c Case) leeway(tolerance rational.Number) rational.Number {
	return tolerance.Mul(slices.MaxFunc([]rational.Number{rational.One(), c.Objective.Bound.Abs()}, rational.Number.Cmp))
}

// nearTie reports whether the worst-case breaking point jumps within a positive tolerance of the
// threshold.
func (c Case) nearTie(tolerance rational.Number) bool {
	if tolerance.IsZero() || c.Task == Prob {
		return false
	}
	solver, err := c.solver()
	if err != nil {
		return false
	}
	var budget int64
	if c.Answer.Worst.Regime == model.Finite {
		budget, _ = c.Answer.Worst.Value.Int64()
	}
	return slices.ContainsFunc(solver.Ties(int(budget)), func(tie rational.Number) bool {
		return tie.Sub(oracle.Goal(c.Objective).Threshold()).Abs().Cmp(c.leeway(tolerance)) <= 0
	})
}

// excuses reports whether a tie is near, and the reply lies between the answers on its two sides.
func (c Case) excuses(reply Reply, tolerance rational.Number) bool {
	if !c.nearTie(tolerance) {
		return false
	}
	solver, err := c.solver()
	if err != nil {
		return false
	}
	solver.MaxBudget = 100 // just below a limit, the budget can be anything
	bound := oracle.Goal(c.Objective).Bound
	easier, harder := model.Objective{Bound: bound.Add(c.leeway(tolerance)), Strict: true}, model.Objective{Bound: bound.Sub(c.leeway(tolerance))}
	if c.Objective.Reward == nil {
		easier.Bound, harder.Bound = clamp(easier.Bound), clamp(harder.Bound)
	}
	misses, _ := span{
		replyOr(solver, easier, model.BreakingPoint{Value: rational.Int(int64(solver.MaxBudget))}),
		replyOr(solver, harder, model.BreakingPoint{Regime: model.Omega}),
		tolerance,
	}.misses(reply)
	return misses == nil
}

// replyOr returns the oracle's reply, with a bound in place of a worst case beyond its budget.
func replyOr(solver *oracle.Solver, objective model.Objective, bound model.BreakingPoint) Reply {
	answer, err := solver.Answer(objective)
	if err != nil {
		expected, _ := solver.Expected(objective)
		answer = model.Answer{Worst: &bound, Expected: &expected, Attained: objective.Strict}
	}
	return ReplyOf(answer)
}

func clamp(p rational.Number) rational.Number {
	switch {
	case p.Sign() < 0:
		return rational.Number{}
	case p.Cmp(rational.One()) > 0:
		return rational.One()
	}
	return p
}
