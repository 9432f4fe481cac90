package peer

import (
	"slices"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Rewards is a reward structure under construction.
type Rewards struct {
	*model.RewardsBuilder
	// Choice and Branches are those of the open choice, until EndChoice. Branches is empty, or has one
	// for each outcome.
	Choice   rational.Number
	Branches []rational.Number
}

// AddRewards declares the next reward structure, of a model with so many states.
func (a *Assembler) AddRewards(name string, states int) (*Rewards, error) {
	r := &Rewards{RewardsBuilder: a.builder.AddRewards(name)}
	a.rewards = append(a.rewards, r)
	return r, source.CheckRewards(len(a.rewards), states)
}

// DecimalReward is Reward for a number in text.
func (a *Assembler) DecimalReward(text []byte) (rational.Number, error) {
	return a.Reward(text, a.recovery.Decimal)
}

// Reward returns the value of a reward. Each distinct one is decoded once.
func (a *Assembler) Reward(key []byte, decode func([]byte) (Number, error)) (rational.Number, error) {
	x, known := a.rewardByKey[string(key)]
	if !known {
		n, err := decode(key)
		if err != nil {
			return x, err
		}
		x = a.recovery.Alone(n)
		a.rewardByKey[string(key)] = x
	}
	return x, nil
}

// OpenRow returns the outcomes of the open choice. Only their targets have a meaning.
func (a *Assembler) OpenRow() []model.Entry { return a.row }

// endRewards gives the choice that was just added its rewards. Where those of its outcomes differ, it earns their mean.
func (a *Assembler) endRewards() {
	for _, r := range a.rewards {
		r.SetMove(r.Choice.Add(a.mean(r)))
		r.Choice, r.Branches = rational.Number{}, r.Branches[:0]
	}
}

// mean returns what the outcomes of the choice earn on average, and marks the structure if that hides a difference.
func (a *Assembler) mean(r *Rewards) rational.Number {
	if len(r.Branches) == 0 {
		return rational.Number{}
	}
	if !slices.ContainsFunc(r.Branches, func(x rational.Number) bool { return !x.Equal(r.Branches[0]) }) {
		return r.Branches[0]
	}
	var mean source.Sum
	for i, x := range r.Branches {
		source.Raise(mean.Add(x.Mul(a.values[a.entries[i].Probability])))
	}
	for i, x := range r.Branches {
		if !x.Equal(mean.Total) && !a.values[a.entries[i].Probability].IsZero() {
			r.MarkAveraged()
		}
	}
	return mean.Total
}
