package formats_test

import (
	"archive/tar"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/formats/internal/source"
)

func archive(t testing.TB, members map[string]string) string {
	t.Helper()
	var out strings.Builder
	w := tar.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		require.NoError(t, w.WriteHeader(&tar.Header{Name: name, Size: int64(len(members[name]))}))
		_, err := w.Write([]byte(members[name]))
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return out.String()
}

func membersOf(t testing.TB, path string) map[string]string {
	t.Helper()
	data, err := source.ReadFile(path)
	require.NoError(t, err)
	found, err := source.Members(data)
	require.NoError(t, err)
	members := map[string]string{}
	for name, data := range found {
		members[name] = string(data)
	}
	return members
}

func words(numbers ...uint64) string {
	data, _ := binary.Append(nil, binary.LittleEndian, numbers)
	return string(data)
}

// sparseUMB leaves out every array that has a default, and has two classes of valuations.
var sparseUMB = map[string]string{
	"./index.json": `{"format-version": 1, "later": true,
	 "transition-system": {"time": "discrete", "#players": 0, "#states": 2, "#choices": 2, "#branches": 2},
	 "annotations": {"aps": {"never": {}}},
	 "valuations": {"states": {"classes": [
	  {"variables": [{"name": "a", "type": {"type": "uint", "size": 8}, "offset": -128}, {"name": "b", "type": {"type": "int", "size": 16}}]},
	  {"variables": [{"name": "on", "type": {"type": "bool", "size": 2}}, {"name": "a", "type": {"type": "uint", "size": 6}, "is-optional": true},
	   {"padding": 7}, {"name": "real", "type": {"type": "double"}}]}]}}}`,
	"state-is-initial.bin":                     words(2),
	"valuations/states/valuation-to-class.bin": words(1 << 32),
	"valuations/states/valuations.bin":         "\xb8\xff\xbd" + "\xde\x00" + words(0),
}

func TestUMBDefaultsAndValuationClasses(t *testing.T) {
	require.Equal(t, []string{
		`0: "#1" cost 0 [0:1]`, `0: (a=56,b=-16897) [] controlled=true`,
		`1: "#1" cost 0 [0:1]`, `1: (a=27,on=true) [] controlled=true`,
		`labels ["never"]`, "start 1 1",
	}, describe(load(t, write(t, "model", archive(t, sparseUMB)), formats.Options{}).Game, byNumber))
}

func TestUMBVersionOneStampedAsZero(t *testing.T) {
	members := maps.Clone(sparseUMB)
	members["./index.json"] = strings.Replace(members["./index.json"], `-version": 1`, `-version": 0`, 1)
	_, err := formats.Load(t.Context(), write(t, "m.umb", archive(t, members)), formats.Options{})
	require.ErrorContains(t, err, "Brink reads version 1")
	members["./index.json"] = strings.Replace(members["./index.json"], `"#states"`, `"#choice-actions": 0, "#states"`, 1)
	require.Equal(t, 2, load(t, write(t, "m.umb", archive(t, members)), formats.Options{}).Game.NumStates())
}

func TestBadUMB(t *testing.T) {
	members := membersOf(t, "testdata/prism/courier2.umb")
	members["index.json"] = strings.Join(strings.Fields(members["index.json"]), "")
	one := words(math.Float64bits(1))
	for name, refusals := range map[string][]refusal{
		"index.json": {
			{`"format-version":1`, `"format-version":2`, "Brink reads version 1"},
			{"discrete", "stochastic", "discrete time"},
			{`"#observations":0`, `"#observations":2`, "observations"},
			{"double", "double-interval", "no intervals"},
			{`"double","size":64`, `"rational","size":4294967040`, "limit reached"},
			{`"#states":9`, `"#states":18446744073709551615`, "limit reached"},
			{`"#choices":19`, `"#choices":99999999999`, "limit reached"},
			{`"#choice-actions":6`, `"#choice-actions":4000000000`, "limit reached"},
			{`"#states":9`, `"#states":-9`, "#states"},
			{`"#states":9`, `"#states":9,"#states":9`, `duplicate key "#states"`},
			{`"#states":9`, `"#states":10`, "state-to-choices.bin has 80 bytes, but index.json calls for 88"},
			{"jammer", "courier", "two players"},
			{`"alias":"lost"`, `"alias":"delivered"`, "two labels"},
			{`"padding":3`, `"padding":11`, "valuations.bin ends before state 4"},
		},
		"state-to-choices.bin":       {{words(2), words(7), "do not ascend"}},
		"branch-to-target.bin":       {{words(2), words(9), "entry 0 of branch-to-target.bin is 9"}},
		"state-to-player.bin":        {{"\x01", "\x02", "only numbers below 2"}},
		"actions/choices/values.bin": {{"\x00", "\x06", "only numbers below 6"}},
		"state-is-initial.bin":       {{"\x01", "\x00", "no state is initial"}, {"\x01", "\x03", "several initial states"}},
		"branch-to-probability.bin": {
			{one, words(math.Float64bits(math.NaN())), "NaN is not a probability"},
			{one, words(math.Float64bits(0.5)), `state 0, action "jam_radio": the probabilities sum to 1/2`},
		},
	} {
		for _, r := range refusals {
			damaged := maps.Clone(members)
			damaged[name] = r.apply(t, members[name])
			_, err := formats.Load(t.Context(), write(t, "m.umb", archive(t, damaged)), formats.Options{})
			require.ErrorContains(t, err, r.want)
			require.ErrorContains(t, err, "m.umb: ")
		}
	}
}
