package explicit

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// stormTypes are the first lines of Storm's files, and whether the rows then have no choice column.
var stormTypes = map[string]bool{"dtmc": true, "mdp": false, "ctmc": true, "ma": false}

// transitions reads the rows of a .tra.
type transitions struct {
	*peer.Assembler
	lines   *source.Lines
	options peer.Options

	chain, storm bool
	collated     bool // whether the file is in the "rows" form, with one line for each choice
	players      int  // zero unless rows name their owners
	stated       counts
	found        counts
	initial      []model.State
	rewards      [2][]*rewardList
	open         choice // the one whose rows are being read
}

type counts struct{ states, choices, branches int }

type choice struct {
	line                int // of its first row; zero before there is one
	state, owner, index int
	action              []byte
}

func (t *transitions) read(ctx context.Context, parts sections) error {
	if !t.lines.NextWithout("#") {
		return t.lines.Errorf("there are no transitions")
	}
	countsLine := t.lines.Number
	if err := t.header(parts.modelType); err != nil {
		return t.lines.Wrap(err)
	}
	players, err := peer.NumberedPlayers(t.players)
	if err != nil {
		return t.lines.Wrap(err)
	}
	t.Assembler = peer.NewAssembler(t.lines.Name, t.options, players...)
	if err := t.openRewards(parts.rewards); err != nil {
		return err
	}
	for t.lines.NextWithout("#") {
		if err := t.row(ctx); err != nil {
			return err
		}
	}
	if t.storm {
		t.stated = t.found
	}
	if t.found.branches != t.stated.branches || (!t.chain && t.found.choices != t.stated.choices) {
		return t.lines.WrapAt(countsLine, t.errCounts())
	}
	if err := t.closeChoice(ctx); err != nil {
		return err
	}
	if err := t.padTo(ctx, t.stated.states); err != nil {
		return err
	}
	return t.closeRewards()
}

func (t *transitions) errCounts() error {
	if t.found.branches != t.stated.branches {
		return fmt.Errorf("%d transitions are announced, but the file has %d", t.stated.branches, t.found.branches)
	}
	return fmt.Errorf("%d choices are announced, but the file has %d", t.stated.choices, t.found.choices)
}

func (t *transitions) header(modelType string) error {
	word := strings.ToLower(string(t.lines.Line))
	if t.chain, t.storm = stormTypes[word]; t.storm {
		modelType, t.stated.states = word, min(t.options.MaxStates, t.lines.Left())
	}
	if modelType = strings.ToUpper(modelType); !slices.Contains([]string{"", "DTMC", "MDP", "SMG"}, modelType) {
		return fmt.Errorf("the model type is %s; Brink reads DTMC, MDP and SMG", source.Quote(modelType))
	}
	if t.storm {
		return nil
	}
	first, rest := source.Word(t.lines.Line)
	states, players, isGame := bytes.Cut(first, []byte(":"))
	var numbers []int
	for _, word := range append([][]byte{states}, bytes.Fields(rest[:min(len(rest), 200)])...) {
		n, ok := source.Natural(word)
		if !ok {
			return errCountsLine(t.lines.Line)
		}
		numbers = append(numbers, n)
	}
	t.players, _ = source.Natural(players)
	switch {
	case len(numbers) == 4:
		return errors.New("four counts mark a POMDP; Brink reads DTMC, MDP and SMG")
	case len(numbers) < 2 || len(numbers) > 4 || isGame && (t.players == 0 || len(numbers) == 2):
		return errCountsLine(t.lines.Line)
	}
	t.chain, t.stated = len(numbers) == 2, counts{numbers[0], numbers[1], numbers[len(numbers)-1]}
	return t.options.CheckStates(t.stated.states, min(t.stated.branches, t.lines.Left()))
}

func errCountsLine(line []byte) error {
	return fmt.Errorf("expected the numbers of states, choices and transitions, found %s", source.Quote(line))
}

