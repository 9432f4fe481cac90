// Package drn reads and writes Storm's direct encoding of chains and MDPs.
package drn

import (
	"bytes"
	"context"
	"errors"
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

// Read reads a text that comes from source.Text.
func Read(ctx context.Context, name string, text []byte, options peer.Options) (*model.Game, error) {
	r := reader{Assembler: peer.NewAssembler(name, options), lines: source.NewLines(name, text),
		byPRISM: bytes.HasPrefix(text, []byte("// Exported by prism"))}
	if err := r.readHeader(options); err != nil {
		return nil, err
	}
	for r.lines.Next() {
		if err := r.line(ctx); err != nil {
			return nil, err
		}
	}
	if err := r.checkCounts(); err != nil {
		return nil, err
	}
	if err := r.closeChoice(ctx); err != nil {
		return nil, err
	}
	if r.rewards == nil {
		if err := r.declareRewards(0); err != nil {
			return nil, r.lines.Wrap(err)
		}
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

func (r *reader) line(ctx context.Context) error {
	if c := r.lines.Line[0]; c >= '0' && c <= '9' {
		return r.lines.Wrap(r.branch(ctx))
	}
	if r.lines.HasPrefix(comment) {
		if r.lines.HasPrefix(comment+"[") && len(r.valuations) == r.NumStates()-1 {
			r.valuations = append(r.valuations, r.lines.Line[len(comment):])
		}
		return nil
	}
	keyword, rest := source.Word(r.lines.Line)
	if string(keyword) != "state" && string(keyword) != "action" {
		return r.lines.Wrap(r.errLine())
	}
	if err := r.closeChoice(ctx); err != nil {
		return err
	}
	if string(keyword) == "state" {
		return r.lines.Wrap(r.state(ctx, rest))
	}
	return r.lines.Wrap(r.openChoice(rest))
}

func (r *reader) errLine() error {
	return fmt.Errorf(`expected "state", "action" or "target : probability", found %s`, source.Quote(r.lines.Line))
}

// state reads "number [rewards] label …".
func (r *reader) state(ctx context.Context, text []byte) error {
	word, rest := source.Word(text)
	s, ok := source.Natural(word)
	switch {
	case !ok || s != r.NumStates():
		return fmt.Errorf("expected state %d, found %s", r.NumStates(), source.Quote(r.lines.Line))
	case s >= r.statedStates:
		return peer.ErrNoState(word, r.statedStates)
	}
	r.inState = 0
	if err := r.AddState(ctx, 0); err != nil {
		return err
	}
	rest, err := r.readRewards(rest, func(structure *peer.Rewards, x rational.Number) { structure.SetState(x) })
	if err != nil {
		return err
	}
	return eachLabel(rest, func(name string) { r.Labels.Add(name, model.State(s)) })
}

// eachLabel reads words, which may be in double quotes.
func eachLabel(text []byte, use func(string)) error {
	for text = bytes.TrimSpace(text); len(text) > 0; text = bytes.TrimSpace(text) {
		var name []byte
		closed := true
		if text[0] == '"' {
			name, text, closed = bytes.Cut(text[1:], []byte(`"`))
		} else {
			name, text = source.Word(text)
		}
		if !closed {
			return fmt.Errorf("the label %s lacks its closing quote", source.Quote(name))
		}
		use(string(name))
	}
	return nil
}

// openChoice reads "name [rewards]".
func (r *reader) openChoice(text []byte) error {
	name, rest := source.Word(text)
	switch {
	case r.NumStates() == 0:
		return errors.New("an action comes before any state")
	case len(name) == 0 || len(rest) > 0 && rest[0] != '[':
		return fmt.Errorf(`expected "action NAME", found %s`, source.Quote(r.lines.Line))
	case r.chain && r.inState > 0:
		return fmt.Errorf("state %d has a second action, but the type is DTMC", r.NumStates()-1)
	}
	r.begin(string(name))
	_, err := r.readRewards(rest, func(structure *peer.Rewards, x rational.Number) { structure.Choice = x })
	return err
}

func (r *reader) begin(action string) {
	if r.action, r.actionLine = action, r.lines.Number; action == unnamed {
		r.action = ""
	}
	r.choices++
	r.inState++
}

func (r *reader) closeChoice(ctx context.Context) error {
	line := r.actionLine
	if line == 0 {
		return nil
	}
	r.actionLine = 0
	return r.lines.WrapAt(line, r.EndChoice(ctx, r.action))
}

func (r *reader) branch(ctx context.Context) error {
	word, value, found := bytes.Cut(r.lines.Line, []byte(":"))
	word, value = bytes.TrimSpace(word), bytes.TrimSpace(value)
	target, ok := source.Natural(word)
	if r.chain && r.inState == 0 && r.NumStates() > 0 { // a chain needs no action lines
		r.begin("")
	}
	switch {
	case !found || !ok || len(value) == 0:
		return r.errLine()
	case r.actionLine == 0:
		return errors.New("a transition comes before any action of its state")
	case target >= r.statedStates:
		return peer.ErrNoState(word, r.statedStates)
	}
	value, err := r.resolve(value)
	if err != nil {
		return err
	}
	return r.AddDecimal(ctx, target, value)
}

// resolve returns the number that a placeholder stands for, and any other as it is.
func (r *reader) resolve(text []byte) ([]byte, error) {
	if len(text) == 0 || text[0] != '$' {
		return text, nil
	}
	value, ok := r.placeholders[string(text)]
	if !ok {
		return nil, fmt.Errorf("the placeholder %s is not defined", source.Quote(text))
	}
	return value, nil
}

func (r *reader) checkCounts() error {
	var wrong []string
	if r.NumStates() != r.statedStates {
		wrong = append(wrong, fmt.Sprintf("%d states are announced, but the file has %d", r.statedStates, r.NumStates()))
	}
	if r.statedChoices > 0 && r.choices != r.statedChoices {
		wrong = append(wrong, fmt.Sprintf("%d choices are announced, but the file has %d", r.statedChoices, r.choices))
	}
	if wrong == nil {
		return nil
	}
	return r.lines.Errorf("%s", strings.Join(wrong, "; "))
}
