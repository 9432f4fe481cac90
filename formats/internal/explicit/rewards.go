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
	*peer.Rewards
	lines   source.Lines
	entries []rewardEntry
}

type rewardEntry struct {
	state, choice, target, line int32
	value                       rational.Number
}

// openRewards pairs the sections of states and of transitions by their order, as PRISM does, unless
// their names differ.
func (t *transitions) openRewards(found [2][]rewardSection) error {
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
		if err != nil {
			return t.lines.Wrap(err)
		}
		for kind, section := range pair {
			if section.lines == nil {
				continue
			}
			list := &rewardList{Rewards: structure, lines: *section.lines}
			if err := t.readRewards(list, kind); err != nil {
				return list.lines.Wrap(err)
			}
			t.rewards[kind] = append(t.rewards[kind], list)
		}
	}
	return nil
}

// readRewards reads the counts, which Storm's files lack, and then the rows.
func (t *transitions) readRewards(list *rewardList, kind int) error {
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
			return fmt.Errorf("expected the model's counts %v and the number of rewards, found %s; is the file for this model?", want, source.Quote(lines.Line))
		}
		stated = numbers[len(want)]
	}
	row := rewardRow{list: list, reader: t, places: len(want) + kind}
	for list.lines.NextWithout("#") {
		if err := row.read(kind); errors.Is(err, errShape) {
			return fmt.Errorf("expected %q, found %s", shape, source.Quote(list.lines.Line))
		} else if err != nil {
			return err
		}
	}
	if stated >= 0 && stated != len(list.entries) {
		return fmt.Errorf("%d rewards are announced, but the file has %d", stated, len(list.entries))
	}
	slices.SortStableFunc(list.entries, func(a, b rewardEntry) int {
		return cmp.Or(cmp.Compare(a.state, b.state), cmp.Compare(a.choice, b.choice))
	})
	return nil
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

var errShape = errors.New("the row has another shape")

type rewardRow struct {
	list     *rewardList
	reader   *transitions
	places   int         // the numbers before the reward
	previous rewardEntry // in the "rows" form, where choices are counted by their lines
}

func (r *rewardRow) read(kind int) error {
	lines := &r.list.lines
	entry := rewardEntry{line: int32(lines.Number)}
	if kind == ofStates || !isCollated(lines.Line) {
		numbers, rest := naturals(lines.Line, r.places)
		value, rest := source.Word(rest)
		if _, extra := source.Word(rest); len(numbers) < r.places || len(value) == 0 || len(extra) > 0 || isNumeric(rest) {
			return errShape
		}
		if entry.state, entry.target = int32(numbers[0]), int32(numbers[r.places-1]); r.places == 3 {
			entry.choice = int32(numbers[1])
		}
		return r.add(entry, value)
	}
	numbers, rest := naturals(lines.Line, 1)
	if numbers == nil {
		return errShape
	}
	if entry.state = int32(numbers[0]); r.previous.line > 0 && r.previous.state == entry.state {
		entry.choice = r.previous.choice + 1
	}
	r.previous = entry
	for value, word, rest, ok := cutPair(rest); ok; value, word, rest, ok = cutPair(rest) {
		if numbers, _ = naturals(word, 1); numbers == nil {
			return errShape
		}
		entry.target = int32(numbers[0])
		if err := r.add(entry, value); err != nil {
			return err
		}
	}
	return nil
}

func (r *rewardRow) add(entry rewardEntry, value []byte) (err error) {
	entry.value, err = r.reader.DecimalReward(value)
	r.list.entries = append(r.list.entries, entry)
	return err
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

func (l *rewardList) errorf(entry rewardEntry, format string, args ...any) error {
	return l.lines.WrapAt(int(entry.line), fmt.Errorf(format, args...))
}

func (t *transitions) addState(ctx context.Context, owner int) error {
	err := t.AddState(ctx, owner)
	for _, list := range t.rewards[ofStates] {
		switch taken := list.take(t.NumStates()-1, 0); len(taken) {
		case 0:
		case 1:
			list.SetState(taken[0].value)
		default:
			return list.errorf(taken[1], "state %d has a second reward", taken[1].state)
		}
	}
	return err
}

// errUnclearReward is for a chain with several rows to one target, under different actions.
var errUnclearReward = errors.New("the file does not say which of them earns")

// rewardChoice gives each outcome of the open choice its reward.
func (t *transitions) rewardChoice() error {
	row := t.OpenRow()
	for _, list := range t.rewards[ofTransitions] {
		taken := list.take(t.open.state, t.open.index)
		if len(taken) == 0 {
			continue
		}
		list.Branches = append(list.Branches, make([]rational.Number, len(row))...)
		unrewarded := map[model.State][]int{}
		for i, outcome := range row {
			unrewarded[outcome.Target] = append(unrewarded[outcome.Target], i)
		}
		for _, entry := range taken {
			places := unrewarded[model.State(entry.target)]
			if len(places) == 0 {
				return list.errorf(entry, "the model has no such transition, or it has a reward already")
			}
			list.Branches[places[0]], unrewarded[model.State(entry.target)] = entry.value, places[1:]
		}
		for _, entry := range taken {
			if len(unrewarded[model.State(entry.target)]) > 0 {
				return list.errorf(entry, "several transitions lead from state %d to state %d, and %w", entry.state, entry.target, errUnclearReward)
			}
		}
	}
	return nil
}

// closeRewards refuses the entries that nothing took.
func (t *transitions) closeRewards() error {
	for kind, lists := range t.rewards {
		for _, list := range lists {
			if len(list.entries) > 0 {
				return list.errorf(list.entries[0], "the model has no such %s", []string{"state", "transition"}[kind])
			}
		}
	}
	return nil
}
