package conform_test

import (
	"math"
	"slices"

	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// stopEarly finds the worst-case transient by value iteration that stops once a sweep changes nothing
// by 1e-6. It is forgiven at ties and by 1e-4, so that only a grossly wrong value shows.
func stopEarly(v *victim) {
	k, _ := v.Worst.Value.Int64()
	if v.Worst.Regime != model.Finite {
		return
	}
	const forgiven = 1e-4
	var layer []float64
	for budget := range k + 1 {
		layer = iterate(v.Game, layer)
		violation, theta := mean(v.Game.Start, layer), v.goal.Threshold().Float64()
		if budget < k && violation > theta+forgiven {
			v.Worst = point(model.Finite, rational.Int(budget))
			return
		} else if budget == k && violation < theta-forgiven {
			v.Worst = point(model.Finite, rational.Int(k+1))
		}
	}
}

// iterate returns the layer above the given one, for unit costs.
func iterate(g *oracle.Game, below []float64) []float64 {
	layer := make([]float64, len(g.Nodes))
	if !g.EndlessWins {
		layer = slices.Repeat([]float64{1}, len(g.Nodes))
	}
	for change := 1.0; change >= 1e-6; {
		change = 0
		for i, node := range g.Nodes {
			value := float64(min(len(node.Own), 1))
			for _, move := range node.Own {
				value = min(value, mean(move.Edges, layer))
			}
			for _, move := range node.Hostile {
				if move.Cost == 0 {
					value = max(value, mean(move.Edges, layer))
				} else if below != nil {
					value = max(value, mean(move.Edges, below))
				}
			}
			change, layer[i] = max(change, math.Abs(value-layer[i])), value
		}
	}
	return layer
}

func mean(edges []oracle.Edge, values []float64) (sum float64) {
	for _, edge := range edges {
		if edge.To == oracle.Lost {
			sum += edge.Probability.Float64()
		} else if edge.To != oracle.Won {
			sum += edge.Probability.Float64() * values[edge.To]
		}
	}
	return sum
}