// row reads "state[:player] [choice] target probability [action]".
func (t *transitions) row(ctx context.Context) error {
	if t.lines.HasPrefix("-") {
		return t.lines.Wrap(t.initialRow())
	}
	if t.collated = t.collated || t.open.line == 0 && isCollated(t.lines.Line); t.collated {
		return t.collatedRow(ctx)
	}
	head, rest, err := t.rowHead()
	if err != nil {
		return t.lines.Wrap(err)
	}
	targetWord, rest := source.Word(rest)
	probability, rest := source.Word(rest)
	if head.action, rest = source.Word(rest); len(probability) == 0 || len(rest) > 0 {
		return t.lines.Wrap(t.errRow())
	}
	target, err := t.state(targetWord)
	if err != nil {
		return t.lines.Wrap(err)
	}
	if err := t.enter(ctx, head); err != nil {
		return err
	}
	t.found.branches++
	return t.lines.Wrap(t.AddDecimal(ctx, target, probability))
}

// isCollated tells "state value:target …", which may have no pair, from a row of one transition.
func isCollated(line []byte) bool {
	_, rest := source.Word(line)
	_, _, _, isPair := cutPair(rest)
	return isPair || len(rest) == 0
}

// isNumeric reports whether text starts as a number does, and no name.
func isNumeric(text []byte) bool {
	return len(text) > 0 && strings.IndexByte("0123456789.-[", text[0]) >= 0
}

// cutPair takes "value:target" from the start of text.
func cutPair(text []byte) (value, target, rest []byte, ok bool) {
	word, rest := source.Word(text)
	if value, target, ok = bytes.Cut(word, []byte(":")); !ok || !isNumeric(word) {
		return nil, nil, text, false
	}
	return value, target, rest, true
}

// collatedRow reads "state[:player] probability:target … [action]".
func (t *transitions) collatedRow(ctx context.Context) error {
	head, pairs, err := t.rowHead()
	if err != nil || len(pairs) == 0 {
		return t.lines.Wrap(err)
	}
	head.action = pairs
	for more := true; more; {
		_, _, head.action, more = cutPair(head.action)
	}
	if t.open.line > 0 && head.state == t.open.state && !t.chain {
		head.index = t.open.index + 1
	}
	if _, extra := source.Word(head.action); len(extra) > 0 || len(head.action) == len(pairs) {
		return t.lines.Wrap(t.errRow())
	}
	if err := t.enter(ctx, head); err != nil {
		return err
	}
	for probability, word, rest, ok := cutPair(pairs); ok; probability, word, rest, ok = cutPair(rest) {
		target, err := t.state(word)
		if err == nil {
			err = t.AddDecimal(ctx, target, probability)
		}
		if t.found.branches++; err != nil {
			return t.lines.Wrap(err)
		}
	}
	return nil
}

func (t *transitions) errRow() error {
	shape := "state choice target probability [action]"
	switch {
	case t.collated:
		shape = "state probability:target … [action]"
	case t.chain:
		shape = "state target probability [action]"
	case t.players > 0:
		shape = "state:player choice target probability [action]"
	}
	return fmt.Errorf("expected %q, found %s", shape, source.Quote(t.lines.Line))
}

func (t *transitions) rowHead() (head choice, rest []byte, err error) {
	head.line = t.lines.Number
	word, rest := source.Word(t.lines.Line)
	var ok bool
	if t.players > 0 {
		var owner []byte
		if word, owner, ok = bytes.Cut(word, []byte(":")); !ok {
			return head, nil, fmt.Errorf("%w; Brink does not read concurrent games, whose rows name no player", t.errRow())
		}
		if head.owner, ok = source.Natural(owner); !ok || head.owner >= t.players {
			return head, nil, fmt.Errorf("the player %s is not a number below %d", source.Quote(owner), t.players)
		}
	}
	if head.state, err = t.state(word); err != nil {
		return head, nil, err
	}
	if !t.chain && !t.collated {
		word, rest = source.Word(rest)
		if head.index, ok = source.Natural(word); !ok {
			return head, nil, t.errRow()
		}
	}
	return head, rest, nil
}

