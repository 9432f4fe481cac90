package umb

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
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

// Read reads an archive that is no longer compressed.
func Read(ctx context.Context, name string, data []byte, options peer.Options) (*model.Game, error) {
	r := reader{}
	if err := r.read(ctx, name, data, options); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return r.Finish()
}

// ByPRISM reports whether an archive says that PRISM or PRISM-games wrote it.
func ByPRISM(data []byte) bool {
	members, _ := source.Members(data)
	index, err := parseIndex(members[indexFile])
	return err == nil && strings.HasPrefix(index.File.Tool, "PRISM")
}

type reader struct {
	*peer.Assembler
	archive
	*index
	states, choices, branches int
}

func (r *reader) read(ctx context.Context, name string, data []byte, options peer.Options) (err error) {
	if !source.IsTar(data) {
		return errors.New("it is no tar archive, so it is no UMB file")
	}
	if r.members, err = source.Members(data); err != nil {
		return err
	}
	if r.index, err = parseIndex(r.members[indexFile]); err != nil {
		return err
	}
	if err := r.readCounts(len(data), options); err != nil {
		return err
	}
	players, err := r.players()
	if err != nil {
		return err
	}
	r.Assembler = peer.NewAssembler(name, options, players...)
	if err := r.readTransitions(ctx); err != nil {
		return err
	}
	if err := r.readLabels(); err != nil {
		return err
	}
	return r.readValuations()
}

func clamp(count uint64) int { return int(min(count, math.MaxInt)) }

// readCounts bounds every count by the size of the file, since an absent array has no size to check.
func (r *reader) readCounts(size int, options peer.Options) error {
	r.states, r.choices, r.branches = clamp(r.System.States), clamp(r.System.Choices), clamp(r.System.Branches)
	if err := options.CheckStates(r.states, size); err != nil {
		return err
	}
	if most := max(r.System.Choices, r.System.Branches, r.System.Actions); most > uint64(size) {
		return source.Limitf("index.json counts %d choices, branches or actions, too many for the size of the file", most)
	}
	return nil
}

// players calls a player by its number if it has no name, or the stand-in "_0" of PRISM-games.
func (r *reader) players() ([]string, error) {
	names, err := peer.NumberedPlayers(clamp(r.System.Players))
	stated := r.System.PlayerNames
	if err != nil || len(stated) == 0 {
		return names, err
	}
	if len(stated) != len(names) {
		return nil, fmt.Errorf("index.json has %d names for %d players", len(stated), len(names))
	}
	for i, name := range stated {
		if name != "" && name != "_"+names[i] {
			names[i] = name
		}
		if slices.Contains(names[:i], names[i]) {
			return nil, fmt.Errorf("two players are called %s", source.Quote(names[i]))
		}
	}
	return names, nil
}

// actionNames returns at least one name. Actions that have none are called by their numbers.
func (r *reader) actionNames() []string {
	names := make([]string, max(1, r.System.Actions))
	text := r.members[namesFile]
	if _, named := r.members[nameOffsetsFile]; !named || r.System.Actions == 0 {
		for i := range r.System.Actions {
			names[i] = strconv.FormatUint(i, 10)
		}
		return names
	}
	offsets := r.ranges(nameOffsetsFile, len(names), len(text))
	for i := 0; i < len(names) && r.err == nil; i++ {
		first, end := offsets.of(i)
		if names[i] = string(text[first:end]); !utf8.ValidString(names[i]) {
			r.failf("the name of action %d is not UTF-8", i)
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
		r.failf("%s is missing", probabilitiesFile)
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

func (r *reader) readTransitions(ctx context.Context) error {
	choices, branches := r.ranges(choicesFile, r.states, r.choices), r.ranges(branchesFile, r.choices, r.branches)
	owners := r.indices(ownersFile, r.states, 4, max(1, clamp(r.System.Players)))
	targets := r.indices(targetsFile, r.branches, 8, r.states)
	names := r.actionNames()
	actions := r.indices(actionsFile, r.choices, 4, len(names))
	probability, decode := r.probabilities()
	rewards := r.declareRewards()
	if r.err != nil {
		return r.err
	}
	for s := range r.states {
		if err := r.AddState(ctx, int(owners.number(s))); err != nil {
			return err
		}
		r.stateRewards(rewards, s)
		c, end := choices.of(s)
		if c == end {
			r.Labels.Add(peer.DeadlockLabel, model.State(s))
		}
		for ; c < end; c++ {
			for b, end := branches.of(c); b < end; b++ {
				if err := r.AddBranch(ctx, int(targets.number(b)), probability(b), decode); err != nil {
					return fmt.Errorf("state %d: %w", s, err)
				}
			}
			r.choiceRewards(rewards, c, branches)
			if err := r.EndChoice(ctx, names[actions.number(c)]); err != nil {
				return err
			}
		}
	}
	return r.err
}

func (r *reader) readLabels() error {
	seen := map[string]bool{}
	for _, id := range slices.Sorted(maps.Keys(r.Annotations.Labels)) {
		name := id
		if alias := r.Annotations.Labels[id].Alias; alias != nil {
			name = *alias
		}
		if seen[name] {
			return fmt.Errorf("two labels are called %s", source.Quote(name))
		}
		seen[name] = true
		var set model.StateSet
		if bits := r.bitSet(labelFile(id), r.states); bits != nil {
			set = model.SetOf(r.states, func(s model.State) bool { return bits.has(int(s)) })
		}
		r.SetLabel(name, set)
	}
	initial := r.bitSet(initialFile, r.states)
	for s := range r.states {
		if initial.has(s) {
			r.Labels.Add(peer.InitialLabel, model.State(s))
		}
	}
	return r.err
}
