package umb

import (
	"archive/tar"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Write writes a gzip archive with exact probabilities, or returns the reason why the format cannot
// hold the game.
func Write(out io.Writer, game *model.Game) error {
	e, err := peer.NewExport(game)
	if err != nil {
		return err
	}
	w := writer{game: e, index: index{Version: 1}}
	w.File.Tool = "Brink"
	w.addStates()
	w.addActions()
	w.addBranches()
	w.addLabels()
	if variables := e.Variables(); len(variables) > 0 {
		c := classOf(variables)
		w.Valuations.States = &valuations{Classes: []class{c}}
		w.add(valuationsFile, func() []byte { return packValuations(game, c) })
	}
	if err := errors.Join(w.System.check(), w.addRewards()); err != nil {
		return err
	}
	return w.flush(out)
}

type writer struct {
	index
	game    *peer.Export
	members []member
}

// member makes its content when its turn comes, so that one array is in memory at a time.
type member struct {
	name    string
	content func() []byte
}

func (w *writer) add(name string, content func() []byte) {
	w.members = append(w.members, member{name, content})
}

func (w *writer) addNumbers(name string, count, width int, number func(i int) int) {
	w.add(name, func() []byte {
		data := make([]byte, 0, count*width+8)
		for i := range count {
			data = binary.LittleEndian.AppendUint64(data, uint64(number(i)))[:(i+1)*width]
		}
		return data
	})
}

func (w *writer) addSet(name string, has func(model.State) bool) {
	w.add(name, func() []byte {
		data := make([]byte, 8*bitSetWords(w.game.NumStates()))
		for s := range w.game.NumStates() {
			if has(model.State(s)) {
				putBits(data, s, 1)
			}
		}
		return data
	})
}

func (w *writer) addStates() {
	g := w.game
	w.System = system{Time: "discrete", States: uint64(g.NumStates()), InitialStates: 1,
		Choices: uint64(g.NumMoves()), Branches: uint64(g.NumBranches())}
	w.addSet(initialFile, func(s model.State) bool { return s == g.Start })
	if g.IsChain() {
		return
	}
	w.addNumbers(choicesFile, g.NumStates()+1, 8, func(s int) int {
		_, end := g.Moves(model.State(max(0, s-1)))
		return min(s, 1) * int(end)
	})
	if w.System.Players = 1; g.IsGame() {
		w.System.Players, w.System.PlayerNames = uint64(len(g.Players())), g.Players()
		w.addNumbers(ownersFile, g.NumStates(), 4, func(s int) int { return g.Owner(model.State(s)) })
	}
}

func (w *writer) addActions() {
	g := w.game
	names, places := g.ActionNames()
	var text []byte
	offsets := []int{0}
	for _, name := range names {
		text = append(text, name...)
		offsets = append(offsets, len(text))
	}
	if len(text) == 0 {
		return
	}
	w.System.Actions = uint64(len(names))
	w.addNumbers(actionsFile, g.NumMoves(), 4, func(m int) int { return places[g.Action(model.Move(m))] })
	w.addNumbers(nameOffsetsFile, len(offsets), 8, func(i int) int { return offsets[i] })
	w.add(namesFile, func() []byte { return text })
}

func (w *writer) addBranches() {
	g := w.game
	w.addNumbers(branchesFile, g.NumMoves()+1, 8, func(m int) int {
		_, end := g.Branches(model.Move(max(0, m-1)))
		return min(m, 1) * int(end)
	})
	w.addNumbers(targetsFile, g.NumBranches(), 8, func(b int) int { return int(g.Target(model.Branch(b))) })
	probabilities := column{"branches", g.NumBranches(), func(b int) rational.Number { return g.Probability(model.Branch(b)) }}
	w.System.Probability = typeOf(probabilities)
	w.addRationals(probabilitiesFile, w.System.Probability, probabilities)
}

// column has a number for each of the states, choices or branches.
type column struct {
	entities string
	count    int
	value    func(int) rational.Number
}

// typeOf returns the narrowest rational that holds the columns.
func typeOf(columns ...column) valueType {
	words := 1
	for _, c := range columns {
		for i := range c.count {
			words = max(words, c.value(i).BitLen()/64+1) // with room for the sign
		}
	}
	return valueType{"rational", uint32(128 * words)}
}

func (w *writer) addRationals(name string, kind valueType, c column) {
	w.add(name, func() []byte {
		data := make([]byte, 0, c.count*kind.bits()/8)
		for i := range c.count {
			data = appendRational(data, c.value(i), kind.bits()/16)
		}
		return data
	})
}

func appendRational(data []byte, x rational.Number, half int) []byte {
	if num, den, small := x.Small(); small && half == 8 {
		return binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(data, uint64(num)), uint64(den))
	}
	item, value := make([]byte, 2*half), x.Rat()
	value.Denom().FillBytes(item[:half])
	value.Num().Mod(value.Num(), modulus(half)).FillBytes(item[half:])
	slices.Reverse(item)
	return append(data, item...)
}

// plainID leaves out "-", so that no name is taken for an ID that addLabels makes up.
var plainID = regexp.MustCompile(`^[a-z0-9_]{1,60}$`)

func (w *writer) addLabels() {
	for i, name := range w.game.LabelNames {
		id := name
		if !plainID.MatchString(id) {
			id = fmt.Sprintf("label-%d", i)
		}
		if w.Annotations.Labels == nil {
			w.Annotations.Labels = map[string]annotation{}
		}
		w.Annotations.Labels[id] = annotation{&name, []string{"states"}, valueType{"bool", 1}}
		set, _ := w.game.Label(name)
		w.addSet(labelFile(id), set.Has)
	}
}

func (w *writer) flush(out io.Writer) error {
	description, err := json.MarshalIndent(w.index, "", "  ")
	if err != nil {
		return err
	}
	compressed, _ := gzip.NewWriterLevel(out, gzip.BestSpeed)
	files := tar.NewWriter(compressed)
	for _, m := range slices.Insert(w.members, 0, member{indexFile, func() []byte { return description }}) {
		content := m.content()
		if err := files.WriteHeader(&tar.Header{Name: m.name, Mode: 0o644, Size: int64(len(content))}); err != nil {
			return err
		}
		if _, err := files.Write(content); err != nil {
			return err
		}
	}
	return errors.Join(files.Close(), compressed.Close())
}
