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
func (a *Assembler) endRewards() error {
	for _, r := range a.rewards {
		if len(r.Branches) == 0 || !slices.ContainsFunc(r.Branches, func(x rational.Number) bool { return !x.Equal(r.Branches[0]) }) {
			r.Branches = append(r.Branches, rational.Number{})
			r.SetMove(r.Choice.Add(r.Branches[0]))
		} else if err := a.average(r); err != nil {
			return err
		}
		r.Choice, r.Branches = rational.Number{}, r.Branches[:0]
	}
	return nil
}

func (a *Assembler) average(r *Rewards) error {
	var mean source.Sum
	for i, x := range r.Branches {
		if err := mean.Add(x.Mul(a.values[a.entries[i].Probability])); err != nil {
			return err
		}
	}
	for i, x := range r.Branches {
		if !x.Equal(mean.Total) && !a.values[a.entries[i].Probability].IsZero() {
			r.MarkAveraged()
		}
	}
	r.SetMove(r.Choice.Add(mean.Total))
	return nil
}
