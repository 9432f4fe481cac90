package umb

import (
	"math"
	"math/bits"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// maxValues bounds states × variables: a value may be one bit in the file, and is a word while it is read.
const maxValues = 1 << 28

// layout places the variables of a class in a record of whole bytes.
type layout struct {
	slots []slot
	bytes int
}

type slot struct {
	field
	column, at int // at is the first bit of the value; a presence bit comes before it
}

// layOut passes over variables that are no integers or Booleans, since a game has no others.
func layOut(c class, column func(name string) (int, error)) (l layout) {
	at := 0
	for _, f := range c.Fields {
		if f.Type.Type == "" {
			at += int(f.Padding)
			continue
		}
		if f.Optional {
			at++
		}
		if kind := f.Type.Type; (kind == "bool" || kind == "int" || kind == "uint") && f.Type.bits() <= 64 {
			l.slots = append(l.slots, slot{f, source.Must(column(f.Name)), at})
		}
		at += f.Type.bits()
	}
	l.bytes = (at + 7) / 8
	return l
}

func (r *reader) readValuations() {
	if r.Valuations.States == nil || len(r.Valuations.States.Classes) == 0 {
		return
	}
	var layouts []layout
	for _, c := range r.Valuations.States.Classes {
		l := layOut(c, r.Variables.Column)
		if layouts = append(layouts, l); len(l.slots)*r.states > maxValues {
			source.Raise(source.Limitf("states times variables is at most %d", maxValues))
		}
	}
	classes := r.indices(classesFile, r.states, 4, len(layouts))
	records := r.archive[valuationsFile]
	for s := range r.states {
		l := layouts[classes.number(s)]
		if len(records) < l.bytes {
			source.Failf("%s ends before state %d", valuationsFile, s)
		}
		for _, slot := range l.slots {
			if err := slot.read(records, &r.Variables, model.State(s)); err != nil {
				source.Failf("state %d: %w", s, err)
			}
		}
		records = records[l.bytes:]
	}
	if len(records) > 0 {
		source.Failf("%s has %d bytes more than its states take", valuationsFile, len(records))
	}
}

func (f *slot) read(record []byte, table *source.Table, s model.State) error {
	if f.Optional && bitsAt(record, f.at-1, 1) == 0 {
		return nil
	}
	size := f.Type.bits()
	stored := bitsAt(record, f.at, size)
	if f.Type.Type == "bool" {
		return table.Set(f.column, s, int64(min(stored, 1)), true)
	}
	negative := f.Type.Type == "int" && stored>>(size-1) != 0
	if negative {
		stored |= math.MaxUint64 << size
	}
	value := int64(stored) + f.Offset
	if negative && value > f.Offset || !negative && value < f.Offset { // the sum wrapped round
		value = model.Unset
	}
	return table.Set(f.column, s, value, false)
}

// classOf describes variables by the fewest bits that hold their ranges.
func classOf(variables []model.Variable) class {
	var c class
	used := 0
	for _, v := range variables {
		f := field{Name: v.Name, Optional: v.Optional, Type: valueType{"bool", 1}}
		switch {
		case v.Boolean:
		case v.Low < 0:
			f.Type = valueType{"int", uint32(1 + bits.Len64(uint64(max(^v.Low, v.High))))}
		default:
			f.Type = valueType{"uint", uint32(max(1, bits.Len64(uint64(v.High))))}
		}
		if c.Fields, used = append(c.Fields, f), used+f.Type.bits(); v.Optional {
			used++
		}
	}
	if padding := -used & 7; padding > 0 {
		c.Fields = append(c.Fields, field{Padding: uint32(padding)})
	}
	return c
}

// packValuations requires the class of the game's variables.
func packValuations(game *model.Game, c class) []byte {
	l := layOut(c, func(string) (int, error) { return 0, nil })
	records := make([]byte, l.bytes*game.NumStates())
	for s := range game.NumStates() {
		for i, slot := range l.slots {
			value := game.Value(model.State(s), i)
			if value == model.Unset {
				continue
			}
			if slot.Optional {
				putBits(records[s*l.bytes:], slot.at-1, 1)
			}
			putBits(records[s*l.bytes:], slot.at, uint64(value)&(1<<slot.Type.bits()-1))
		}
	}
	return records
}
