package model

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/brink/brink/rational"
)

// rowMerger interns probabilities and normalises rows. Models repeat a few rows of probabilities
// millions of times, so sums are remembered by ID.
type rowMerger struct {
	values []rational.Number
	small  map[[2]int64]ProbabilityID
	large  map[string]ProbabilityID
	sums   map[uint64]ProbabilityID
	valid  [64][]ProbabilityID // rows that passed check lately, by hash
	merged []Entry
	places []int32 // for a long row, an open-addressed table of places in merged, plus one
}

func (r *rowMerger) intern(p rational.Number) ProbabilityID {
	if r.small == nil {
		r.small, r.large, r.sums = map[[2]int64]ProbabilityID{}, map[string]ProbabilityID{}, map[uint64]ProbabilityID{}
	}
	if num, den, ok := p.Small(); ok {
		return internBy(r, r.small, [2]int64{num, den}, p)
	}
	return internBy(r, r.large, p.String(), p)
}

func internBy[K comparable](r *rowMerger, index map[K]ProbabilityID, key K, p rational.Number) ProbabilityID {
	id, ok := index[key]
	if !ok {
		id = ProbabilityID(len(r.values))
		index[key], r.values = id, append(r.values, p)
	}
	return id
}

// check returns an error unless the row is a distribution.
func (r *rowMerger) check(row []Entry) error {
	hash := uint(0)
	for _, entry := range row {
		hash = hash*31 + uint(entry.Probability) + 1
	}
	slot := &r.valid[hash%uint(len(r.valid))]
	same := func(entry Entry, id ProbabilityID) bool { return entry.Probability == id }
	if len(row) > 0 && slices.EqualFunc(row, *slot, same) {
		return nil
	}
	var sum rational.Number
	for _, entry := range row {
		p := r.values[entry.Probability]
		if p.Sign() < 0 {
			return fmt.Errorf("the probability %s is negative", p.Short())
		}
		sum = sum.Add(p)
	}
	if !sum.IsOne() {
		return fmt.Errorf("the probabilities sum to %s, not 1", sum.Short())
	}
	*slot = (*slot)[:0]
	for _, entry := range row {
		*slot = append(*slot, entry.Probability)
	}
	return nil
}

// merge returns the row without zeros and with each target once, in order of first mention.
// The result is valid until the next call.
func (r *rowMerger) merge(row []Entry) []Entry {
	const longestScan = 16
	long := len(row) > longestScan
	if long {
		r.places = append(r.places[:0], make([]int32, 2<<bits.Len(uint(len(row))))...)
	}
	merged := slices.Grow(r.merged[:0], len(row))
	for _, entry := range row {
		if r.values[entry.Probability].IsZero() {
			continue
		}
		at := 0
		if long {
			at = r.place(merged, entry.Target)
		}
		for at < len(merged) && merged[at].Target != entry.Target {
			at++
		}
		if at < len(merged) {
			merged[at].Probability = r.add(merged[at].Probability, entry.Probability)
		} else {
			merged = append(merged, entry)
		}
	}
	r.merged = merged
	return merged
}

// place returns where a target is in merged, or else records that it comes next.
func (r *rowMerger) place(merged []Entry, target State) int {
	for slot := int(uint64(target) * 0x9E3779B97F4A7C15 >> 33); ; slot++ {
		known := &r.places[slot&(len(r.places)-1)]
		if *known == 0 {
			*known = int32(len(merged) + 1)
			return len(merged)
		}
		if merged[*known-1].Target == target {
			return int(*known - 1)
		}
	}
}

func (r *rowMerger) add(p, q ProbabilityID) ProbabilityID {
	key := uint64(p)<<32 | uint64(q)
	sum, ok := r.sums[key]
	if !ok {
		sum = r.intern(r.values[p].Add(r.values[q]))
		r.sums[key] = sum
	}
	return sum
}
