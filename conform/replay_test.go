package conform_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/brink/brink/conform"
	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// A plan of an attack turns the game into a Markov chain. This file solves that chain by removing
// one node after another, and uses nothing of an engine or the checker, and of the oracle only its referee.

// effect is what a plan achieves.
type effect struct {
	harm       oracle.Harm
	cost       rational.Number // expected; it means nothing unless peak is zero
	most       int64           // the cost of the dearest run, or endless
	mean, peak rational.Number // the expected frequency, and the greatest
	// rates holds the cost of a unit of harm in each loop that is free or does harm.
	rates []rational.Number
}

const endless = math.MaxInt32

// hop stands for all the paths between two nodes through nodes that have been removed.
type hop struct {
	probability rational.Number
	most        int64
}

// node holds the expected cost, steps and harm until a run next meets a node that is still there.
type node struct {
	hops              map[*node]hop
	sources           map[*node]bool
	cost, steps, harm rational.Number
	contrary          bool
}

func newNode() *node { return &node{hops: map[*node]hop{}, sources: map[*node]bool{}} }

func (n *node) add(to *node, h hop) {
	old := n.hops[to]
	n.hops[to], to.sources[n] = hop{old.probability.Add(h.probability), min(max(old.most, h.most), endless)}, true
}

// remove bypasses a node, unless it is the last of a recurrent class.
func (n *node) remove() {
	loop := n.hops[n]
	if loop.probability.IsOne() {
		return
	}
	delete(n.hops, n)
	delete(n.sources, n)
	rounds := rational.One().Sub(loop.probability).Inv()
	for source := range n.sources {
		in := source.hops[n]
		delete(source.hops, n)
		visits := in.probability.Mul(rounds)
		source.cost, source.steps = source.cost.Add(visits.Mul(n.cost)), source.steps.Add(visits.Mul(n.steps))
		source.harm = source.harm.Add(visits.Mul(n.harm))
		for to, out := range n.hops {
			source.add(to, hop{visits.Mul(out.probability), in.most + min(loop.most, 1)*endless + out.most})
		}
	}
	for to := range n.hops {
		delete(to.sources, n)
	}
}

type situation struct {
	state            model.State
	memory, progress model.Memory // of the strategy, and of the attack's monitor
}

type position struct {
	situation
	spent int64 // capped where the plan stops counting
	stage int   // of the referee
}

type replayer struct {
	conform.Case
	referee   *oracle.Referee
	monitor   *model.Strategy
	decisions map[situation][]model.Decision
	horizon   int64
	won, lost *node
	nodes     map[position]*node
	found     []position
}

// replay plays a plan of an attack against the strategy of a case.
func replay(c conform.Case, attack *model.Attack, plan model.Plan) (effect, error) {
	referee, err := oracle.NewReferee(c.Game, c.Objective.Query())
	if err != nil {
		return effect{}, err
	}
	r := &replayer{
		Case: c, referee: referee, monitor: cmp.Or(attack.Monitor, model.NewStrategyBuilder(c.Game).Build()),
		decisions: map[situation][]model.Decision{}, won: newNode(), lost: newNode(), nodes: map[position]*node{},
	}
	for _, d := range plan.Decisions {
		at := situation{d.State, d.Memory, d.Progress}
		r.decisions[at], r.horizon = append(r.decisions[at], d), max(r.horizon, d.From)
	}
	start := newNode()
	for _, s := range c.Game.Initial() {
		r.connect(start, position{situation: situation{s.State, c.Strategy.Start(s.State), r.monitor.Start(s.State)}}, hop{probability: s.Probability})
	}
	for i := 0; i < len(r.found); i++ {
		if err := r.expand(r.found[i]); err != nil {
			return effect{}, err
		}
	}
	for i := len(r.found) - 1; i >= 0; i-- {
		r.nodes[r.found[i]].remove()
	}
	return r.effectFrom(start), nil
}

