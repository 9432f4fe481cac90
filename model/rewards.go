package model

import (
	"fmt"
	"slices"

	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/rational"
)

// Rewards is a reward structure of a game. A step earns the reward of the state that it leaves, plus
// that of the move taken.
type Rewards struct {
	name     string
	values   []rational.Number // distinct; the first is zero
	ofState  []ProbabilityID   // places in values, up to the last state that earns
	ofMove   []ProbabilityID   // likewise
	averaged bool
}

// Name returns the name of the structure. It may be empty.
func (r *Rewards) Name() string { return r.name }

// OfState returns the reward for leaving s.
func (r *Rewards) OfState(s State) rational.Number { return r.at(r.ofState, int(s)) }

// OfMove returns the reward for taking m, without that of its state.
func (r *Rewards) OfMove(m Move) rational.Number { return r.at(r.ofMove, int(m)) }

func (r *Rewards) at(places []ProbabilityID, i int) rational.Number {
	if i >= len(places) {
		return rational.Number{}
	}
	return r.values[places[i]]
}

// HasStateRewards reports whether some state has a reward other than zero.
func (r *Rewards) HasStateRewards() bool { return len(r.ofState) > 0 }

// HasMoveRewards reports whether some move has a reward other than zero.
func (r *Rewards) HasMoveRewards() bool { return len(r.ofMove) > 0 }

// Averaged reports whether the reward of some move is the mean of rewards that differ between its
// outcomes. Expected totals are right all the same, but the reward that a run has collected is unknown.
func (r *Rewards) Averaged() bool { return r.averaged }

// Rewards returns the reward structures, in the order of the model's file.
func (g *Game) Rewards() []*Rewards { return slices.Clone(g.rewards) }

// RewardsNamed returns the structure with the given name, or an error that lists the names there are.
func (g *Game) RewardsNamed(name string) (*Rewards, error) {
	var known []string
	for _, r := range g.rewards {
		if r.name == name {
			return r, nil
		}
		if r.name != "" {
			known = append(known, r.name)
		}
	}
	if len(known) == 0 && len(g.rewards) > 0 {
		return nil, fmt.Errorf("unknown reward structure %q (those of the model have no names; give a number, as in R{1})", name)
	}
	return nil, fmt.Errorf("unknown reward structure %q%s", name, suggest.Among(name, "reward structures", known))
}

// RewardsBuilder fills one reward structure while its [Builder] adds states and moves. What is not
// set is zero.
type RewardsBuilder struct {
	builder *Builder
	rewards Rewards
	table   rowMerger // only interns
	latest  ProbabilityID
	ofState column[ProbabilityID]
	ofMove  column[ProbabilityID]
}

// AddRewards declares the next reward structure. Names must differ, unless they are empty.
func (b *Builder) AddRewards(name string) *RewardsBuilder {
	r := &RewardsBuilder{builder: b, rewards: Rewards{name: name}}
	r.table.intern(rational.Number{})
	b.rewards = append(b.rewards, r)
	return r
}

// SetState sets the reward of the current state. Call it at most once for a state.
func (r *RewardsBuilder) SetState(x rational.Number) { r.set(&r.ofState, r.builder.owners.len(), x) }

// SetMove sets the reward of the move that was added last. Call it at most once for a move.
func (r *RewardsBuilder) SetMove(x rational.Number) { r.set(&r.ofMove, r.builder.moveKind.len(), x) }

// MarkAveraged records that some reward is a mean; see [Rewards.Averaged].
func (r *RewardsBuilder) MarkAveraged() { r.rewards.averaged = true }

// set makes x the last of count places.
func (r *RewardsBuilder) set(places *column[ProbabilityID], count int, x rational.Number) {
	if x.IsZero() {
		return
	}
	if !x.Equal(r.table.values[r.latest]) {
		r.latest = r.table.intern(x)
	}
	places.extend(count - places.len())
	places.last[len(places.last)-1] = r.latest
}

func (b *Builder) buildRewards() ([]*Rewards, error) {
	var built []*Rewards
	taken := map[string]bool{}
	for _, r := range b.rewards {
		rewards := r.rewards
		if rewards.name != "" && taken[rewards.name] {
			return nil, fmt.Errorf("two reward structures are named %q", rewards.name)
		}
		rewards.values, rewards.ofState, rewards.ofMove = r.table.values, r.ofState.take(), r.ofMove.take()
		built, taken[rewards.name] = append(built, &rewards), true
	}
	return built, nil
}
