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

// Sibling returns the lines of the model's file that ends as given, such as ".lab" or "2.srew", or nil if there is none.
type Sibling func(ending string) *source.Lines

// Read reads a .tra with its siblings, or a .pexp, or raises a fault. Texts must come from source.Text.
func Read(ctx context.Context, name string, text []byte, sibling Sibling, options peer.Options) *model.Game {
	parts := split(source.NewLines(name, text))
	if parts.transitions == nil {
		source.Failf("%s has no transitions; give the .tra file, and the others are found beside it", name)
	}
	parts.complete(sibling)
	t := transitions{lines: new(*parts.transitions), options: options}
	if err := source.Catch(func() { t.read(ctx, parts) }); errors.Is(err, errUnclearReward) {
		options.Notice(fmt.Sprintf("%s, so no rewards are read; export the model as UMB", err))
		t, parts.rewards = transitions{lines: parts.transitions, options: options}, [2][]rewardSection{}
		t.read(ctx, parts)
	} else {
		source.Raise(err)
	}
	if parts.states != nil {
		readStates(parts.states, t.Assembler)
	}
	if parts.labels != nil {
		readLabels(parts.labels, t.Assembler)
	}
	t.settleInitial(parts.labels != nil)
	return t.Finish()
}

// sections are nil where absent.
type sections struct {
	transitions, states, labels *source.Lines
	modelType                   string
	rewards                     [2][]rewardSection // of states and of transitions, each in the order of the structures
}

// split cuts a text at PRISM's headers. Lines before any header are transitions.
func split(lines *source.Lines) (found sections) {
	var current, ignored *source.Lines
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
			lines.Failf("a second section %s", source.Quote(lines.Line))
		}
		if current != nil {
			current.StopAt(lines)
		}
		current = new(*lines)
		*slot = current
	}
	return found
}

// complete looks for the files beside a lone section of transitions.
func (s *sections) complete(sibling Sibling) {
	if s.states != nil || s.labels != nil {
		return
	}
	s.states, s.labels = sibling(".sta"), sibling(".lab")
	if len(s.rewards[ofStates])+len(s.rewards[ofTransitions]) == 0 {
		s.findRewards(sibling)
	}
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
