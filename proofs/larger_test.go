package proofs_test

import (
	"fmt"
	"math/rand"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/conform"
	"github.com/brink/brink/model"
)

// corridor returns the file of a random game whose states lie in a row, with the goal at its end.
// Actions lead forward more often than disturbances do, so that every regime occurs.
func corridor(random *rand.Rand, length int) object {
	reach, risk, disturbed := 1+random.Intn(5), pick(random, []int{0, 0, 2, 10}), pick(random, []int{30, 70, 100})
	distribution := func(from, back, ahead int) any {
		targets := object{}
		for range 2 {
			targets[strconv.Itoa(min(max(from-back+random.Intn(back+ahead+1), 0), length))] = nil
		}
		if random.Intn(100) < risk {
			targets["bad"] = nil
		}
		return anyDistribution(random, targets)
	}
	states := object{strconv.Itoa(length): object{"labels": []string{"goal"}}, "bad": object{"labels": []string{"bad"}}}
	for s := range length {
		state := child(states, strconv.Itoa(s))
		if random.Intn(8) == 0 {
			state["player"], state["actions"] = 2, object{"a": distribution(s, -1, reach), "b": distribution(s, -1, reach)}
			continue
		}
		state["actions"] = object{"a": distribution(s, -1, reach), "b": distribution(s, 1, reach)}
		if random.Intn(100) < disturbed {
			state["disturbances"], state["costs"] = object{"d": distribution(s, reach, 1)}, object{"d": 1 + random.Intn(6)/4}
		}
	}
	return object{"format": "brink-game/1", "initial": "0", "states": states}
}

// The games of these two tests are beyond brute force, so here the checker is also the engine's oracle.
func TestLargerGamesAreCertified(t *testing.T) {
	regimes := map[model.Regime]bool{}
	for n := range rounds(100) {
		t.Run(strconv.Itoa(n), func(t *testing.T) {
			random := rand.New(rand.NewSource(int64(n)))
			file := asJSON(t, object{
				"task": pick(random, []string{"eval", "synth"}), "game": corridor(random, 10+random.Intn(70)),
				"strategy": object{"format": "brink-strategy/1", "rules": []object{{"do": "a"}}},
				"objective": fmt.Sprintf("P%s%s %s", pick(random, []string{">", ">="}), pick(random, []string{"0", "0.01", "0.3", "0.8", "1"}),
					pick(random, []string{`[F "goal"]`, `[F "goal"]`, `[G !"bad"]`})),
			})
			t.Log(file)
			c, err := conform.ReadQuestion("corridor", []byte(file))
			require.NoError(t, err)
			claim := questionOf(c).certified(t, exact).Claim
			require.True(t, holds(questionOf(c).certified(t, rough).Claim, claim))
			worst := claim.Worst
			point, err := model.ParseBreakingPoint(worst.Transient, worst.Frequency)
			require.NoError(t, err)
			regimes[point.Regime] = true
		})
	}
	require.Len(t, regimes, 3)
}

func TestLargerRewardsAreCertified(t *testing.T) {
	for n := range rounds(100) {
		t.Run(strconv.Itoa(n), func(t *testing.T) {
			random := rand.New(rand.NewSource(int64(n)))
			length, earning := 5+random.Intn(30), pick(random, []int{10, 50, 100})
			game := corridor(random, length)
			for s := range length {
				reward := 0
				if random.Intn(100) < earning {
					reward = 1 + random.Intn(3)
				}
				child(child(game, "states"), strconv.Itoa(s))["rewards"] = object{"r": reward}
			}
			asked := object{"task": pick(random, []string{"eval", "synth", "prob"}), "game": game}
			if asked["task"] == "prob" {
				asked["query"], asked["budget"] = pick(random, []string{`Rmin=? [F "goal"]`, `Rmax=? [F "goal"]`}), strconv.Itoa(random.Intn(6))
				asked["measure"] = pick(random, []string{"worst", "expected"})
			} else {
				asked["objective"] = fmt.Sprintf(`R%s%d [F "goal"]`, pick(random, []string{"<", "<=", ">", ">="}), random.Intn(length*earning/30+2))
			}
			if asked["task"] == "eval" || asked["task"] == "prob" && random.Intn(2) == 0 {
				asked["strategy"] = object{"format": "brink-strategy/1", "rules": []object{{"do": "a"}}}
			}
			t.Log(asJSON(t, asked))
			c, err := conform.ReadQuestion("corridor", []byte(asJSON(t, asked)))
			require.NoError(t, err)
			questionOf(c).proves(t, questionOf(c).certified(t, exact).Claim)
		})
	}
}
