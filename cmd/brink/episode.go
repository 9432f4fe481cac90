package main

import (
	"fmt"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// noticeEpisode warns of a property that looks past the end of an episode, which the model does not know of.
func (j *job) noticeEpisode(query model.Query) {
	if j.episode > 0 && !decidedWithin(query, j.episode) {
		j.status.Notice(fmt.Sprintf("the environment has a time limit of %d steps, which the property ignores; "+
			"a deadline, as in F<=%[1]d or C<=%[1]d, takes it into account", j.episode))
	}
}

// decidedWithin reports whether the form of a query shows that no step after the given number counts.
func decidedWithin(query model.Query, steps int64) bool {
	if r := query.Reward; r != nil {
		return (r.Kind == model.Cumulative || r.Kind == model.Instantaneous) && r.Steps <= steps
	}
	return query.Formula != nil && looksWithin(query.Formula, rational.Int(steps))
}

func looksWithin(f *model.Formula, steps rational.Number) bool {
	left := steps
	if f.Operator == model.Next {
		left = steps.Sub(rational.One())
	} else if f.Operator >= model.Eventually {
		left = rational.Int(-1)
		for _, bound := range f.Bounds {
			if bound.Upper && bound.Rewards == nil {
				if left = steps.Sub(bound.Limit); bound.Strict {
					left = left.Add(rational.One())
				}
			}
		}
	}
	for _, operand := range f.Operands {
		if !looksWithin(operand, left) {
			return false
		}
	}
	return left.Sign() >= 0
}
