package network

import (
	"math/bits"
	"slices"

	"github.com/brink/brink/model"
)

// store numbers packed states in the order in which they are found.
type store struct {
	stride int
	count  int
	words  []uint64 // a state never changes here, so other goroutines may read the slices they are given
	// table is open-addressed. A slot holds a state's hash above its number plus one, so a probe reads
	// no other state, and neither does growing.
	table []uint64
	shift uint8 // turns a hash into a place in table
	sink  uint64
}

func newStore(stride int) *store {
	const tableBits = 3
	return &store{stride: stride, table: make([]uint64, 1<<tableBits), shift: 32 - tableBits}
}

// states returns the words of the states in a range.
func (s *store) states(first, end int) []uint64 { return s.words[first*s.stride : end*s.stride] }

func hashOf(state []uint64) uint32 {
	const odd = 0x9E3779B97F4A7C15
	var hash uint64
	for _, word := range state {
		high, low := bits.Mul64(hash^word, odd)
		hash = (high ^ low) * odd
	}
	return uint32(hash >> 32)
}

// prefetch brings the slots for some hashes into the cache. These loads overlap, as probes cannot.
func (s *store) prefetch(hashes []uint32) {
	var sum uint64
	for _, hash := range hashes {
		sum += s.table[hash>>(s.shift&31)]
	}
	s.sink = sum
}

// number returns the number of a state, which it copies if it is new.
func (s *store) number(state []uint64, hash uint32) model.State {
	place := int(hash >> (s.shift & 31))
	for ; s.table[place] != 0; place = (place + 1) & (len(s.table) - 1) {
		slot := s.table[place]
		if number := int(uint32(slot)) - 1; uint32(slot>>32) == hash && slices.Equal(s.states(number, number+1), state) {
			return model.State(number)
		}
	}
	if len(s.words)+s.stride > cap(s.words) {
		s.words = append(make([]uint64, 0, 2*len(s.words)+s.stride), s.words...)
	}
	s.words = append(s.words, state...)
	s.count++
	s.table[place] = uint64(hash)<<32 | uint64(s.count)
	if 3*s.count > 2*len(s.table) {
		s.grow()
	}
	return model.State(s.count - 1)
}

func (s *store) grow() {
	old := s.table
	s.table, s.shift = make([]uint64, 2*len(old)), s.shift-1
	clear(s.table) // a fresh page that is read before it is written faults twice
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		place := int(slot >> 32 >> (s.shift & 31))
		for s.table[place] != 0 {
			place = (place + 1) & (len(s.table) - 1)
		}
		s.table[place] = slot
	}
}
