package prism

import (
	"math/bits"
	"slices"

	"github.com/brink/brink/model"
)

// store numbers packed states in the order in which they are found.
type store struct {
	stride int
	count  int
	words  []uint64
	// table is open-addressed and at most half full. A slot holds a state's number plus one.
	table []int32
	shift uint8 // turns a hash into a place in table
}

func newStore(stride int) *store {
	const tableBits = 8
	return &store{stride: stride, table: make([]int32, 1<<tableBits), shift: 64 - tableBits}
}

func (s *store) state(number model.State) []uint64 {
	return s.words[int(number)*s.stride:][:s.stride]
}

func (s *store) place(state []uint64) int {
	const odd = 0x9E3779B97F4A7C15
	var hash uint64
	for _, word := range state {
		high, low := bits.Mul64(hash^word, odd)
		hash = (high ^ low) * odd
	}
	return int(hash >> (s.shift & 63))
}

// number returns the number of a state, which it copies if it is new.
func (s *store) number(state []uint64) model.State {
	place := s.place(state)
	for ; s.table[place] != 0; place = (place + 1) & (len(s.table) - 1) {
		if number := model.State(s.table[place] - 1); slices.Equal(s.state(number), state) {
			return number
		}
	}
	if len(s.words)+s.stride > cap(s.words) {
		s.words = slices.Grow(s.words, len(s.words)+s.stride)
	}
	s.words = append(s.words, state...)
	s.count++
	s.table[place] = int32(s.count)
	if 2*s.count > len(s.table) {
		s.grow()
	}
	return model.State(s.count - 1)
}

func (s *store) grow() {
	s.table, s.shift = make([]int32, 2*len(s.table)), s.shift-1
	for number := range model.State(s.count) {
		place := s.place(s.state(number))
		for s.table[place] != 0 {
			place = (place + 1) & (len(s.table) - 1)
		}
		s.table[place] = int32(number) + 1
	}
}
