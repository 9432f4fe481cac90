package umb

import (
	"context"
	"encoding/binary"
	"errors"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Read reads an archive that is no longer compressed, or raises a fault.
func Read(ctx context.Context, name string, data []byte, options peer.Options) *model.Game {
	return source.In(name, func() *peer.Assembler { return read(ctx, name, data, options) }).Finish()
}

// ByPRISM reports whether an archive says that PRISM or PRISM-games wrote it.
func ByPRISM(data []byte) bool {
	members, _ := source.Members(data)
	index, err := source.Try(func() *index { return parseIndex(members[indexFile]) })
	return err == nil && strings.HasPrefix(index.File.Tool, "PRISM")
}

type reader struct {
	*peer.Assembler
	archive
	*index
	states, choices, branches int
}

func read(ctx context.Context, name string, data []byte, options peer.Options) *peer.Assembler {
	if !source.IsTar(data) {
		source.Failf("it is no tar archive, so it is no UMB file")
	}
	members := source.Must(source.Members(data))
	r := reader{archive: members, index: parseIndex(members[indexFile])}
	r.readCounts(len(data), options)
	r.Assembler = peer.NewAssembler(name, options, r.players()...)
	r.readTransitions(ctx)
	r.readLabels()
	r.readValuations()
	return r.Assembler
}

func clamp(count uint64) int { return int(min(count, math.MaxInt)) }

// readCounts bounds every count by the size of the file, since an absent array has no size to check.
func (r *reader) readCounts(size int, options peer.Options) {
	r.states, r.choices, r.branches = clamp(r.System.States), clamp(r.System.Choices), clamp(r.System.Branches)
	source.Raise(options.CheckStates(r.states, size))
	if most := max(r.System.Choices, r.System.Branches, r.System.Actions); most > uint64(size) {
		source.Raise(source.Limitf("index.json counts %d choices, branches or actions, too many for the size of the file", most))
	}
}

// players calls a player by its number if it has no name, or the stand-in "_0" of PRISM-games.
func (r *reader) players() []string {
	names, stated := source.Must(peer.NumberedPlayers(clamp(r.System.Players))), r.System.PlayerNames
	if len(stated) > 0 && len(stated) != len(names) {
		source.Failf("index.json has %d names for %d players", len(stated), len(names))
	}
	for i, name := range stated {
		if name != "" && name != "_"+names[i] {
			names[i] = name
		}
		if slices.Contains(names[:i], names[i]) {
			source.Failf("two players are called %s", source.Quote(names[i]))
		}
	}
	return names
}

// actionNames returns at least one name. Actions that have none are called by their numbers.
func (r *reader) actionNames() []string {
	names := make([]string, max(1, r.System.Actions))
	text := r.archive[namesFile]
	if _, named := r.archive[nameOffsetsFile]; !named || r.System.Actions == 0 {
		for i := range r.System.Actions {
			names[i] = strconv.FormatUint(i, 10)
		}
		return names
	}
	offsets := r.ranges(nameOffsetsFile, len(names), len(text))
	for i := range names {
		first, end := offsets.of(i)
		if names[i] = string(text[first:end]); !utf8.ValidString(names[i]) {
			source.Failf("the name of action %d is not UTF-8", i)
		}
	}
	return names
}

// probabilities returns the bytes for each branch, and their meaning. A system without any is certain.
func (r *reader) probabilities() (func(branch int) []byte, func([]byte) (peer.Number, error)) {
	kind := r.System.Probability
	if kind.Type == "" {
		return func(int) []byte { return nil }, func([]byte) (peer.Number, error) { return peer.Exact(rational.One()), nil }
	}
	values := r.array(probabilitiesFile, r.branches, kind.bits()/8)
	if values.data == nil && r.branches > 0 {
		source.Failf("%s is missing", probabilitiesFile)
	}
	return values.item, kind.decode
}

// decode requires a double or a rational.
func (t valueType) decode(item []byte) (peer.Number, error) {
	if t.Type == "double" {
		return peer.Double(math.Float64frombits(binary.LittleEndian.Uint64(item)))
	}
	item = slices.Clone(item)
	slices.Reverse(item) // now big-endian, with the denominator first
	half := len(item) / 2
	den, num := new(big.Int).SetBytes(item[:half]), new(big.Int).SetBytes(item[half:])
	if den.Sign() == 0 {
		return peer.Number{}, errors.New("a number has the denominator 0")
	}
	if item[half] >= 0x80 {
		num.Sub(num, modulus(half))
	}
	return peer.Exact(rational.FromBig(num, den)), nil
}

// modulus is that of two's complement in so many bytes.
func modulus(size int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(8*size)) }

func (r *reader) readTransitions(ctx context.Context) {
	choices, branches := r.ranges(choicesFile, r.states, r.choices), r.ranges(branchesFile, r.choices, r.branches)
	owners := r.indices(ownersFile, r.states, 4, max(1, clamp(r.System.Players)))
	targets := r.indices(targetsFile, r.branches, 8, r.states)
	names := r.actionNames()
	actions := r.indices(actionsFile, r.choices, 4, len(names))
	probability, decode := r.probabilities()
	rewards := r.declareRewards()
	for s := range r.states {
		source.Raise(r.AddState(ctx, int(owners.number(s))))
		r.stateRewards(rewards, s)
		c, end := choices.of(s)
		if c == end {
			r.Labels.Add(peer.DeadlockLabel, model.State(s))
		}
		for ; c < end; c++ {
			for b, end := branches.of(c); b < end; b++ {
				if err := r.AddBranch(ctx, int(targets.number(b)), probability(b), decode); err != nil {
					source.Failf("state %d: %w", s, err)
				}
			}
			r.choiceRewards(rewards, c, branches)
			source.Raise(r.EndChoice(ctx, names[actions.number(c)]))
		}
	}
}

func (r *reader) readLabels() {
	seen := map[string]bool{}
	for _, id := range slices.Sorted(maps.Keys(r.Annotations.Labels)) {
		name := id
		if alias := r.Annotations.Labels[id].Alias; alias != nil {
			name = *alias
		}
		if seen[name] {
			source.Failf("two labels are called %s", source.Quote(name))
		}
		seen[name] = true
		r.SetLabel(name, r.stateSet(labelFile(id), r.states))
	}
	initial := r.stateSet(initialFile, r.states)
	for s := range model.State(r.states) {
		if initial.Has(s) {
			r.Labels.Add(peer.InitialLabel, s)
		}
	}
}
