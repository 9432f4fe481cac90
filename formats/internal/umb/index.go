// Package umb reads and writes the Unified Markov Binary format: a tar of index.json and
// little-endian arrays. Its specification is spec.md in github.com/pmc-tools/umb.
package umb

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/source"
)

// The members of an archive.
const (
	indexFile         = "index.json"
	choicesFile       = "state-to-choices.bin"
	ownersFile        = "state-to-player.bin"
	initialFile       = "state-is-initial.bin"
	branchesFile      = "choice-to-branches.bin"
	targetsFile       = "branch-to-target.bin"
	probabilitiesFile = "branch-to-probability.bin"
	actionsFile       = "actions/choices/values.bin"
	nameOffsetsFile   = "actions/choices/string-mapping.bin"
	namesFile         = "actions/choices/strings.bin"
	valuationsFile    = "valuations/states/valuations.bin"
	classesFile       = "valuations/states/valuation-to-class.bin"
)

func labelFile(id string) string { return "annotations/aps/" + id + "/states/values.bin" }

// index is the part of index.json that Brink uses. A revision may add keys, so others are no error.
type index struct {
	Version  int `json:"format-version"`
	Revision int `json:"format-revision"`
	File     struct {
		Tool string `json:"tool"`
	} `json:"file-data"`
	System      system `json:"transition-system"`
	Annotations struct {
		Labels  map[string]annotation `json:"aps,omitempty"`
		Rewards map[string]annotation `json:"rewards,omitempty"`
	} `json:"annotations,omitzero"`
	Valuations struct {
		States *valuations `json:"states"`
	} `json:"valuations,omitzero"`
	rewardIDs []string // in the order of the file
}

type system struct {
	Time          string    `json:"time"`
	Players       uint64    `json:"#players"`
	States        uint64    `json:"#states"`
	InitialStates uint64    `json:"#initial-states"`
	Choices       uint64    `json:"#choices"`
	Actions       uint64    `json:"#choice-actions"`
	Branches      uint64    `json:"#branches"`
	BranchActions uint64    `json:"#branch-actions"`
	Observations  uint64    `json:"#observations"`
	Probability   valueType `json:"branch-probability-type"`
	PlayerNames   []string  `json:"player-names,omitempty"`
}

type valueType struct {
	Type string `json:"type"`
	Size uint32 `json:"size,omitempty"`
}

// bits returns the size, which has a default for each type.
func (t valueType) bits() int {
	switch {
	case t.Size > 0:
		return int(t.Size)
	case t.Type == "bool":
		return 1
	case t.Type == "rational":
		return 128
	}
	return 64
}

type annotation struct {
	Alias     *string   `json:"alias,omitempty"`
	AppliesTo []string  `json:"applies-to"`
	Type      valueType `json:"type"`
}

type valuations struct {
	Unique  bool    `json:"unique"`
	Classes []class `json:"classes"`
}

type class struct {
	Fields []field `json:"variables"`
}

// field is a variable, or padding.
type field struct {
	Name     string    `json:"name,omitempty"`
	Optional bool      `json:"is-optional,omitempty"`
	Type     valueType `json:"type,omitzero"`
	Offset   int64     `json:"offset,omitempty"`
	Padding  uint32    `json:"padding,omitempty"`
}

const maxIndex = 16 << 20

func parseIndex(data []byte) *index {
	if data == nil {
		source.Failf("the archive has no index.json, so it is no UMB file")
	}
	if len(data) > maxIndex {
		source.Raise(source.Limitf("index.json has at most %d MiB", maxIndex>>20))
	}
	root := jsontree.Parse(indexFile, data)
	// umbi 0.2.5 stamps 0 on version 1. The real version 0 has no "#choice-actions".
	version, modern := root.Get("format-version").Text(), root.Get("transition-system").Get("#choice-actions").Exists()
	if version != "1" && (version != "0" || !modern) {
		source.Failf(`the "format-version" is %s; Brink reads version 1`, source.Quote(version))
	}
	var parsed index
	err := json.Unmarshal(source.Text(data), &parsed)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		source.Failf("index.json: %q cannot be the %s that it is", wrong.Field, wrong.Value)
	}
	if err != nil {
		source.Failf("index.json: %w", err)
	}
	for id := range root.Get("annotations").Get("rewards").Members() {
		parsed.rewardIDs = append(parsed.rewardIDs, id.Text())
	}
	source.Raise(parsed.System.check())
	return &parsed
}

const maxRationalBits = 1 << 20

// check refuses the kinds of model that Brink has no meaning for.
func (s *system) check() error {
	switch {
	case s.Time != "discrete":
		return fmt.Errorf("its time is %s; Brink reads models in discrete time", source.Quote(s.Time))
	case s.Observations > 0:
		return errors.New("it has observations; Brink does not read partially observable models")
	case s.Probability.Type == "":
		return nil
	}
	return s.Probability.check("probabilities")
}

func (t valueType) check(what string) error {
	kind, bits := t.Type, t.bits()
	switch {
	case kind == "rational" && bits > maxRationalBits:
		return source.Limitf("a rational has at most %d bits", maxRationalBits)
	case kind == "double" && bits == 64, kind == "rational" && bits%128 == 0:
		return nil
	}
	return fmt.Errorf("its %s have the type %s of %d bits; Brink reads double and rational, and no intervals",
		what, source.Quote(kind), bits)
}
