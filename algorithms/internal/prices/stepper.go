package prices

import (
	"context"
	"sync"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Stepper plays a game of finitely many steps, and stores no policy: a multiplier names the moves that
// are best at it, which are found again whenever they are needed. At one precision they must always be
// the same. Two calls may run at once.
type Stepper func(ctx context.Context, precision ladder.Precision, play Play) (Yield, error)

// Play is the game in which the adversary wants Multiplier·gain − cost high, and Player 1 wants it low.
type Play struct {
	Multiplier rational.Number
	Free       bool // the adversary pays nothing, and the multiplier is 1
	// Leader, unless it is arena.Off, keeps to its moves in the game with the multiplier At.
	Leader arena.Role
	At     rational.Number
}

// Yield is what comes of a play, with proved bounds on the value of its payoff.
type Yield struct {
	solve.Point
	Lower, Upper rational.Number
}

// Stepped is [Expected] under the charge problem.Total or, if the setting has a budget, [Within]. Against
// every strategy, the adversary that pays nothing must have a gain of at least 0.
func Stepped(ctx context.Context, s *problem.Setting, stepper Stepper, choice bool) (*problem.Finding, error) {
	p := &problem.Problem{Setting: s, Choice: choice}
	var last *cover
	return p.Measure(func(precision ladder.Precision) (*problem.Finding, error) {
		c := blankCover(p, problem.Total, proposal{multiplier: rational.One()}, precision)
		c.stepper = stepper
		err := c.adopt(ctx, last)
		if last = c; err == nil && (choice || proving(p, precision)) {
			err = c.complete(ctx)
		}
		return c.finding(ctx, err)
	})
}

// against returns the play of the adversary against the strategy of a proposal.
func (at proposal) against(multiplier rational.Number) Play {
	return Play{Multiplier: multiplier, Leader: arena.Controller, At: at.multiplier}
}

func (p Play) free() Play {
	p.Multiplier, p.Free = rational.One(), true
	return p
}

// steppedHull walks the hull of a strategy, from a slope. Floats find the slope for an exact walk.
func (c *cover) steppedHull(ctx context.Context, strategy proposal, near rational.Number) (*hull, error) {
	p := c.problem
	h := &hull{priced: priced{problem: p}, threshold: p.Threshold, slope: near, precision: ladder.Precision{Gap: c.nearness}}
	h.oracle = func(ctx context.Context, multiplier rational.Number) (solve.Point, error) {
		yield, err := c.stepper(ctx, h.precision, strategy.against(multiplier))
		return yield.Point, err
	}
	rungs := ladder.Ladder{c.precision}
	if c.precision.Method == ladder.Exact {
		rungs = ladder.Ladder{ladder.Floats, c.precision}
	}
	return h, rungs.Climb(func(precision ladder.Precision) error {
		if p.Budget != nil {
			top, err := c.stepper(ctx, precision, strategy.against(near).free())
			if err != nil {
				return err
			}
			h.seek(top.Gain, precision)
		}
		if err := h.refine(ctx, precision); precision == c.precision || ctx.Err() != nil {
			return err
		}
		return ladder.ErrImprecise
	})
}

// steppedGuard is [hull.guard] for the best strategy.
func (c *cover) steppedGuard(ctx context.Context) (*problem.Witness, error) {
	play := c.leading.against(c.hull.slope)
	if c.hull.ample() {
		play = play.free()
	}
	yield, err := c.stepper(ctx, c.precision, play)
	return new(play.witness(yield.Upper)), err
}

func (p Play) witness(payoff rational.Number) problem.Witness {
	w := problem.Witness{Bound: &solve.Bound{Price: p.Multiplier, Initial: payoff}, Terms: problem.Total}
	if p.Free {
		w.Terms = problem.Unlimited
	}
	return w
}

// steppedResponse is the responder to the adversary that is best at a multiplier.
type steppedResponse struct {
	*cover
	multiplier rational.Number
	known      *sync.Map // the yields by multiplier, with "" for the free play
}

func (r *steppedResponse) play(multiplier rational.Number) Play {
	return Play{Multiplier: multiplier, Leader: arena.Adversary, At: r.multiplier}
}

func (r *steppedResponse) yield(ctx context.Context, play Play) (yield Yield, err error) {
	key := ""
	if !play.Free {
		key = play.Multiplier.String()
	}
	if known, ok := r.known.Load(key); ok {
		return known.(Yield), nil
	}
	if yield, err = r.stepper(ctx, r.precision, play); err == nil {
		r.known.Store(key, yield)
	}
	return yield, err
}

func (*steppedResponse) start() rational.Number { return rational.Number{} }

func (r *steppedResponse) at(ctx context.Context, multiplier rational.Number) (solve.Point, error) {
	yield, err := r.yield(ctx, r.play(multiplier))
	return yield.Point, err
}

// breaksAll takes a tie for a break, since that keeps the bound from rising and no certificate needs more.
func (r *steppedResponse) breaksAll(ctx context.Context) (*problem.Decision, error) {
	yield, err := r.yield(ctx, r.play(r.multiplier).free())
	level := r.problem.Threshold.Level
	d := &problem.Decision{Order: yield.Upper.Cmp(level)}
	if d.Breaks = d.Order >= 0; err == nil && d.Breaks && r.precision.Method == ladder.Enclose && yield.Lower.Cmp(level) < 0 {
		err = ladder.ErrImprecise
	}
	return d, err
}

func (r *steppedResponse) piece(ctx context.Context, s span) (problem.Piece, error) {
	plays, ends := [2]Play{r.play(s.from), r.play(s.to)}, [2]problem.Witness{}
	if s.endless {
		plays[1] = plays[1].free()
	}
	for i, play := range plays {
		yield, err := r.yield(ctx, play)
		if err != nil {
			return problem.Piece{}, err
		}
		ends[i] = play.witness(yield.Lower)
	}
	return problem.Piece{Left: ends[0], Right: ends[1]}, nil
}
