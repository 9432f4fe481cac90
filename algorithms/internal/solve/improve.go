package solve

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/rules"
)

// improve gives one side its best option wherever that is strictly better. It returns the states
// in which another option now takes effect; the slice is valid until the next call.
func (r *run) improve(side arena.Role, members []arena.State) []arena.State {
	const smallestShared = 4096 / ladder.Shrink
	if len(members) < smallestShared {
		return r.improveEach(side, members)
	}
	half := r.assistant()
	_, _, _ = Both(r.Arena,
		func() ([]arena.State, error) { return half.improveEach(side, members[len(members)/2:]), nil },
		func() ([]arena.State, error) { return r.improveEach(side, members[:len(members)/2]), nil })
	r.switched, r.undecided = append(r.switched, half.switched...), r.undecided || half.undecided
	return r.switched
}

// improveEach requires that the values are those of the policy.
func (r *run) improveEach(side arena.Role, members []arena.State) []arena.State {
	r.switched = r.switched[:0]
	defer func() { r.evaluated = rules.Pass }()
	for _, s := range members {
		before := r.Played(s)
		r.evaluated = before
		if side == arena.Adversary {
			r.improveAdversary(s)
		} else {
			r.improveController(s)
		}
		if r.Played(s) != before {
			r.switched = append(r.switched, s)
		}
	}
	return r.switched
}

func (r *run) improveController(s arena.State) {
	current := r.Controller[s]
	try := func(option arena.Move) {
		if option != current && r.compare(s, option, r.Controller[s]) < 0 {
			r.Controller[s] = option
		}
	}
	for m, end := r.Arena.Moves(s); m < end; m++ {
		if r.Roles[m] == arena.Controller {
			try(m)
		}
	}
	if r.chain.Offered(arena.Controller, s) {
		try(rules.Stop)
	}
}

func (r *run) improveAdversary(s arena.State) {
	current := r.Adversary[s]
	try := func(option, effect arena.Move) {
		if option != current && r.compare(s, effect, r.Played(s)) > 0 {
			r.Adversary[s] = option
		}
	}
	if r.MayGiveUp() {
		try(rules.GiveUp, rules.GiveUp)
	}
	if r.Controller[s] != arena.NoMove {
		try(rules.Pass, r.Controller[s])
	}
	if r.chain.Offered(arena.Adversary, s) {
		try(rules.Stop, rules.Stop)
	}
	for m, end := r.Arena.Moves(s); m < end; m++ {
		if r.Roles[m] == arena.Adversary {
			try(m, m)
		}
	}
}
