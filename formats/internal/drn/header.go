package drn

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
)

type header struct {
	typed, chain                bool
	statedStates, statedChoices int // zero if not stated
	placeholders                map[string][]byte
	rewardNames                 string // as written, since blanks stand for the structures without a name
}

// readHeader reads up to "@model". A key's value follows a colon, or stands on the lines below it.
func (r *reader) readHeader(options peer.Options) error {
	r.placeholders = map[string][]byte{}
	key := ""
	for r.lines.Next() {
		value := r.lines.Line
		if r.lines.HasPrefix(unusedLabels) {
			if err := eachLabel(value[len(unusedLabels):], r.Labels.Declare); err != nil {
				return r.lines.Wrap(err)
			}
		}
		if r.lines.HasPrefix(comment) {
			continue
		}
		if r.lines.HasPrefix("@") {
			name, rest, _ := bytes.Cut(value, []byte(":"))
			key, value = string(bytes.TrimSpace(name)), bytes.TrimSpace(rest)
		}
		if key == "@reward_models" && !r.lines.HasPrefix("@") {
			value = r.lines.Raw
		}
		if key == "@model" {
			return r.lines.Wrap(r.checkHeader())
		}
		if err := r.set(key, value); err != nil {
			return r.lines.Wrap(err)
		}
		if key == "@nr_states" {
			if err := options.CheckStates(r.statedStates, r.lines.Left()); err != nil {
				return r.lines.Wrap(err)
			}
		}
	}
	return r.lines.Errorf(`the file ends before "@model"`)
}

func (h *header) checkHeader() error {
	if !h.typed || h.statedStates == 0 {
		return errors.New(`the header needs "@type" and a positive "@nr_states"`)
	}
	return nil
}

// set takes an empty value for a key that stands alone on its line.
func (h *header) set(key string, value []byte) error {
	switch key {
	case "@type":
		return h.setType(value)
	case "@value_type":
		if name := strings.ToLower(string(value)); name != "" && name != "double" && name != "rational" {
			return fmt.Errorf("the values have the type %s; Brink reads double and rational", source.Quote(value))
		}
	case "@parameters":
		if len(value) > 0 {
			return fmt.Errorf("the model has the parameters %s; give them values before the export", source.Quote(value))
		}
	case "@placeholders":
		name, number, _ := bytes.Cut(value, []byte(":"))
		h.placeholders[string(bytes.TrimSpace(name))] = bytes.TrimSpace(number)
	case "@nr_states":
		return setCount(&h.statedStates, key, value)
	case "@nr_choices":
		return setCount(&h.statedChoices, key, value)
	case "@reward_models":
		h.rewardNames += string(value)
	case "":
		return fmt.Errorf(`expected a header line such as "@type: MDP", found %s`, source.Quote(value))
	default:
		return fmt.Errorf("unknown header line %s", source.Quote(key))
	}
	return nil
}

func (h *header) setType(value []byte) error {
	switch name := strings.ToUpper(string(value)); name {
	case "":
	case "DTMC", "MDP":
		h.typed, h.chain = true, name == "DTMC"
	case "SMG", "S2PG":
		return errors.New("a DRN file does not say which player owns a state; export the game as UMB")
	default:
		return fmt.Errorf("the model type is %s; Brink reads DTMC and MDP from a DRN file", source.Quote(value))
	}
	return nil
}

func setCount(count *int, key string, value []byte) error {
	if len(value) == 0 {
		return nil
	}
	n, ok := source.Natural(value)
	if !ok || *count != 0 {
		return fmt.Errorf(`expected one number for %s, and "@model" before the states; found %s`, key, source.Quote(value))
	}
	*count = n
	return nil
}
