package proofs

import (
	"fmt"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/arith"
)

// graph is the product of the game and the strategy's memory. The certificate only lists its nodes:
// their moves come from the model, and the list must be closed under them.
type graph struct {
	payoff payoff
	game   *model.Game
	names  []string // what policies refer to
	second bool     // the certificate is in Format2

	nodes    []node
	moves    []move
	branches []arith.Branch
	initial  []arith.Branch

	kinds         []kind         // the first is the strategy's choice
	probabilities []arith.Scalar // positive
	earnings      []arith.Scalar // the first is 0
	dearest       int64          // the greatest cost of a move
	silent        int            // the nodes where the strategy leaves a choice to the adversary
}

// place is a state with the memory of a strategy that has no clock.
type place struct {
	state model.State
	mode  int32
	spent int64
}

// A node without moves is decided.
type node struct {
	place
	first, end int32 // in graph.moves
	controlled bool  // Player 1 picks among the free moves; otherwise the adversary does
}

type move struct {
	kind, earning int32 // places in the graph's tables
	first, end    int32 // in graph.branches
}

type kind struct {
	name   string // as in Certificate.Moves
	number int32  // by which a policy picks it, or 0
	cost   int64
}

func (g *graph) movesOf(s int) []move { return g.moves[g.nodes[s].first:g.nodes[s].end] }

func (g *graph) branchesOf(m move) []arith.Branch { return g.branches[m.first:m.end] }

func (g *graph) cost(m move) int64 { return g.kinds[m.kind].cost }

// named describes a move for a rejection.
func (g *graph) named(m move) string {
	switch k := g.kinds[m.kind]; {
	case k.name == "":
		return "the strategy's choice"
	case k.cost > 0:
		return fmt.Sprintf("disturbance %q", k.name[2:])
	default:
		return fmt.Sprintf("action %q", k.name[2:])
	}
}

// inPlay appends the moves that can be taken in s once one side follows its policy.
func (g *graph) inPlay(list []move, s int, d side, pick int32) ([]move, error) {
	if pick < 0 || int(pick) > len(g.names) {
		return nil, g.rejectAt(s, "policy", "there is no move number %d", pick)
	}
	found := pick == 0
	for _, m := range g.movesOf(s) {
		k := &g.kinds[m.kind]
		picked := pick != 0 && k.number == pick
		if picked && (g.nodes[s].controlled && k.cost == 0) != (d == upper) {
			return nil, g.rejectAt(s, "policy", "%s is for the other side to pick", g.named(m))
		}
		if found = found || picked; picked || k.cost == 0 && pick == 0 || k.cost > 0 && d == upper {
			list = append(list, m)
		}
	}
	if !found {
		return nil, g.rejectAt(s, "policy", "it has no move %.40q", g.names[pick-1])
	}
	return list, nil
}