func (t *transitions) state(word []byte) (int, error) {
	s, ok := source.Natural(word)
	switch {
	case !ok:
		return 0, t.errRow()
	case s >= t.stated.states && t.storm:
		return 0, fmt.Errorf("%w: the state %d is beyond --max-states, or the size of the file", model.ErrLimit, s)
	case s >= t.stated.states:
		return 0, peer.ErrNoState(word, t.stated.states)
	}
	t.found.states = max(t.found.states, s+1)
	return s, nil
}

// initialRow reads "- - state -", or "- state -" in a chain.
func (t *transitions) initialRow() error {
	word, _ := source.Word(bytes.TrimLeft(t.lines.Line, "- \t"))
	s, err := t.state(word)
	t.initial = append(t.initial, model.State(s))
	return err
}

// enter makes the choice of a row the open one.
func (t *transitions) enter(ctx context.Context, head choice) error {
	open := &t.open
	sameState := open.line > 0 && head.state == open.state
	switch {
	case head.state < open.state:
		return t.lines.Errorf("state %d follows state %d; rows must be sorted by state", head.state, open.state)
	case sameState && head.owner != open.owner:
		return t.lines.Errorf("state %d belongs to both player %d and player %d", head.state, open.owner, head.owner)
	case sameState && head.index == open.index:
		if bytes.Equal(head.action, open.action) {
			return nil
		}
		if !t.chain {
			return t.lines.Errorf("choice %d of state %d is called both %s and %s",
				head.index, head.state, source.Quote(open.action), source.Quote(head.action))
		}
		open.action = nil // in a chain each row has its own
		return nil
	case sameState && head.index != open.index+1, !sameState && head.index != 0:
		return t.lines.Errorf("choice %d of state %d is out of turn; a state's choices count from 0", head.index, head.state)
	}
	if err := t.closeChoice(ctx); err != nil {
		return err
	}
	t.open = head
	t.found.choices++
	if sameState {
		return nil
	}
	if err := t.padTo(ctx, head.state); err != nil {
		return err
	}
	return t.addState(ctx, head.owner)
}

func (t *transitions) closeChoice(ctx context.Context) error {
	if t.open.line == 0 {
		return nil
	}
	if err := t.rewardChoice(); err != nil {
		return err
	}
	return t.lines.WrapAt(t.open.line, t.EndChoice(ctx, string(t.open.action)))
}

// padTo adds the states that have no rows. Like PRISM, it lets them loop.
func (t *transitions) padTo(ctx context.Context, states int) error {
	for t.NumStates() < states {
		t.Labels.Add(peer.DeadlockLabel, model.State(t.NumStates()))
		if err := t.addState(ctx, 0); err != nil {
			return err
		}
	}
	return nil
}

// settleInitial takes the initial states from the labels, else from the rows, else as PRISM does.
func (t *transitions) settleInitial(hasLabels bool) error {
	set := func(states []model.State) []model.State { return slices.Compact(slices.Sorted(slices.Values(states))) }
	labelled := t.Labels[peer.InitialLabel]
	switch {
	case len(labelled) > 0 && len(t.initial) > 0 && !slices.Equal(set(labelled), set(t.initial)):
		return errors.New(`its initial states are not those with the label "init"`)
	case len(labelled) > 0:
	case len(t.initial) > 0:
		t.Labels[peer.InitialLabel] = t.initial
	case hasLabels:
		return errors.New(`no state has the label "init"`)
	default:
		t.Labels.Add(peer.InitialLabel, 0)
		t.options.Notice(t.lines.Name + " has no .lab file beside it, so it has no labels, and state 0 is taken as the initial state")
	}
	return nil
}
