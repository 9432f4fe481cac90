package certify

import (
	"context"
	"errors"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/rational"
)

var errRate = errors.New("an end component does not have the frequency that the engine found")

// bestStop returns the least g ≥ 0 with g(s) ≥ reward(m) + T·g for all moves inside end components:
// what can be earned by walking there and stopping in time. It exists if no end component earns
// a positive mean reward. Then a strict improvement never closes a cycle, so each policy stops,
// each round gains, and the iteration ends.
func bestStop(ctx context.Context, a *arena.Arena, inside []bool, reward func(arena.Move) linear.Value) ([]linear.Value, error) {
	owner, table := a.Reverse().Owner, linear.NewTable(a.Probabilities)
	policy, earned := arena.Filled(a.NumStates(), arena.NoMove), make([]linear.Value, a.NumStates())
	for ctx.Err() == nil {
		improved := false
		for m := arena.Move(a.NumMoves()) - 1; m >= 0; m-- {
			if !inside[m] {
				continue
			}
			// Raising an entry at once lets one sweep carry an improvement far; it stays below the new policy's value.
			sum := expectation(a, m, earned)
			sum.Add(rational.One(), reward(m))
			if s, value := owner[m], sum.Value(); value.Cmp(earned[s]) > 0 {
				policy[s], earned[s], improved = m, value, true
			}
		}
		if !improved {
			return earned, nil
		}
		if !stops(a, policy) {
			return nil, errRate
		}
		if err := evaluateWalk(ctx, a, table, policy, reward, earned); err != nil {
			return nil, err
		}
	}
	return nil, context.Cause(ctx)
}

// stops reports whether a walk by the policy almost surely reaches a state without a move.
func stops(a *arena.Arena, policy []arena.Move) bool {
	roles := make([]arena.Role, a.NumMoves())
	for _, m := range policy {
		if m != arena.NoMove {
			roles[m] = arena.Adversary
		}
	}
	return len(a.Attract(roles, arena.Adversary, func(s arena.State) bool { return policy[s] == arena.NoMove }).Order) == len(policy)
}

// evaluateWalk overwrites earned with the total reward of a policy that stops.
func evaluateWalk(ctx context.Context, a *arena.Arena, table *linear.Table, policy []arena.Move,
	reward func(arena.Move) linear.Value, earned []linear.Value,
) error {
	var walking []int
	var rewards []linear.Value
	row := make([]int32, len(policy))
	for s, m := range policy {
		if m != arena.NoMove {
			row[s], walking, rewards = int32(len(walking)), append(walking, s), append(rewards, reward(m))
		}
	}
	system := linear.NewSystem(table)
	for _, s := range walking {
		leak := 0.0
		for b, end := a.Branches(policy[s]); b < end; b++ {
			if t := a.Target[b]; policy[t] == arena.NoMove {
				leak += table.Float[a.Weight[b]]
			} else {
				system.AddEntry(row[t], a.Weight[b])
			}
		}
		system.EndRow(leak)
	}
	if err := system.SolveExact(ctx, false, rewards); err != nil {
		return err
	}
	for i, s := range walking {
		earned[s] = rewards[i]
	}
	return nil
}
