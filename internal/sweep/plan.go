// Package sweep asks one question at many points: for ranges of constants and of budgets, and for all the
// properties of a file. It plans the points, runs them in parallel, and lays out the results. What is
// asked at a point is the caller's business.
package sweep

import (
	"slices"
	"strings"

	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/rational"
)

// MaxPoints limits a sweep, in all its shards together.
const MaxPoints = 100_000

// Kind says what an axis varies, and so what neighbouring points can share.
type Kind uint8

// The kinds of axis.
const (
	ModelConstant    Kind = iota // each value needs a model of its own
	PropertyConstant             // its values share the model
	Property                     // so do these
	Budget                       // its values are solved together; it is the last axis
)

// Axis is one thing that varies.
type Axis struct {
	Kind   Kind
	Name   string
	Values []rational.Number // for all but the properties
	Names  []string          // for the properties
}

func (a Axis) size() int { return len(a.Values) + len(a.Names) }

func (a Axis) text(i int) string {
	if a.Kind == Property {
		return a.Names[i]
	}
	return report.Decimal(a.Values[i])
}

// point holds a place on each axis.
type point []int

// Plan is the points of one run, in the order of its output: the last axis varies fastest.
type Plan struct {
	axes   []Axis
	points []point
}

// NewPlan keeps every shards-th point, starting at the shard-th. Shard 0 is the last one, and 0 shards are one.
func NewPlan(axes []Axis, shard, shards int) (*Plan, error) {
	total := 1
	for _, a := range axes {
		if total *= a.size(); total > MaxPoints {
			return nil, errTooLarge
		}
	}
	plan := &Plan{axes: axes}
	for n := range total {
		if shards > 0 && (n+1)%shards != shard%shards {
			continue
		}
		at := make(point, len(axes))
		for i, a := range slices.Backward(axes) {
			at[i], n = n%a.size(), n/a.size()
		}
		plan.points = append(plan.points, at)
	}
	return plan, nil
}

// definitions returns NAME=VALUE for each axis of one of the kinds.
func (p *Plan) definitions(at point, kinds ...Kind) (list []string) {
	for i, a := range p.axes {
		if slices.Contains(kinds, a.Kind) {
			list = append(list, a.Name+"="+a.text(at[i]))
		}
	}
	return list
}

func (p *Plan) label(at point) string {
	return strings.Join(p.definitions(at, ModelConstant, PropertyConstant, Property, Budget), ", ")
}

// Batch is the points that differ in their budget alone.
type Batch struct {
	ModelConstants, PropertyConstants []string // as NAME=VALUE
	Property                          int      // its place on the axis; 0 without one
	Budgets                           []rational.Number
	Label                             string // says which batch this is

	first, size int // its points
}

func (b Batch) modelKey() string { return strings.Join(b.ModelConstants, ",") }

// Batches puts those of one model together, so that few models are in memory at a time.
func (p *Plan) Batches() []Batch {
	var batches []Batch
	firstUse := map[string]int{}
	for n, at := range p.points {
		b := Batch{
			ModelConstants: p.definitions(at, ModelConstant), PropertyConstants: p.definitions(at, PropertyConstant),
			Label: strings.Join(p.definitions(at, ModelConstant, PropertyConstant, Property), ", "), first: n,
		}
		if len(batches) == 0 || batches[len(batches)-1].Label != b.Label || p.axes[len(at)-1].Kind != Budget {
			batches = append(batches, b)
		}
		if _, seen := firstUse[b.modelKey()]; !seen {
			firstUse[b.modelKey()] = n
		}
		last := &batches[len(batches)-1]
		last.size++
		for i, a := range p.axes {
			switch a.Kind {
			case Property:
				last.Property = at[i]
			case Budget:
				last.Budgets = append(last.Budgets, a.Values[at[i]])
			}
		}
	}
	slices.SortStableFunc(batches, func(a, b Batch) int { return firstUse[a.modelKey()] - firstUse[b.modelKey()] })
	return batches
}
