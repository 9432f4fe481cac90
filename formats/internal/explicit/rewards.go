package explicit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// rewardList holds the rewards of one file that the model has not come to yet, sorted.
type rewardList struct {
	structure *peer.Rewards
	lines     source.Lines
	entries   []rewardEntry
	previous  rewardEntry // in the "rows" form, where choices are counted by their lines
}

type rewardEntry struct {
	state, choice, target, line int32
	value                       rational.Number
}

// openRewards pairs the sections of states and of transitions by their order, as PRISM does, unless
// their names differ.
func (t *transitions) openRewards(found [2][]rewardSection) {
	for len(found[ofStates])+len(found[ofTransitions]) > 0 {
		var pair [2]rewardSection
		if len(found[ofStates]) > 0 {
			pair[ofStates], found[ofStates] = found[ofStates][0], found[ofStates][1:]
		}
		name, others := pair[ofStates].name, found[ofTransitions]
		at := slices.IndexFunc(others, func(s rewardSection) bool { return name != "" && s.name == name })
		if at < 0 && len(others) > 0 && (name == "" || others[0].name == "") {
			at = 0
		}
		if at >= 0 {
			pair[ofTransitions], found[ofTransitions] = others[at], slices.Concat(others[:at], others[at+1:])
		}
		structure, err := t.AddRewards(cmp.Or(name, pair[ofTransitions].name), t.stated.states)
		t.lines.Check(err)
		for kind, section := range pair {
			if section.lines != nil {
				list := &rewardList{structure: structure, lines: *section.lines}
				t.readRewards(list, kind)
				t.rewards[kind] = append(t.rewards[kind], list)
			}
		}
	}
}

// readRewards reads the counts, which Storm's files lack, and then the rows.
func (t *transitions) readRewards(list *rewardList, kind int) {
	want := []int{t.stated.states, t.stated.choices}[:1]
	shape := []string{"state reward", "state target reward"}[kind]
	if kind == ofTransitions && !t.chain {
		want, shape = want[:2], "state choice target reward"
	}
	stated := -1
	if lines := &list.lines; !t.storm {
		lines.NextWithout("#")
		numbers, rest := naturals(lines.Line, len(want)+1)
		if len(numbers) <= len(want) || len(rest) > 0 || !slices.Equal(numbers[:len(want)], want) {
			list.lines.Failf("expected the model's counts %v and the number of rewards, found %s; is the file for this model?", want, source.Quote(lines.Line))
		}
		stated = numbers[len(want)]
	}
	for list.lines.NextWithout("#") {
		if !t.rewardRow(list, kind, len(want)+kind) {
			list.lines.Failf("expected %q, found %s", shape, source.Quote(list.lines.Line))
		}
	}
	if stated >= 0 && stated != len(list.entries) {
		list.lines.Failf("%d rewards are announced, but the file has %d", stated, len(list.entries))
	}
	slices.SortStableFunc(list.entries, func(a, b rewardEntry) int {
		return cmp.Or(cmp.Compare(a.state, b.state), cmp.Compare(a.choice, b.choice))
	})
}

// naturals reads at most count numbers from the start of text.
func naturals(text []byte, count int) (numbers []int, rest []byte) {
	for range count {
		word, after := source.Word(text)
		n, ok := source.Natural(word)
		if !ok {
			break
		}
		numbers, text = append(numbers, min(n, 1<<31-1)), after
	}
	return numbers, text
}

// rewardRow reads the current line of a list, and reports whether it has the shape of a row. Unless the line
// is in the "rows" form, so many places come before its reward.
func (t *transitions) rewardRow(list *rewardList, kind, places int) bool {
	line, entry := list.lines.Line, rewardEntry{line: int32(list.lines.Number)}
	add := func(target int, value []byte) {
		x, err := t.DecimalReward(value)
		list.lines.Check(err)
		entry.target, entry.value = int32(target), x
		list.entries = append(list.entries, entry)
	}
	if kind == ofStates || !isCollated(line) {
		numbers, rest := naturals(line, places)
		value, rest := source.Word(rest)
		if _, extra := source.Word(rest); len(numbers) < places || len(value) == 0 || len(extra) > 0 || isNumeric(rest) {
			return false
		}
		if entry.state = int32(numbers[0]); places == 3 {
			entry.choice = int32(numbers[1])
		}
		add(numbers[places-1], value)
		return true
	}
	numbers, rest := naturals(line, 1)
	if numbers == nil {
		return false
	}
	if entry.state = int32(numbers[0]); list.previous.line > 0 && list.previous.state == entry.state {
		entry.choice = list.previous.choice + 1
	}
	list.previous = entry
	for value, word, rest, ok := cutPair(rest); ok; value, word, rest, ok = cutPair(rest) {
		if numbers, _ = naturals(word, 1); numbers == nil {
			return false
		}
		add(numbers[0], value)
	}
	return true
}

// take removes the entries of a state and a choice.
func (l *rewardList) take(state, choice int) (taken []rewardEntry) {
	count := 0
	for count < len(l.entries) && int(l.entries[count].state) == state && int(l.entries[count].choice) == choice {
		count++
	}
	taken, l.entries = l.entries[:count], l.entries[count:]
	return taken
}

func (l *rewardList) failf(entry rewardEntry, format string, args ...any) {
	l.lines.CheckAt(int(entry.line), fmt.Errorf(format, args...))
}

func (t *transitions) addState(ctx context.Context, owner int) {
	source.Raise(t.AddState(ctx, owner))
	for _, list := range t.rewards[ofStates] {
		if taken := list.take(t.NumStates()-1, 0); len(taken) > 1 {
			list.failf(taken[1], "state %d has a second reward", taken[1].state)
		} else if len(taken) == 1 {
			list.structure.SetState(taken[0].value)
		}
	}
}

// errUnclearReward is for a chain with several rows to one target, under different actions.
var errUnclearReward = errors.New("the file does not say which of them earns")

// rewardChoice gives each outcome of the open choice its reward.
func (t *transitions) rewardChoice() {
	row := t.OpenRow()
	for _, list := range t.rewards[ofTransitions] {
		taken := list.take(t.open.state, t.open.index)
		if len(taken) == 0 {
			continue
		}
		list.structure.Branches = append(list.structure.Branches, make([]rational.Number, len(row))...)
		unrewarded := map[model.State][]int{}
		for i, outcome := range row {
			unrewarded[outcome.Target] = append(unrewarded[outcome.Target], i)
		}
		for _, entry := range taken {
			places := unrewarded[model.State(entry.target)]
			if len(places) == 0 {
				list.failf(entry, "the model has no such transition, or it has a reward already")
			}
			list.structure.Branches[places[0]], unrewarded[model.State(entry.target)] = entry.value, places[1:]
		}
		for _, entry := range taken {
			if len(unrewarded[model.State(entry.target)]) > 0 {
				list.failf(entry, "several transitions lead from state %d to state %d, and %w", entry.state, entry.target, errUnclearReward)
			}
		}
	}
}

// closeRewards refuses the entries that nothing took.
func (t *transitions) closeRewards() {
	for kind, lists := range t.rewards {
		for _, list := range lists {
			if len(list.entries) > 0 {
				list.failf(list.entries[0], "the model has no such %s", []string{"state", "transition"}[kind])
			}
		}
	}
}
