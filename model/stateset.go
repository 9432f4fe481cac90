package model

import "math/bits"

// StateSet is an immutable set of states. Its zero value is empty.
type StateSet struct{ words []uint64 }

// SetOf returns the set of the states below n that satisfy member, which it asks in order.
func SetOf(n int, member func(State) bool) StateSet {
	words := make([]uint64, (n+63)/64)
	for s := range State(n) {
		if member(s) {
			words[s/64] |= 1 << (s % 64)
		}
	}
	return StateSet{words}
}

// Has reports whether s is in the set.
func (set StateSet) Has(s State) bool {
	return int(s/64) < len(set.words) && set.words[s/64]>>(s%64)&1 != 0
}

// Len returns the number of states in the set.
func (set StateSet) Len() int {
	count := 0
	for _, word := range set.words {
		count += bits.OnesCount64(word)
	}
	return count
}
