package repair

import "github.com/brink/brink/algorithms/internal/arena"

// weather says how likely each disturbance is beside the move played, and which mass is too small to
// follow: below a floor, or below a share of what a state has seen.
type weather struct {
	disturbed, floor, share float64
	anywhere                bool // a run starts in any state
}

var (
	stormy = weather{disturbed: 0.05, floor: negligible, share: 1e-2}
	still  = weather{floor: 1e-13, share: 1e-7}
	spread = weather{floor: 1e-13, share: 1e-7, anywhere: true}
)

// flow guesses how often a run under some moves is in each state, and its steps to a decision, if
// the adversary picks at random. It follows the mass forwards, and stops once the steps pass a limit.
// A solver would spend its time on just the strategies that are to be refused: those with loops that
// hardly leak. Here such a loop uses up the pushes, and what is left in it counts for many steps.
func (s *search) flow(moves []arena.Move, w weather, limit float64) (visits []float64, steps float64) {
	const pushesPerState, leastPushes, stepsIfStuck = 100, 100_000, 1e6
	a, n := s.arena, s.asked.NumStates()
	visits = make([]float64, n)
	waiting, queued := make([]float64, n), make([]bool, n)
	var queue []arena.State
	add := func(state arena.State, mass float64) {
		if waiting[state] += mass; !queued[state] && waiting[state] > max(w.floor, w.share*visits[state]) && !s.calm.decided[state] {
			queued[state], queue = true, append(queue, state)
		}
	}
	for _, start := range a.Initial {
		add(start.State, start.Probability.Float64())
	}
	for state := 0; state < n && w.anywhere; state++ {
		add(arena.State(state), 1/float64(n))
	}
	pushes := 0
	for ; len(queue) > 0 && steps <= limit && pushes < pushesPerState*n+leastPushes; pushes++ {
		state, mass := queue[0], waiting[queue[0]]
		queue, queued[state], waiting[state] = queue[1:], false, 0
		visits[state], steps = visits[state]+mass, steps+mass
		first, end := a.Moves(state)
		total := 0.0
		for m := first; m < end; m++ {
			total += w.weight(a, m, moves[state])
		}
		for m := first; m < end; m++ {
			share := mass * w.weight(a, m, moves[state]) / total
			for b, end := a.Branches(m); b < end && share > 0; b++ {
				add(a.Target[b], share*s.chances[a.Weight[b]])
			}
		}
	}
	for _, state := range queue {
		steps += waiting[state] * stepsIfStuck
	}
	if s.work += float64(pushes) / 4; n > largestExact {
		s.work += float64(pushes) // there, solving a game takes less for each transition
	}
	return visits, steps
}

func (w weather) weight(a *arena.Arena, m, played arena.Move) float64 {
	switch {
	case !a.Free(m):
		return w.disturbed
	case played == m || played == arena.NoMove:
		return 1
	}
	return 0
}
