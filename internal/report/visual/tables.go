package visual

import (
	"fmt"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
)

// table is the head of a ranking, and the length of all of it.
type table[Row any] struct {
	Total int   `json:"total"`
	Rows  []Row `json:"rows"`
}

// Omitted returns how many rows are not listed.
func (t table[Row]) Omitted() int { return t.Total - len(t.Rows) }

func topRows[T, Row any](items []T, most int, row func(T) Row) table[Row] {
	t := table[Row]{Total: len(items), Rows: []Row{}}
	for _, item := range items[:min(most, len(items))] {
		t.Rows = append(t.Rows, row(item))
	}
	return t
}

type hotspotRow struct {
	State       string  `json:"state"`
	Disturbance string  `json:"disturbance"`
	InsteadOf   string  `json:"instead_of"`
	Uses        float64 `json:"uses"`
	Share       float64 `json:"share"` // of the uses of all disturbances
}

func (e *Explanation) hotspots(most int) table[hotspotRow] {
	var total float64
	for _, h := range e.Hotspots {
		total += h.Uses
	}
	return topRows(e.Hotspots, most, func(h algorithms.Hotspot) hotspotRow {
		return hotspotRow{
			e.Game.Name(h.State), e.Game.MoveName(h.State, h.Move), planText(&e.Subject, h.State), h.Uses, h.Uses / total,
		}
	})
}

type differenceRow struct {
	State       string `json:"state"`
	Given       string `json:"given"`
	GivenMargin string `json:"given_breaking_point"`
	Best        string `json:"most_resilient"`
	BestMargin  string `json:"most_resilient_breaking_point"`
}

func (e *Explanation) differences(most int) table[differenceRow] {
	return topRows(e.Differences, most, func(s model.State) differenceRow {
		return differenceRow{
			e.Game.Name(s), planText(&e.Subject, s), marginText(e.Subject.Margins[s]),
			planText(e.Rival, s), marginText(e.Rival.Margins[s]),
		}
	})
}

// Who makes a move in a run.
const (
	byStrategy    = "strategy"
	byOpponent    = "opponent"
	byDisturbance = "disturbance"
)

// runRow is a stretch of a run in which one side repeats one move.
type runRow struct {
	Step        int     `json:"step"` // of the first of them, from 1
	Times       int     `json:"times"`
	From        string  `json:"from"`
	By          string  `json:"by"`
	Move        string  `json:"move"`
	To          string  `json:"to"`
	Probability float64 `json:"probability"`
}

// runStory is a run for reading: its start and, if it is long, after a gap its end.
type runStory struct {
	Start   []runRow `json:"start"`
	Skipped int      `json:"skipped_steps"`
	End     []runRow `json:"end"`
	Ending  string   `json:"ending"`
}

// story returns the breaking run in at most the given number of rows, or nil if there is none.
func (e *Explanation) story(most int) *runStory {
	if e.Run == nil {
		return nil
	}
	story := &runStory{Start: e.runRows(), End: []runRow{}, Ending: e.ending()}
	if rows := story.Start; len(rows) > most {
		head := most / 3
		story.Start, story.End = rows[:head], rows[len(rows)-(most-head):]
		story.Skipped = story.End[0].Step - rows[head].Step
	}
	return story
}

func (e *Explanation) runRows() []runRow {
	rows := []runRow{}
	for i, step := range e.Run.Steps {
		row := runRow{Step: i + 1, Times: 1, From: e.Game.Name(step.State), To: e.Game.Name(e.after(i)), Probability: step.Probability}
		row.By, row.Move = e.mover(step)
		last := len(rows) - 1
		if last < 0 || rows[last].By != row.By || rows[last].Move != row.Move || row.By == byDisturbance || i == e.Run.LoopFrom {
			rows = append(rows, row)
			continue
		}
		rows[last].Times++
		rows[last].To = row.To
		rows[last].Probability *= row.Probability
	}
	return rows
}

// after returns the state that a step of the run leads to.
func (e *Explanation) after(step int) model.State {
	if step+1 < len(e.Run.Steps) {
		return e.Run.Steps[step+1].State
	}
	return e.Run.End
}

func (e *Explanation) mover(step algorithms.RunStep) (by, move string) {
	if step.Move == model.NoMove {
		by = byOpponent
		if e.Game.Controlled(step.State) {
			by = byStrategy
		}
		return by, report.ChoiceText(e.Game, step.State, played(e.Subject.Strategy, step.Memory, step.State))
	}
	if e.Game.Cost(step.Move) > 0 {
		return byDisturbance, e.Game.MoveName(step.State, step.Move)
	}
	return byOpponent, e.Game.MoveName(step.State, step.Move)
}

func (e *Explanation) ending() string {
	if e.Run.LoopFrom < 0 && e.Words.Reward {
		return "The run ends in " + e.Game.Name(e.Run.End) + "."
	} else if e.Run.LoopFrom < 0 {
		return "The run is lost in " + e.Game.Name(e.Run.End) + "."
	}
	return fmt.Sprintf("The run is back at step %d. From there on the adversary keeps it from the goal for ever.", e.Run.LoopFrom+1)
}
