package native

import (
	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/rounded"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// probability is a number of a game file. Each distinct text is parsed once.
type probability struct {
	rounded.Number
	text string
	id   model.ProbabilityID
}

// distribution reads into r.row.
func (r *gameReader) distribution(distribution value) {
	r.row, r.written = r.row[:0], r.written[:0]
	if distribution.Kind() == jsontree.String {
		r.outcome(distribution, r.builder.Probability(rational.One()))
	} else if distribution.Kind() != jsontree.Object {
		distribution.Failf("a distribution is a state's name or an object of probabilities, not %s", distribution.Kind())
	}
	for target, stated := range distribution.Members() {
		p, known := r.numbers[string(stated.Bytes())]
		if !known {
			number := readWritten(stated)
			p = probability{number, stated.Text(), r.builder.Probability(number.Value)}
			r.numbers[p.text] = p
		}
		r.outcome(target, p.id)
		r.written = append(r.written, p)
	}
	distribution.Check(source.CheckRow(len(r.written), func(i int) rational.Number { return r.written[i].Value }))
}

func (r *gameReader) outcome(target value, probability model.ProbabilityID) {
	s, known := r.index[string(target.Bytes())]
	if !known {
		const mostCompared = 10_000
		hint := suggest.Closest(target.Text(), r.names[:min(len(r.names), mostCompared)])
		target.Failf("unknown state %s%s", source.Quote(target.Text()), hint)
	}
	r.row = append(r.row, model.Entry{Target: s, Probability: probability})
}

// addRow hands r.row to the builder, and again with recovered fractions if it is refused.
func (r *gameReader) addRow(add func([]model.Entry) error) error {
	if err := add(r.row); err == nil || len(r.written) == 0 {
		return err
	}
	var key []byte
	numbers := make([]rounded.Number, len(r.written))
	for i, p := range r.written {
		key, numbers[i] = append(append(key, p.text...), ','), p.Number
	}
	ids, known := r.recovered[string(key)]
	if !known {
		values, err := r.recovery.Row(numbers)
		if err != nil {
			return err
		}
		for _, p := range values {
			ids = append(ids, r.builder.Probability(p))
		}
		r.recovered[string(key)] = ids
	}
	for i, id := range ids {
		r.row[i].Probability = id
	}
	return add(r.row)
}
