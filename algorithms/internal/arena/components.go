package arena

import "github.com/brink/brink/internal/scc"

// Components returns the strongly connected components under the allowed moves, successors first.
func (a *Arena) Components(allowed func(State, Move) bool) scc.Components[State] {
	edges := 0
	for s := range State(a.NumStates()) {
		for m, end := a.Moves(s); m < end; m++ {
			if allowed(s, m) {
				edges += len(a.Targets(m))
			}
		}
	}
	g := scc.Graph[State]{First: make([]int32, 1, a.NumStates()+1), To: make([]State, 0, edges)}
	for s := range State(a.NumStates()) {
		for m, end := a.Moves(s); m < end; m++ {
			if allowed(s, m) {
				g.To = append(g.To, a.Targets(m)...)
			}
		}
		g.First = append(g.First, int32(len(g.To)))
	}
	return scc.Find(g)
}

// EndComponents lists maximal end components: the largest sets in which a run can stay for ever and
// visit every state, if one player makes all the choices.
type EndComponents struct {
	Of      []int32 // by state, a place in Members, or -1
	Members [][]State
	Inside  []bool // by move: it is allowed and cannot leave its state's component
}

// EndComponents returns the maximal end components of the allowed moves.
// Each round drops a move that leaves its strongly connected component, so the loop ends.
func (a *Arena) EndComponents(allowed func(Move) bool) EndComponents {
	reverse := a.Reverse()
	inside := make([]bool, a.NumMoves())
	remaining := make([]int32, a.NumStates())
	for m := range Move(a.NumMoves()) {
		if inside[m] = allowed(m); inside[m] {
			remaining[reverse.Owner[m]]++
		}
	}
	var stranded []State
	for s, count := range remaining {
		if count == 0 {
			stranded = append(stranded, State(s))
		}
	}
	drop := func(m Move) {
		if s := reverse.Owner[m]; inside[m] {
			inside[m] = false
			if remaining[s]--; remaining[s] == 0 {
				stranded = append(stranded, s)
			}
		}
	}
	for {
		for len(stranded) > 0 {
			s := stranded[len(stranded)-1]
			stranded = stranded[:len(stranded)-1]
			for _, m := range reverse.Into(s) {
				drop(m)
			}
		}
		components, stable := a.Components(func(_ State, m Move) bool { return inside[m] }), true
		for m := range Move(a.NumMoves()) {
			for _, t := range a.Targets(m) {
				if inside[m] && components.Of[t] != components.Of[reverse.Owner[m]] {
					drop(m)
					stable = false
				}
			}
		}
		if stable {
			return listEndComponents(components, remaining, inside)
		}
	}
}

func listEndComponents(components scc.Components[State], remaining []int32, inside []bool) EndComponents {
	result := EndComponents{Of: Filled[int32](len(remaining), -1), Inside: inside}
	for c := range components.Len() {
		if members := components.Members(c); remaining[members[0]] > 0 {
			for _, s := range members {
				result.Of[s] = int32(len(result.Members))
			}
			result.Members = append(result.Members, members)
		}
	}
	return result
}
