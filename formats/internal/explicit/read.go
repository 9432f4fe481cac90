// Package explicit reads and writes PRISM's explicit files: transitions (.tra), states (.sta),
// labels (.lab) and rewards (.srew, .trew), apart or as the sections of one .pexp. It also reads
// Storm's files of the same names.
package explicit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// Sibling returns the name and the text of the model's file that ends as given, such as ".lab" or "2.srew", or no name
// if there is none.
type Sibling func(ending string) (name string, text []byte, err error)

// Read reads a .tra with its siblings, or a .pexp. Texts must come from source.Text.
func Read(ctx context.Context, name string, text []byte, sibling Sibling, options peer.Options) (*model.Game, error) {
	parts, err := split(source.NewLines(name, text))
	if err != nil {
		return nil, err
	}
	if parts.transitions == nil {
		return nil, fmt.Errorf("%s has no transitions; give the .tra file, and the others are found beside it", name)
	}
	if err := parts.complete(sibling); err != nil {
		return nil, err
	}
	t := transitions{lines: new(*parts.transitions), options: options}
	if err = t.read(ctx, parts); errors.Is(err, errUnclearReward) {
		options.Notice(fmt.Sprintf("%s, so no rewards are read; export the model as UMB", err))
		t, parts.rewards = transitions{lines: parts.transitions, options: options}, [2][]rewardSection{}
		err = t.read(ctx, parts)
	}
	if err != nil {
		return nil, err
	}
	if parts.states != nil {
		if err := readStates(parts.states, t.Assembler); err != nil {
			return nil, err
		}
	}
	if parts.labels != nil {
		if err := readLabels(parts.labels, t.Assembler); err != nil {
			return nil, err
		}
	}
	if err := t.settleInitial(parts.labels != nil); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return t.Finish()
}

// sections are nil where absent.
type sections struct {
	transitions, states, labels *source.Lines
	modelType                   string
	rewards                     [2][]rewardSection // of states and of transitions, each in the order of the structures
}

// split cuts a text at PRISM's headers. Lines before any header are transitions.
func split(lines *source.Lines) (sections, error) {
	var found sections
	var ignored *source.Lines
	var current *source.Lines
	var structure string
	for before := *lines; lines.Next(); before = *lines {
		var slot **source.Lines
		if !lines.HasPrefix("#") {
			if current == nil {
				current = new(before)
				found.transitions = current
			}
			continue
		}
		switch title := strings.TrimSpace(string(lines.Line[1:])); {
		case title == "Transitions" || strings.HasPrefix(title, "Transitions ("):
			slot, found.modelType = &found.transitions, strings.Trim(title[len("Transitions"):], " ()")
		case title == "States":
			slot = &found.states
		case title == "Labels":
			slot = &found.labels
		case title == "Observations":
			slot, ignored = &ignored, nil
		case slices.Contains(rewardTitles[:], title):
			list := &found.rewards[slices.Index(rewardTitles[:], title)]
			*list, structure = append(*list, rewardSection{name: structure}), ""
			slot = &(*list)[len(*list)-1].lines
		default:
			structure = cmp.Or(structureName(lines.Line), structure)
			continue
		}
		if *slot != nil {
			return found, lines.Errorf("a second section %s", source.Quote(lines.Line))
		}
		if current != nil {
			current.StopAt(lines)
		}
		current = new(*lines)
		*slot = current
	}
	return found, nil
}

// complete looks for the files beside a lone section of transitions.
func (s *sections) complete(sibling Sibling) error {
	if s.states != nil || s.labels != nil {
		return nil
	}
	for i, slot := range []**source.Lines{&s.states, &s.labels} {
		name, text, err := sibling([]string{".sta", ".lab"}[i])
		if err != nil {
			return err
		}
		if name != "" {
			*slot = source.NewLines(name, text)
		}
	}
	if len(s.rewards[ofStates])+len(s.rewards[ofTransitions]) > 0 {
		return nil
	}
	return s.findRewards(sibling)
}

// Resembles reports whether a text starts as an explicit file does: with a header, with
// counts, or with Storm's word for the model type and then a row.
func Resembles(text []byte) bool {
	lines := source.NewLines("", text)
	for lines.Next() && lines.HasPrefix("#") {
		if title := string(lines.Line); title == "# States" || title == "# Labels" {
			return true
		}
	}
	if len(lines.Line) == 0 {
		return false
	}
	if _, isStorm := stormTypes[strings.ToLower(string(lines.Line[:min(len(lines.Line), 8)]))]; isStorm && !lines.Next() {
		return false
	}
	return lines.Line[0] >= '0' && lines.Line[0] <= '9'
}
