package explicit

import (
	"bytes"
	"context"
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

func (t *transitions) read(ctx context.Context, parts sections) {
	if !t.lines.NextWithout("#") {
		t.lines.Failf("there are no transitions")
	}
	countsLine := t.lines.Number
	t.header(parts.modelType)
	players, err := peer.NumberedPlayers(t.players)
	t.lines.Check(err)
	t.Assembler = peer.NewAssembler(t.lines.Name, t.options, players...)
	t.openRewards(parts.rewards)
	for t.lines.NextWithout("#") {
		t.row(ctx)
	}
	switch {
	case t.storm:
		t.stated = t.found
	case t.found.branches != t.stated.branches:
		t.lines.CheckAt(countsLine, fmt.Errorf("%d transitions are announced, but the file has %d", t.stated.branches, t.found.branches))
	case !t.chain && t.found.choices != t.stated.choices:
		t.lines.CheckAt(countsLine, fmt.Errorf("%d choices are announced, but the file has %d", t.stated.choices, t.found.choices))
	}
	t.closeChoice(ctx)
	t.padTo(ctx, t.stated.states)
	t.closeRewards()
}

func (t *transitions) header(modelType string) {
	word := strings.ToLower(string(t.lines.Line))
	if t.chain, t.storm = stormTypes[word]; t.storm {
		modelType, t.stated.states = word, min(t.options.MaxStates, t.lines.Left())
	}
	if modelType = strings.ToUpper(modelType); !slices.Contains([]string{"", "DTMC", "MDP", "SMG"}, modelType) {
		t.lines.Failf("the model type is %s; Brink reads DTMC, MDP and SMG", source.Quote(modelType))
	}
	if t.storm {
		return
	}
	first, rest := source.Word(t.lines.Line)
	states, players, isGame := bytes.Cut(first, []byte(":"))
	var numbers []int
	for _, word := range append([][]byte{states}, bytes.Fields(rest[:min(len(rest), 200)])...) {
		n, ok := source.Natural(word)
		if !ok {
			t.failCounts()
		}
		numbers = append(numbers, n)
	}
	t.players, _ = source.Natural(players)
	switch {
	case len(numbers) == 4:
		t.lines.Failf("four counts mark a POMDP; Brink reads DTMC, MDP and SMG")
	case len(numbers) < 2 || len(numbers) > 4 || isGame && (t.players == 0 || len(numbers) == 2):
		t.failCounts()
	}
	t.chain, t.stated = len(numbers) == 2, counts{numbers[0], numbers[1], numbers[len(numbers)-1]}
	t.lines.Check(t.options.CheckStates(t.stated.states, min(t.stated.branches, t.lines.Left())))
}

func (t *transitions) failCounts() {
	t.lines.Failf("expected the numbers of states, choices and transitions, found %s", source.Quote(t.lines.Line))
}

// row reads "state[:player] [choice] target probability [action]".
func (t *transitions) row(ctx context.Context) {
	if t.lines.HasPrefix("-") { // "- - state -" marks an initial state, or "- state -" in a chain
		word, _ := source.Word(bytes.TrimLeft(t.lines.Line, "- \t"))
		t.initial = append(t.initial, model.State(t.state(word)))
		return
	}
	if t.collated = t.collated || t.open.line == 0 && isCollated(t.lines.Line); t.collated {
		t.collatedRow(ctx)
		return
	}
	head, rest := t.rowHead()
	targetWord, rest := source.Word(rest)
	probability, rest := source.Word(rest)
	if head.action, rest = source.Word(rest); len(probability) == 0 || len(rest) > 0 {
		t.lines.Check(t.errRow())
	}
	target := t.state(targetWord)
	t.enter(ctx, head)
	t.found.branches++
	t.lines.Check(t.AddDecimal(ctx, target, probability))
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
func (t *transitions) collatedRow(ctx context.Context) {
	head, pairs := t.rowHead()
	if len(pairs) == 0 {
		return
	}
	head.action = pairs
	for more := true; more; {
		_, _, head.action, more = cutPair(head.action)
	}
	if t.open.line > 0 && head.state == t.open.state && !t.chain {
		head.index = t.open.index + 1
	}
	if _, extra := source.Word(head.action); len(extra) > 0 || len(head.action) == len(pairs) {
		t.lines.Check(t.errRow())
	}
	t.enter(ctx, head)
	for probability, word, rest, ok := cutPair(pairs); ok; probability, word, rest, ok = cutPair(rest) {
		t.found.branches++
		t.lines.Check(t.AddDecimal(ctx, t.state(word), probability))
	}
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

func (t *transitions) rowHead() (head choice, rest []byte) {
	head.line = t.lines.Number
	word, rest := source.Word(t.lines.Line)
	var ok bool
	if t.players > 0 {
		var owner []byte
		if word, owner, ok = bytes.Cut(word, []byte(":")); !ok {
			t.lines.Failf("%w; Brink does not read concurrent games, whose rows name no player", t.errRow())
		}
		if head.owner, ok = source.Natural(owner); !ok || head.owner >= t.players {
			t.lines.Failf("the player %s is not a number below %d", source.Quote(owner), t.players)
		}
	}
	head.state = t.state(word)
	if !t.chain && !t.collated {
		word, rest = source.Word(rest)
		if head.index, ok = source.Natural(word); !ok {
			t.lines.Check(t.errRow())
		}
	}
	return head, rest
}

func (t *transitions) state(word []byte) int {
	s, ok := source.Natural(word)
	switch {
	case !ok:
		t.lines.Check(t.errRow())
	case s >= t.stated.states && t.storm:
		t.lines.Check(source.Limitf("the state %d is beyond --max-states, or the size of the file", s))
	case s >= t.stated.states:
		t.lines.Check(peer.ErrNoState(word, t.stated.states))
	}
	t.found.states = max(t.found.states, s+1)
	return s
}

// enter makes the choice of a row the open one.
func (t *transitions) enter(ctx context.Context, head choice) {
	open := &t.open
	sameState := open.line > 0 && head.state == open.state
	switch {
	case head.state < open.state:
		t.lines.Failf("state %d follows state %d; rows must be sorted by state", head.state, open.state)
	case sameState && head.owner != open.owner:
		t.lines.Failf("state %d belongs to both player %d and player %d", head.state, open.owner, head.owner)
	case sameState && head.index == open.index:
		if bytes.Equal(head.action, open.action) {
			return
		}
		if !t.chain {
			t.lines.Failf("choice %d of state %d is called both %s and %s",
				head.index, head.state, source.Quote(open.action), source.Quote(head.action))
		}
		open.action = nil // in a chain each row has its own
		return
	case sameState && head.index != open.index+1, !sameState && head.index != 0:
		t.lines.Failf("choice %d of state %d is out of turn; a state's choices count from 0", head.index, head.state)
	}
	t.closeChoice(ctx)
	t.open = head
	t.found.choices++
	if !sameState {
		t.padTo(ctx, head.state)
		t.addState(ctx, head.owner)
	}
}

func (t *transitions) closeChoice(ctx context.Context) {
	if t.open.line > 0 {
		t.rewardChoice()
		t.lines.CheckAt(t.open.line, t.EndChoice(ctx, string(t.open.action)))
	}
}

// padTo adds the states that have no rows. Like PRISM, it lets them loop.
func (t *transitions) padTo(ctx context.Context, states int) {
	for t.NumStates() < states {
		t.Labels.Add(peer.DeadlockLabel, model.State(t.NumStates()))
		t.addState(ctx, 0)
	}
}

// settleInitial takes the initial states from the labels, else from the rows, else as PRISM does.
func (t *transitions) settleInitial(hasLabels bool) {
	set := func(states []model.State) []model.State { return slices.Compact(slices.Sorted(slices.Values(states))) }
	labelled := t.Labels[peer.InitialLabel]
	switch {
	case len(labelled) > 0 && len(t.initial) > 0 && !slices.Equal(set(labelled), set(t.initial)):
		source.Failf(`%s: its initial states are not those with the label "init"`, t.lines.Name)
	case len(labelled) > 0:
	case len(t.initial) > 0:
		t.Labels[peer.InitialLabel] = t.initial
	case hasLabels:
		source.Failf(`%s: no state has the label "init"`, t.lines.Name)
	default:
		t.Labels.Add(peer.InitialLabel, 0)
		t.options.Notice(t.lines.Name + " has no .lab file beside it, so it has no labels, and state 0 is taken as the initial state")
	}
}
