// Package drn reads and writes Storm's direct encoding of chains and MDPs.
package drn

import (
	"bytes"
	"context"
	"fmt"
	"strings"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

const (
	comment = "//"
	unnamed = "__NOLABEL__"
	// DRN declares no labels, so Brink lists in a comment those that no state would show.
	unusedLabels = "// Labels that hold nowhere:"
)

// Resembles reports whether a text starts, after its comments, with a header line.
func Resembles(text []byte) bool {
	lines := source.NewLines("", text)
	return lines.NextWithout(comment) && lines.HasPrefix("@")
}

// ByStorm reports whether a file says that Storm wrote it.
func ByStorm(text []byte) bool { return bytes.HasPrefix(text, []byte("// Exported by storm")) }

// Read reads a text that comes from source.Text, or raises a fault.
func Read(ctx context.Context, name string, text []byte, options peer.Options) *model.Game {
	r := reader{Assembler: peer.NewAssembler(name, options), lines: source.NewLines(name, text),
		byPRISM: bytes.HasPrefix(text, []byte("// Exported by prism"))}
	r.readHeader(options)
	for r.lines.Next() {
		r.line(ctx)
	}
	r.checkCounts()
	r.closeChoice(ctx)
	if r.rewards == nil {
		r.declareRewards(0)
	}
	r.Variables = readValuations(r.valuations)
	return r.Finish()
}

type reader struct {
	*peer.Assembler
	header
	lines      *source.Lines
	valuations [][]byte        // the comment behind each state, up to the last that has one
	rewards    []*peer.Rewards // in the order of the lists; nil before the first
	byPRISM    bool
	choices    int
	inState    int // the choices of the current state
	action     string
	actionLine int // zero while no choice is open
}

func (r *reader) line(ctx context.Context) {
	if c := r.lines.Line[0]; c >= '0' && c <= '9' {
		r.branch(ctx)
		return
	}
	switch keyword, rest := source.Word(r.lines.Line); {
	case string(keyword) == "state":
		r.closeChoice(ctx)
		r.state(ctx, rest)
	case string(keyword) == "action":
		r.closeChoice(ctx)
		r.openChoice(rest)
	case !r.lines.HasPrefix(comment):
		r.failLine()
	case r.lines.HasPrefix(comment+"[") && len(r.valuations) == r.NumStates()-1:
		r.valuations = append(r.valuations, r.lines.Line[len(comment):])
	}
}

func (r *reader) failLine() {
	r.lines.Failf(`expected "state", "action" or "target : probability", found %s`, source.Quote(r.lines.Line))
}

// state reads "number [rewards] label …".
func (r *reader) state(ctx context.Context, text []byte) {
	word, rest := source.Word(text)
	s, ok := source.Natural(word)
	switch {
	case !ok || s != r.NumStates():
		r.lines.Failf("expected state %d, found %s", r.NumStates(), source.Quote(r.lines.Line))
	case s >= r.statedStates:
		r.lines.Check(peer.ErrNoState(word, r.statedStates))
	}
	r.inState = 0
	r.lines.Check(r.AddState(ctx, 0))
	rest = r.readRewards(rest, (*peer.Rewards).SetState)
	r.eachLabel(rest, func(name string) { r.Labels.Add(name, model.State(s)) })
}

// eachLabel reads words, which may be in double quotes.
func (r *reader) eachLabel(text []byte, use func(string)) {
	for text = bytes.TrimSpace(text); len(text) > 0; text = bytes.TrimSpace(text) {
		var name []byte
		closed := true
		if text[0] == '"' {
			name, text, closed = bytes.Cut(text[1:], []byte(`"`))
		} else {
			name, text = source.Word(text)
		}
		if !closed {
			r.lines.Failf("the label %s lacks its closing quote", source.Quote(name))
		}
		use(string(name))
	}
}

// openChoice reads "name [rewards]".
func (r *reader) openChoice(text []byte) {
	name, rest := source.Word(text)
	switch {
	case r.NumStates() == 0:
		r.lines.Failf("an action comes before any state")
	case len(name) == 0 || len(rest) > 0 && rest[0] != '[':
		r.lines.Failf(`expected "action NAME", found %s`, source.Quote(r.lines.Line))
	case r.chain && r.inState > 0:
		r.lines.Failf("state %d has a second action, but the type is DTMC", r.NumStates()-1)
	}
	r.begin(string(name))
	r.readRewards(rest, func(structure *peer.Rewards, x rational.Number) { structure.Choice = x })
}

func (r *reader) begin(action string) {
	if r.action, r.actionLine = action, r.lines.Number; action == unnamed {
		r.action = ""
	}
	r.choices++
	r.inState++
}

func (r *reader) closeChoice(ctx context.Context) {
	if r.actionLine > 0 {
		r.lines.CheckAt(r.actionLine, r.EndChoice(ctx, r.action))
		r.actionLine = 0
	}
}

func (r *reader) branch(ctx context.Context) {
	word, value, found := bytes.Cut(r.lines.Line, []byte(":"))
	word, value = bytes.TrimSpace(word), bytes.TrimSpace(value)
	target, ok := source.Natural(word)
	if r.chain && r.inState == 0 && r.NumStates() > 0 { // a chain needs no action lines
		r.begin("")
	}
	switch {
	case !found || !ok || len(value) == 0:
		r.failLine()
	case r.actionLine == 0:
		r.lines.Failf("a transition comes before any action of its state")
	case target >= r.statedStates:
		r.lines.Check(peer.ErrNoState(word, r.statedStates))
	}
	r.lines.Check(r.AddDecimal(ctx, target, r.resolve(value)))
}

// resolve returns the number that a placeholder stands for, and any other as it is.
func (r *reader) resolve(text []byte) []byte {
	if len(text) == 0 || text[0] != '$' {
		return text
	}
	value, ok := r.placeholders[string(text)]
	if !ok {
		r.lines.Failf("the placeholder %s is not defined", source.Quote(text))
	}
	return value
}

func (r *reader) checkCounts() {
	var wrong []string
	if r.NumStates() != r.statedStates {
		wrong = append(wrong, fmt.Sprintf("%d states are announced, but the file has %d", r.statedStates, r.NumStates()))
	}
	if r.statedChoices > 0 && r.choices != r.statedChoices {
		wrong = append(wrong, fmt.Sprintf("%d choices are announced, but the file has %d", r.statedChoices, r.choices))
	}
	if wrong != nil {
		r.lines.Failf("%s", strings.Join(wrong, "; "))
	}
}
