package model

import (
	"fmt"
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
	var places map[State]int
	if len(row) > longestScan {
		places = make(map[State]int, len(row))
	}
	r.merged = r.merged[:0]
	for _, entry := range row {
		if r.values[entry.Probability].IsZero() {
			continue
		}
		var at int
		if places != nil {
			at = places[entry.Target] - 1
		} else {
			at = slices.IndexFunc(r.merged, func(e Entry) bool { return e.Target == entry.Target })
		}
		if at >= 0 {
			r.merged[at].Probability = r.add(r.merged[at].Probability, entry.Probability)
		} else if r.merged = append(r.merged, entry); places != nil {
			places[entry.Target] = len(r.merged)
		}
	}
	return r.merged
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
