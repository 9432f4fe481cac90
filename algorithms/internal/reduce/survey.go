package reduce

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/internal/monitor"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// survey numbers the places, breadth first. It stores no move, and so refuses a product that is too large quickly.
func (p *product) survey(ctx context.Context) error {
	game := p.original
	limit := min(math.MaxInt32/2, max(arena.ProductLimit(game, p.options.MaxStates), game.NumStates()+2))
	if p.coin {
		p.places = []Place{{State: NoState, Progress: monitor.State{Mode: monitor.Won}}, {State: NoState, Progress: monitor.State{Mode: monitor.Lost}}}
	}
	for _, start := range p.starts() {
		p.enter(start.State)
	}
	other, room := model.State(0), 0
	enterOther := func(s int) bool {
		const leastRoom = 100_000
		for room = cmp.Or(room, min(2*s+leastRoom, limit/2)); p.options.AllStarts && s == len(p.places) && s < room && int(other) < game.NumStates(); other++ {
			p.enter(other)
		}
		return s < len(p.places)
	}
	for s := 0; (s < len(p.places) || enterOther(s)) && p.monitor.Err() == nil; s++ {
		switch {
		case s%4096 == 0 && ctx.Err() != nil:
			return context.Cause(ctx)
		case len(p.places) > limit:
			return p.refuse(limit)
		case p.places[s].Progress.Mode < 0:
			continue
		}
		at := p.places[s]
		p.choose(at)
		for m, end := game.Moves(at.State); m < end; m++ {
			_, kept := p.keeps(m)
			for b, end := game.Branches(m); b < end && kept; b++ {
				p.follow(at, m, game.Target(b))
			}
		}
	}
	return p.monitor.Err()
}

// refuse estimates the size from how fast the later half of the places has advanced the clock.
func (p *product) refuse(limit int) error {
	latest := func(places []Place) (ticks int64) {
		for _, at := range places {
			ticks = max(ticks, at.Progress.Ticks)
		}
		return ticks
	}
	half, size := len(p.places)/2, "has more states than"
	if then, now := latest(p.places[:half]), latest(p.places); then < now && now < p.monitor.LastTick() {
		estimate := float64(len(p.places)) + float64(half)*float64(p.monitor.LastTick()-now)/float64(now-then)
		unit := math.Pow10(max(0, int(math.Log10(estimate))-1))
		size = fmt.Sprintf("would have about %.0f states, over", math.Ceil(estimate/unit)*unit)
	}
	return fmt.Errorf("%w: the product with the memory that the property and the strategy need %s the limit of %d; "+
		"raise --max-states, shorten the bounds, or ask for just the answer to a plain deadline such as F<=k, which takes no product",
		model.ErrLimit, size, limit)
}

func (p *product) starts() []model.Start {
	if !p.options.Everywhere {
		return p.original.Initial()
	}
	starts := make([]model.Start, p.original.NumStates())
	for s := range starts {
		starts[s] = model.Start{State: model.State(s), Probability: rational.New(1, int64(len(starts)))}
	}
	return starts
}

// enter returns the place of a run that starts in s.
func (p *product) enter(s model.State) model.State {
	at := Place{State: s, Progress: p.monitor.Start(s)}
	if p.given != nil {
		at.Memory = p.given.Start(s)
	}
	return p.visit(at)
}

// follow returns the place after a move has entered a state.
func (p *product) follow(at Place, m model.Move, entered model.State) model.State {
	to := Place{State: entered, Progress: p.monitor.Next(at.Progress, at.State, m, entered)}
	if p.given != nil {
		to.Memory = p.given.After(at.Memory, at.State, m, entered)
	}
	return p.visit(to)
}

// choose sets p.choice, which is empty unless a given strategy has one in the place.
func (p *product) choose(at Place) {
	if p.choice = p.choice[:0]; p.given != nil && p.original.Controlled(at.State) {
		p.choice = p.given.AppendChoice(p.choice, at.Memory, at.State)
	}
}

// keeps reports whether that choice leaves a move in the product, and returns the move's share in it, or −1.
func (p *product) keeps(m model.Move) (share int, kept bool) {
	share = slices.IndexFunc(p.choice, func(share model.Share) bool { return share.Move == m })
	return share, share >= 0 || p.options.AllActions || len(p.choice) == 0 || p.original.Cost(m) > 0
}

// layer numbers the states of the product that remember the same. It starts as a map, and turns
// into a table by state of the game once that is no waste.
type layer struct {
	layerKey
	sparse map[model.State]model.State
	dense  []model.State // one more than the number
}

type layerKey struct {
	progress monitor.State
	memory   model.Memory
}

// visit returns the number of a place, which is new if the place is.
func (p *product) visit(at Place) model.State {
	if at.Progress.Mode < 0 {
		at.Memory = model.Memory{}
	}
	l := p.latest
	if key := (layerKey{at.Progress, at.Memory}); l == nil || l.layerKey != key {
		if l = p.layers[key]; l == nil {
			l = &layer{layerKey: key, sparse: map[model.State]model.State{}}
			p.layers[key] = l
		}
		p.latest = l
	}
	if n := p.original.NumStates(); l.dense == nil && len(l.sparse) >= n/64 {
		l.dense = make([]model.State, n)
		for s, number := range l.sparse {
			l.dense[s] = number
		}
		l.sparse = nil
	}
	switch next := model.State(len(p.places)); {
	case l.dense != nil && l.dense[at.State] > 0:
		return l.dense[at.State] - 1
	case l.dense != nil:
		l.dense[at.State] = next + 1
	case l.sparse[at.State] > 0:
		return l.sparse[at.State] - 1
	default:
		l.sparse[at.State] = next + 1
	}
	p.places = append(p.places, at)
	return model.State(len(p.places) - 1)
}
