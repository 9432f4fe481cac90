package reduce

import (
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Place returns what a state of the product stands for.
func (r *Reduction) Place(s model.State) Place { return r.places[s] }

// Name returns what a certificate calls a state of the product.
func (r *Reduction) Name(s model.State) string {
	return r.monitor.Name(r.places[s].Progress, r.places[s].Memory, r.places[s].State)
}

// Move returns the move of the game that a move of the product copies, or model.NoMove.
func (r *Reduction) Move(m model.Move) model.Move {
	if m == model.NoMove {
		return m
	}
	return r.source[m]
}

// Value returns the original number for a value of the reduced query. It ascends with it.
func (r *Reduction) Value(x rational.Number) rational.Number { return r.offset.Add(r.scale.Mul(x)) }

// Bounded returns the original number for a value of the one that the reduced objective bounds. A nil
// reduction leaves it as it is.
func (r *Reduction) Bounded(x rational.Number) rational.Number {
	if r == nil {
		return x
	}
	if r.coin && r.Query.Minimize {
		x = rational.One().Sub(x)
	}
	return r.Value(x)
}

// Rescales reports whether [Reduction.Value] changes a number.
func (r *Reduction) Rescales() bool { return !r.offset.IsZero() || !r.scale.IsOne() }

// Outcome maps back what an attack achieves: a probability of violation or a reward. A coin's becomes a reward.
func (r *Reduction) Outcome(x rational.Number) rational.Number {
	if r.coin {
		return r.Bounded(rational.One().Sub(x))
	}
	return r.Value(x)
}

// State returns the state of the game that a state of the product copies. Without a product, which
// is a nil reduction, that is the state itself.
func (r *Reduction) State(s model.State) model.State {
	if r == nil {
		return s
	}
	return r.places[s].State
}

// Attack returns the attack in the game for one in the product. A nil reduction leaves it as it is.
func (r *Reduction) Attack(attack *model.Attack) (*model.Attack, error) {
	if r == nil {
		return attack, nil
	}
	b, err := r.monitor.Follower(true)
	if err != nil {
		return nil, err
	}
	mapped := *attack
	if mapped.Plans, mapped.Monitor = nil, b.Build(); !mapped.Monitor.Timed() && r.monitor.NumModes() < 2 {
		mapped.Monitor = nil
	}
	switch {
	case attack.Reward != nil:
		mapped.Reward = new(r.Outcome(*attack.Reward))
	case r.coin:
		mapped.Reward, mapped.Violation = new(r.Outcome(attack.Violation)), rational.Number{}
	}
	for _, plan := range attack.Plans {
		var decisions []model.Decision
		for _, d := range plan.Decisions {
			at := r.places[d.State]
			decisions = append(decisions, model.Decision{State: at.State, Memory: at.Memory, Progress: r.monitor.Progress(at.Progress), From: d.From, Move: r.Move(d.Move)})
		}
		mapped.Plans = append(mapped.Plans, model.Plan{Weight: plan.Weight, Decisions: decisions})
	}
	return &mapped, nil
}