func (r *replayer) effectFrom(start *node) effect {
	e := effect{cost: start.cost, harm: oracle.Harm{Number: start.harm}}
	for end, h := range start.hops {
		e.most = max(e.most, h.most)
		if end == r.lost {
			e.harm = e.harm.Plus(h.probability, oracle.Harm{Number: rational.One()})
		} else if end != r.won {
			e.harm = e.harm.Plus(h.probability, r.referee.Endless(end.contrary))
		}
		if end.harm.Sign() > 0 {
			e.rates = append(e.rates, end.cost.Div(end.harm))
		} else if !end.steps.IsZero() && end.cost.IsZero() {
			e.rates = append(e.rates, end.cost)
		}
		if !end.cost.IsZero() {
			frequency := end.cost.Div(end.steps)
			if e.most, e.mean = endless, e.mean.Add(h.probability.Mul(frequency)); frequency.Cmp(e.peak) > 0 {
				e.peak = frequency
			}
		}
	}
	return e
}

func (r *replayer) connect(from *node, at position, h hop) {
	if h.probability.IsZero() {
		return
	}
	stage, harm := r.referee.Enter(at.stage, at.state)
	from.harm = from.harm.Add(h.probability.Mul(harm))
	switch at.stage = stage; {
	case stage == oracle.Won:
		from.add(r.won, h)
	case stage == oracle.Lost:
		from.add(r.lost, h)
	case r.nodes[at] == nil:
		r.nodes[at], r.found = newNode(), append(r.found, at)
		fallthrough
	default:
		from.add(r.nodes[at], h)
	}
}

func (r *replayer) expand(at position) error {
	choice, err := r.choice(at)
	if err != nil {
		return fmt.Errorf("in state %s, after a cost of %d: %w", r.Game.Name(at.state), at.spent, err)
	}
	n, cost, goOn := r.nodes[at], r.Game.Cost(choice[0].Move), r.referee.GoOn
	if n.cost, n.steps = rational.Int(cost), rational.One(); !goOn.IsOne() {
		n.add(r.won, hop{rational.One().Sub(goOn), cost})
	}
	for _, share := range choice {
		stage, harm, contrary := r.referee.Leave(at.stage, at.state, share.Move)
		n.harm, n.contrary = n.harm.Add(share.Probability.Mul(harm)), contrary
		for b, end := r.Game.Branches(share.Move); b < end; b++ {
			to := r.Game.Target(b)
			next := situation{to, r.Strategy.After(at.memory, at.state, share.Move, to), r.monitor.After(at.progress, at.state, share.Move, to)}
			r.connect(n, position{next, min(at.spent+cost, r.horizon), stage}, hop{goOn.Mul(share.Probability).Mul(r.Game.Probability(b)), cost})
		}
	}
	return nil
}

func (r *replayer) choice(at position) (model.Choice, error) {
	move, anyTime := model.NoMove, at.situation
	anyTime.progress.Ticks = model.AnyTime
	for _, d := range slices.Concat(r.decisions[anyTime], r.decisions[at.situation]) {
		if d.From <= at.spent {
			move = d.Move
		}
	}
	own := r.Strategy.AppendChoice(nil, at.memory, at.state)
	switch {
	case move != model.NoMove && r.Game.Cost(move) == 0 && len(own) > 0 && r.Game.NumActions(at.state) > 1:
		return nil, fmt.Errorf("the plan overrides the strategy with %q, for free", r.Game.Action(move))
	case move != model.NoMove:
		return model.Pure(move), nil
	case len(own) > 0:
		return own, nil
	case r.Game.NumActions(at.state) > 1 && r.Objective.Formula == nil: // a monitor may have decided before the referee
		return nil, fmt.Errorf("nobody chooses among %d actions", r.Game.NumActions(at.state))
	}
	move, _ = r.Game.Moves(at.state)
	for r.Game.Cost(move) > 0 {
		move++
	}
	return model.Pure(move), nil
}
