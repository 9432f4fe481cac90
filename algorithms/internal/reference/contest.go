package reference

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
)

// mark is a harm and an expected price. A strategy beats it if an adversary cannot do that harm at
// that price. In a search, one of the two is given, and the other is that of the best strategy so far.
type mark struct {
	harm  harm
	price model.BreakingPoint
}

func (m mark) beats(other mark) bool {
	return m.price.Cmp(other.price) > 0 || m.harm.Cmp(other.harm) < 0
}

// contest keeps the best of the memoryless strategies that it has been shown.
type contest struct {
	rate  func(context.Context, []arena.Move) (mark, error)
	best  mark
	moves []arena.Move
}

// consider evaluates a strategy, and keeps it if it is better than all before.
func (c *contest) consider(ctx context.Context, moves []arena.Move) (better bool, err error) {
	own, err := c.rate(ctx, moves)
	if better = err == nil && (c.moves == nil || own.beats(c.best)); better {
		c.best, c.moves = own, moves
	}
	return better, err
}

// bestMark returns the best mark of any strategy, and one that has it. The strategy to start from must
// have the regime of the optimum.
func (s *synthesis) bestMark(ctx context.Context, start []arena.Move, rate func(context.Context, []arena.Move) (mark, error)) (mark, []arena.Move, error) {
	c := &contest{rate: rate}
	_, err := c.consider(ctx, start)
	if err == nil && s.Reward != nil {
		err = s.beatByGuesses(ctx, c)
	} else if err == nil {
		err = (&cover{c, s.engine, wholeGame(s.Arena)}).complete(ctx)
	}
	return c.best, c.moves, err
}
