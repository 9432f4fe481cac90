package conform

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"iter"
	"math/rand"

	"github.com/leanovate/gopter"

	"github.com/brink/brink/conform/internal/aim"
)

// DefaultMaxStates is the size of the largest games, unless another is asked for. MinStates is the
// least that can be asked for.
const (
	DefaultMaxStates = 8
	MinStates        = aim.MinStates
)

// Generator draws cases that are aimed at ties, limits, frequencies, nested end components, tiny
// probabilities, unattained infima, several peaks over λ, and controllers that need memory. The
// zero value keeps to what the paper has.
type Generator struct {
	// MaxStates bounds the states of a game, sinks included. Zero means DefaultMaxStates. No game
	// has more than 12, whatever the bound.
	MaxStates int
	// Extended adds costs, until, P< and P<=, strategies that randomise, count, change modes or are
	// silent, and moves and thresholds that floating point cannot tell apart.
	Extended bool
	// Objectives draws other cases, about rewards, deadlines, nested formulas and budgets.
	Objectives bool
}

// Case returns the nth case of a seed, for n ≥ 0. It depends on nothing else, so that machines can
// share a campaign without talking to each other.
func (g Generator) Case(seed int64, n int) Case {
	// The sources of neighbouring seeds are correlated; those of their hashes are not.
	hash := sha256.Sum256(fmt.Append(nil, seed, n))
	random := rand.New(rand.NewSource(int64(binary.BigEndian.Uint64(hash[:]))))
	k, met := aim.Draw(random, n, aim.Options{MaxStates: cmp.Or(g.MaxStates, DefaultMaxStates), Extended: g.Extended, Objectives: g.Objectives})
	c, err := caseOf(fmt.Sprintf("seed%d-%d-%s", seed, n, met), k)
	if err != nil {
		panic(fmt.Sprintf("conform: the oracle has answered case %d of seed %d, and now fails: %v", n, seed, err))
	}
	return c
}

// Gen returns a gopter generator of [Case] values, which shrinks them by [Shrink].
func (g Generator) Gen() gopter.Gen {
	return func(parameters *gopter.GenParameters) *gopter.GenResult {
		return gopter.NewGenResult(g.Case(parameters.Rng.Int63(), parameters.Rng.Intn(1<<16)), shrinker)
	}
}

func shrinker(value any) gopter.Shrink {
	// gopter abandons a Shrink without notice, so this one holds a list and not a running iterator.
	pending := value.(Case).sketch().Simpler()
	return func() (any, bool) {
		for len(pending) > 0 {
			k := pending[0]
			pending = pending[1:]
			if c, err := caseOf(value.(Case).Name, k); err == nil {
				return c, true
			}
		}
		return nil, false
	}
}

// Shrink yields the cases that are one step simpler than c, the boldest steps first, each with its
// answer. Every chain of such steps ends.
func Shrink(c Case) iter.Seq[Case] {
	return func(yield func(Case) bool) {
		next := shrinker(c)
		for simpler, ok := next(); ok && yield(simpler.(Case)); {
			simpler, ok = next()
		}
	}
}
