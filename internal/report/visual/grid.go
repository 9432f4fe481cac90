package visual

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
)

// mostCells is the longest side of a map. Beyond it, a cell stands for several values.
const mostCells = 64

// Grid places the states of a game in cells, by two of its variables.
type Grid struct {
	game *model.Game
	x, y axis
}

type axis struct {
	variable int
	name     string
	values   []int64 // those that occur, ascending
	perCell  int
}

// NewGrid returns the grid of the two variables named as in "x,y". Without names it takes those of
// a game that has just two, and returns nil for any other.
func NewGrid(game *model.Game, names string) (*Grid, error) {
	var known []string
	for _, v := range game.Variables() {
		known = append(known, v.Name)
	}
	wanted := strings.Split(names, ",")
	if names == "" {
		if wanted = known; len(known) != 2 {
			return nil, nil
		}
	}
	if len(wanted) != 2 || wanted[0] == wanted[1] {
		return nil, errors.New("want two different variables, like x,y")
	}
	var axes []axis
	for _, name := range wanted {
		name = strings.TrimSpace(name)
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("unknown variable %q%s", name, suggest.Among(name, "variables", known))
		}
		axes = append(axes, newAxis(game, slices.Index(known, name), name))
	}
	return &Grid{game, axes[0], axes[1]}, nil
}

func newAxis(game *model.Game, variable int, name string) axis {
	seen := map[int64]bool{}
	for s := range model.State(game.NumStates()) {
		seen[game.Value(s, variable)] = true
	}
	delete(seen, model.Unset)
	return axis{variable, name, slices.Sorted(maps.Keys(seen)), max(0, len(seen)-1)/mostCells + 1}
}

func (a axis) cells() int { return max(0, len(a.values)-1)/a.perCell + 1 }

func (a axis) label(cell int) string {
	if len(a.values) == 0 {
		return ""
	}
	return strconv.FormatInt(a.values[cell*a.perCell], 10)
}

// cell counts from the lower left.
type cell struct{ column, row int }

// place returns the cell of a state, unless the state leaves a coordinate unset.
func (g *Grid) place(s model.State) (cell, bool) {
	i, hasX := slices.BinarySearch(g.x.values, g.game.Value(s, g.x.variable))
	j, hasY := slices.BinarySearch(g.y.values, g.game.Value(s, g.y.variable))
	return cell{i / g.x.perCell, j / g.y.perCell}, hasX && hasY
}

// shown returns the state that stands for each occupied cell, row by row: the most brittle of its
// undecided states, or else a decided one. It also reports whether any cell had a choice of those.
func (g *Grid) shown(margins []algorithms.Margin) (states []model.State, merged bool) {
	byCell := map[int]model.State{}
	for s := range model.State(len(margins)) {
		at, ok := g.place(s)
		if !ok {
			continue
		}
		key := at.row*g.x.cells() + at.column
		old, taken := byCell[key]
		merged = merged || taken && undecided(margins[s]) && undecided(margins[old])
		if !taken || standsFor(margins[s], margins[old]) {
			byCell[key] = s
		}
	}
	for _, key := range slices.Sorted(maps.Keys(byCell)) {
		states = append(states, byCell[key])
	}
	return states, merged
}

func standsFor(a, b algorithms.Margin) bool {
	if undecided(a) && undecided(b) {
		return compareMargins(a, b) < 0
	}
	return undecided(a) || b.Kind == algorithms.Unreached || a.Kind == algorithms.Won && b.Kind == algorithms.Lost
}

// heading returns the direction on the page in which a move most likely leaves its place, or zero
// if it more likely stays.
func (g *Grid) heading(s model.State, m model.Move) xy {
	weights, best := map[xy]float64{}, xy{}
	for b, end := g.game.Branches(m); b < end; b++ {
		t := g.game.Target(b)
		if _, ok := g.place(t); !ok {
			continue
		}
		change := func(a axis) float64 {
			return float64(g.game.Value(t, a.variable)) - float64(g.game.Value(s, a.variable))
		}
		direction := xy{change(g.x), -change(g.y)}.unit()
		if weights[direction] += g.game.Probability(b).Float64(); weights[direction] > weights[best] {
			best = direction
		}
	}
	return best
}

func (e *Explanation) mapData() report.Fields {
	states, _ := e.Grid.shown(e.Subject.Margins)
	cells := []report.Fields{}
	for _, s := range states {
		cells = append(cells, report.Fields{
			"x": e.Game.Value(s, e.Grid.x.variable), "y": e.Game.Value(s, e.Grid.y.variable),
			"state": e.Game.Name(s), "breaking_point": marginText(e.Subject.Margins[s]),
		})
	}
	return report.Fields{"x": e.Grid.x.name, "y": e.Grid.y.name, "cells": cells}
}
