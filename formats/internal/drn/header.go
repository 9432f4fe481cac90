package drn

import (
	"bytes"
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
func (r *reader) readHeader(options peer.Options) {
	r.placeholders = map[string][]byte{}
	key := ""
	for r.lines.Next() {
		value := r.lines.Line
		if r.lines.HasPrefix(unusedLabels) {
			r.eachLabel(value[len(unusedLabels):], r.Labels.Declare)
		}
		if r.lines.HasPrefix(comment) {
			continue
		}
		if r.lines.HasPrefix("@") {
			name, rest, _ := bytes.Cut(value, []byte(":"))
			key, value = string(bytes.TrimSpace(name)), bytes.TrimSpace(rest)
		} else if key == "@reward_models" {
			value = r.lines.Raw
		}
		if key == "@model" {
			if !r.typed || r.statedStates == 0 {
				r.lines.Failf(`the header needs "@type" and a positive "@nr_states"`)
			}
			return
		}
		if r.set(key, value); key == "@nr_states" {
			r.lines.Check(options.CheckStates(r.statedStates, r.lines.Left()))
		}
	}
	r.lines.Failf(`the file ends before "@model"`)
}

// set takes an empty value for a key that stands alone on its line.
func (r *reader) set(key string, value []byte) {
	switch key {
	case "@type":
		r.setType(value)
	case "@value_type":
		if name := strings.ToLower(string(value)); name != "" && name != "double" && name != "rational" {
			r.lines.Failf("the values have the type %s; Brink reads double and rational", source.Quote(value))
		}
	case "@parameters":
		if len(value) > 0 {
			r.lines.Failf("the model has the parameters %s; give them values before the export", source.Quote(value))
		}
	case "@placeholders":
		name, number, _ := bytes.Cut(value, []byte(":"))
		r.placeholders[string(bytes.TrimSpace(name))] = bytes.TrimSpace(number)
	case "@nr_states":
		r.setCount(&r.statedStates, key, value)
	case "@nr_choices":
		r.setCount(&r.statedChoices, key, value)
	case "@reward_models":
		r.rewardNames += string(value)
	case "":
		r.lines.Failf(`expected a header line such as "@type: MDP", found %s`, source.Quote(value))
	default:
		r.lines.Failf("unknown header line %s", source.Quote(key))
	}
}

func (r *reader) setType(value []byte) {
	switch name := strings.ToUpper(string(value)); name {
	case "":
	case "DTMC", "MDP":
		r.typed, r.chain = true, name == "DTMC"
	case "SMG", "S2PG":
		r.lines.Failf("a DRN file does not say which player owns a state; export the game as UMB")
	default:
		r.lines.Failf("the model type is %s; Brink reads DTMC and MDP from a DRN file", source.Quote(value))
	}
}

func (r *reader) setCount(count *int, key string, value []byte) {
	if len(value) == 0 {
		return
	}
	n, ok := source.Natural(value)
	if !ok || *count != 0 {
		r.lines.Failf(`expected one number for %s, and "@model" before the states; found %s`, key, source.Quote(value))
	}
	*count = n
}
