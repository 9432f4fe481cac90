package sketch

import (
	"slices"

	"github.com/brink/brink/rational"
)

// editor collects edited copies of one sketch.
type editor struct {
	original *Sketch
	edited   []*Sketch
}

func (e *editor) try(edit func(*Sketch)) {
	c := e.original.Clone()
	edit(c)
	e.edited = append(e.edited, c)
}

// edits returns many changed copies of k. Not all of them are simpler, or even valid.
func (k *Sketch) edits() []*Sketch {
	e := &editor{original: k}
	for s := range k.States {
		e.skipState(s)
	}
	for s := range k.States {
		e.dropMoves(s)
	}
	e.simplifyRow(k.Initial, func(c *Sketch) *Distribution { return &c.Initial })
	for s, state := range k.States {
		for m, move := range state.Moves {
			e.simplifyRow(move.To, func(c *Sketch) *Distribution { return &c.States[s].Moves[m].To })
			e.try(func(c *Sketch) { c.States[s].Moves[m].Cost = min(move.Cost, 1) })
		}
		e.simplifyChoices(s)
	}
	if e.dropModes(); k.Form == Written {
		e.simplifyQuery()
		return e.edited
	}
	e.try(func(c *Sketch) { c.Form = Reach })
	e.try(func(c *Sketch) { c.Form = Safe })
	return slices.DeleteFunc(e.edited, func(c *Sketch) bool { return c.Form != k.Form && c.Form.EndlessWins() != k.Form.EndlessWins() })
}

// skipState starts in s, or sends all that enters s to another state or along one of its moves.
func (e *editor) skipState(s int) {
	e.try(func(c *Sketch) { c.Initial = Certain(s) })
	var detours []Distribution
	for _, move := range e.original.States[s].Moves {
		if onward := move.To.Without(s); onward != nil {
			detours = append(detours, onward)
		}
	}
	for other := range e.original.States {
		if other != s {
			detours = append(detours, Certain(other))
		}
	}
	for _, detour := range detours {
		e.try(func(c *Sketch) {
			c.EachDistribution(func(d *Distribution) { *d = d.Replace(s, detour) })
		})
	}
}

// dropMoves removes each move of s but a last action, and hands a state without a choice to Player 1.
func (e *editor) dropMoves(s int) {
	state := e.original.States[s]
	actions := state.Actions()
	if len(actions) < 2 && state.Opponent {
		e.try(func(c *Sketch) { c.States[s].Opponent = false })
	}
	for m, move := range state.Moves {
		if move.Cost == 0 && len(actions) == 1 && len(state.Moves) > 1 {
			continue
		}
		e.try(func(c *Sketch) { c.States[s].drop(m) })
	}
}

// drop removes a move. Where the strategy chose it, it takes the first action that is left.
func (s *State) drop(m int) {
	var order []int
	for i := range s.Moves {
		if i != m {
			order = append(order, i)
		}
	}
	if others := slices.DeleteFunc(s.Actions(), func(a int) bool { return a == m }); len(others) > 1 {
		s.EachChoice(func(c *Choice) { *c = c.Replace(m, Certain(others[0])) })
	} else {
		s.Choices = nil
	}
	s.Arrange(order)
}

// simplifyRow drops each outcome of a distribution, and makes it uniform.
func (e *editor) simplifyRow(row Distribution, in func(*Sketch) *Distribution) {
	if len(row) < 2 {
		return
	}
	var uniform Distribution
	for _, share := range row {
		e.try(func(c *Sketch) { *in(c) = row.Without(share.Index) })
		uniform = append(uniform, Share{share.Index, rational.New(1, int64(len(row)))})
	}
	e.try(func(c *Sketch) { *in(c) = uniform })
}

func (e *editor) simplifyChoices(s int) {
	for mode, choices := range e.original.States[s].Choices {
		for i, choice := range choices {
			e.simplifyRow(choice, func(c *Sketch) *Distribution { return &c.States[s].Choices[mode][i] })
			if len(choices) > 1 {
				e.try(func(c *Sketch) { c.States[s].Choices[mode] = slices.Delete(c.States[s].Choices[mode], i, i+1) })
			}
		}
	}
}

func (e *editor) dropModes() {
	for u := range e.original.Updates {
		e.try(func(c *Sketch) { c.Updates = slices.Delete(c.Updates, u, u+1) })
	}
	e.try(func(c *Sketch) {
		c.Modes, c.Updates = 0, nil
		for s, state := range c.States {
			c.States[s].Choices = state.Choices[:min(1, len(state.Choices))]
		}
	})
}
