package arena

// Holding returns the arena of the first states, which no move may leave, with fewer choices for
// Player 1. She keeps to the held move of a state. Where that is NoMove she chooses if the state is
// open to her, and otherwise the adversary does. States keep their numbers; the list gives each
// move's number in a.
func (a *Arena) Holding(states int, held []Move, open []bool) (h *Arena, parent []Move) {
	moves := int(a.FirstMove[states])
	branches := a.FirstBranch[moves]
	h = &Arena{
		FirstMove: make([]Move, 1, states+1), FirstBranch: make([]int32, 1, moves+1),
		Target: make([]State, 0, branches), Weight: make([]int32, 0, branches), Cost: make([]int32, 0, moves),
		Probabilities: a.Probabilities, Controlled: open, Outcome: a.Outcome[:states], Initial: a.Initial,
		EndlessWins: a.EndlessWins, Rewards: a.Rewards,
	}
	if parent = make([]Move, 0, moves); a.Reward != nil {
		h.Reward = make([]int32, 0, moves)
	}
	for s := range State(states) {
		for m, end := a.Moves(s); m < end; m++ {
			if a.Free(m) && held[s] != NoMove && held[s] != m {
				continue
			}
			first, last := a.Branches(m)
			h.Target, h.Weight = append(h.Target, a.Target[first:last]...), append(h.Weight, a.Weight[first:last]...)
			h.FirstBranch, h.Cost, parent = append(h.FirstBranch, int32(len(h.Target))), append(h.Cost, a.Cost[m]), append(parent, m)
			if a.Reward != nil {
				h.Reward = append(h.Reward, a.Reward[m])
			}
		}
		h.FirstMove = append(h.FirstMove, Move(len(h.Cost)))
	}
	return h, parent
}
