package sketch

import (
	"errors"

	"github.com/brink/brink/conform/internal/oracle"
)

// quickPlays is the number of ways to play that the oracle gets through in some milliseconds.
const quickPlays = 1500

// Solver returns the oracle for the sketch, at any threshold, provided that it is quick.
func (k *Sketch) Solver() (*oracle.Solver, error) {
	game, strategy, err := k.Build()
	if err != nil {
		return nil, err
	}
	_, query, err := k.Meaning(game)
	if err != nil {
		return nil, err
	}
	explored, err := oracle.Explore(game, query, strategy)
	if err != nil {
		return nil, err
	}
	plays := 1
	for _, node := range explored.Nodes {
		if plays *= len(node.Own) + len(node.Hostile); plays > quickPlays {
			return nil, errors.New("too many ways to play")
		}
	}
	return oracle.New(explored)
}
