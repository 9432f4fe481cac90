package aim

import (
	"github.com/brink/brink/conform/internal/sketch"
	"github.com/brink/brink/rational"
)

// A seed is a game of at most six states with a feature that random games seldom have. Its
// probabilities are drawn afresh, and it is mutated before use.

func action(to sketch.Distribution) sketch.Move { return sketch.Move{To: to} }

func disturbance(to sketch.Distribution) sketch.Move { return sketch.Move{Cost: 1, To: to} }

func controller(moves ...sketch.Move) sketch.State { return sketch.State{Moves: moves} }

func opponent(moves ...sketch.Move) sketch.State { return sketch.State{Opponent: true, Moves: moves} }

func step(to int) sketch.Move { return action(sketch.Certain(to)) }

func push(to int) sketch.Move { return disturbance(sketch.Certain(to)) }

// retrySeed lets a disturbance be tried again and again, so that no budget reaches the limit.
func (d dice) retrySeed() *sketch.Sketch {
	return newGame(
		controller(action(d.coin(goal, s1)), disturbance(d.coin(s1, pick(d, goal, s0, bad)))),
		controller(step(goal), disturbance(d.coin(pick(d, s0, s1), bad))),
	)
}

// longTieSeed offers a coin, and a walk that is worse only after many disturbances.
func (d dice) longTieSeed() *sketch.Sketch {
	return newGame(
		controller(action(d.coin(goal, bad)), step(s1)),
		controller(step(goal), disturbance(sketch.Coin(rational.New(1, 4+d.Int63n(8)), bad, s1))),
	)
}

// nestedSeed has a free loop inside an end component that needs disturbances.
func (d dice) nestedSeed() *sketch.Sketch {
	return newGame(
		controller(step(goal), disturbance(d.coin(s1, pick(d, s0, s1, s2)))),
		opponent(step(s0), step(pick(d, s1, s2))),
		opponent(step(s1), action(d.coin(s0, pick(d, s2, goal)))),
	)
}

// loopsSeed splits the runs between a free failure and two loops of different frequencies.
func (d dice) loopsSeed() *sketch.Sketch {
	return newGame(
		controller(action(d.coin(pick(d, bad, bad, goal), s0).Replace(s0, d.coin(s1, s2)))),
		controller(step(goal), push(s1)),
		controller(step(goal), disturbance(d.coin(s3, pick(d, s2, s3)))),
		pick(d, controller, opponent)(action(d.coin(s2, pick(d, s2, s3)))),
	)
}

// ratesSeed is one end component in which Player 1 can keep the run out of the cheaper loop.
func (d dice) ratesSeed() *sketch.Sketch {
	return newGame(
		controller(step(goal), step(s1), push(s0)),
		controller(step(s0), disturbance(d.coin(s2, pick(d, s1, s2)))),
		pick(d, controller, opponent)(action(d.coin(s1, pick(d, s1, s2)))),
	)
}

// waitingSeed lets Player 1 wait for ever, out of harm's way and short of the goal.
func (d dice) waitingSeed() *sketch.Sketch {
	return newGame(
		controller(step(s0), step(s1)),
		controller(action(d.coin(goal, pick(d, goal, bad, s0))), disturbance(d.coin(bad, pick(d, bad, s0, s1)))),
	)
}

// peaksSeed has one action that is best at a low price of violation, and another at a high one.
func (d dice) peaksSeed() *sketch.Sketch {
	return newGame(
		controller(step(s1), action(d.coin(bad, s3))),
		controller(step(goal), push(s2)),
		controller(step(goal), push(bad)),
		controller(step(goal), disturbance(sketch.Coin(rational.New(1, 3+d.Int63n(10)), bad, s3))),
	)
}

// memorySeed has a choice between a gamble and a state that one more disturbance ruins. Which is
// better depends on whether the budget was spent on the way there.
func (d dice) memorySeed() *sketch.Sketch {
	return newGame(
		controller(action(d.coin(goal, s1)), push(s1)),
		controller(action(d.coin(goal, bad)), step(s2)),
		controller(step(goal), disturbance(d.coin(bad, pick(d, bad, bad, goal, s0)))),
	)
}

// leakSeed loses, for free but very slowly, what a disturbance has brought there.
func (d dice) leakSeed() *sketch.Sketch {
	return newGame(
		controller(action(d.coin(goal, pick(d, goal, s1))), disturbance(d.coin(s1, pick(d, s0, goal, bad)))),
		pick(d, controller, opponent)(action(sketch.Coin(d.tiny(), s0, s1).Replace(s0, d.coin(bad, goal)))),
	)
}
