package prism

import (
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// weights interns probabilities in a builder, and multiplies them by their IDs.
type weights struct {
	builder  *model.Builder
	numbers  map[model.ProbabilityID]rational.Number
	products map[uint64]model.ProbabilityID
	one      model.ProbabilityID
}

func newWeights(builder *model.Builder) weights {
	w := weights{builder: builder, numbers: map[model.ProbabilityID]rational.Number{}, products: map[uint64]model.ProbabilityID{}}
	w.one = w.probability(rational.One())
	return w
}

// impossible stands for the probability zero, which a game's table does not hold.
const impossible model.ProbabilityID = -1

func (w *weights) probability(p rational.Number) model.ProbabilityID {
	if p.IsZero() {
		return impossible
	}
	id := w.builder.Probability(p)
	w.numbers[id] = p
	return id
}

func (w *weights) product(p, q model.ProbabilityID) model.ProbabilityID {
	if p == w.one {
		return q
	}
	key := uint64(p)<<32 | uint64(q)
	id, ok := w.products[key]
	if !ok {
		id = w.probability(w.numbers[p].Mul(w.numbers[q]))
		w.products[key] = id
	}
	return id
}
