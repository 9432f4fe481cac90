package jani_test

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
)

func samples(tb testing.TB) (texts []string) {
	tb.Helper()
	relay, err := os.ReadFile("../../../examples/relay.jani")
	require.NoError(tb, err)
	for _, text := range [][]byte{
		bytes.Replace(relay, []byte(`"N", "type": "int"`), []byte(`"N", "type": "int", "value": 2`), 1),
		asking(op("Pmax", op("U", call("f", "x"), "end").with("reward-bounds", list{rewardBound(op("abs", "r"), obj{"upper": 3})}))).text(),
		asking(op("≥", expected(op("+", "s", "x"), "exit", "steps").with("reach", "end"), 1)).text(),
		newRandomNetwork(1).jani().text(),
	} {
		var compact bytes.Buffer
		require.NoError(tb, json.Compact(&compact, text))
		texts = append(texts, compact.String())
	}
	return texts
}

// survives demands a model, or an error that names its source.
func survives(t *testing.T, text, property string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
	defer cancel()
	m, err := formats.Load(ctx, "-", formats.Options{Stdin: strings.NewReader(text), MaxStates: 300, Property: property, AllRewards: true})
	if err == nil {
		require.LessOrEqual(t, m.Game.NumStates(), 300)
		_, _ = m.Query()
		_, _ = m.Objective()
	} else if ctx.Err() == nil {
		require.Regexp(t, `^(<stdin>|property)`, err.Error())
	}
}

// FuzzLoad changes bytes, and also, by its seed, puts one part of the JSON in the place of another.
func FuzzLoad(f *testing.F) {
	for _, text := range samples(f) {
		for seed := range uint64(50) {
			f.Add(text, "1", seed)
		}
	}
	f.Fuzz(func(t *testing.T, text, property string, seed uint64) {
		survives(t, text, property)
		var root any
		if json.Unmarshal([]byte(text), &root) != nil {
			return
		}
		parts, random := partsOf(root, nil), rand.New(rand.NewPCG(seed, 0))
		if len(parts) > 0 {
			graft, err := json.Marshal(parts[random.IntN(len(parts))].value)
			require.NoError(t, err)
			parts[random.IntN(len(parts))].replace(json.RawMessage(graft))
			changed, err := json.Marshal(root)
			require.NoError(t, err)
			survives(t, string(changed), property)
		}
	})
}

type part struct {
	value   any
	replace func(any)
}

func partsOf(v any, parts []part) []part {
	switch v := v.(type) {
	case list:
		for i, item := range v {
			parts = partsOf(item, append(parts, part{item, func(other any) { v[i] = other }}))
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			parts = partsOf(v[key], append(parts, part{v[key], func(other any) { v[key] = other }}))
		}
	}
	return parts
}
