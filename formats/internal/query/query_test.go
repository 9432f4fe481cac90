package query

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

var here = expr.Position{Source: &expr.Source{Name: "test"}, Line: 1, Column: 1}

func label(name string) *expr.Node {
	return &expr.Node{Op: expr.OpLabel, At: here, Name: name, Text: name}
}

func eventually(args ...*expr.Node) *expr.Node {
	return &expr.Node{Op: expr.OpPath, At: here, Name: "F", Args: args}
}

// fork has a state 0 that may stay or go to "near". Nothing leads to "far".
func fork(t *testing.T) *Scope {
	t.Helper()
	b := model.NewBuilder()
	one := b.Probability(rational.One())
	b.AddState(0)
	require.NoError(t, b.AddMove(b.Action("stay", 0), []model.Entry{{Target: 0, Probability: one}}))
	require.NoError(t, b.AddMove(b.Action("go", 0), []model.Entry{{Target: 1, Probability: one}}))
	for _, name := range []string{"near", "far"} {
		added := b.AddState(0)
		b.SetLabel(name, model.SetOf(3, func(s model.State) bool { return s == added }))
	}
	require.NoError(t, b.SetInitial([]model.Entry{{Target: 0, Probability: one}}))
	game, err := b.Build()
	require.NoError(t, err)
	return NewScope(game)
}

func TestOnlyAnUnboundedPathIsPlain(t *testing.T) {
	s := fork(t)
	p := &Property{Operator: "P", Form: "<", Bound: expr.Number(here, "0.25"), Operand: eventually(label("near"))}
	o := s.Objective(p)
	assert.True(t, o.Plain() && o.Strict && o.Path.Lost.Has(1) && o.Path.EndlessWins)
	p.Operand = eventually(label("near"), &expr.Node{Op: OpBound, Name: "<=", Args: []*expr.Node{expr.Number(here, "7")}})
	o = s.Objective(p)
	assert.Equal(t, "!(F<=7 near) 3/4", o.Formula.String()+" "+o.Bound.String())
}

func TestALabelThatNoReachableStateHasGetsANotice(t *testing.T) {
	s := fork(t)
	var notices []string
	s.Notice = func(line string) { notices = append(notices, line) }
	set := s.States(&expr.Node{Op: expr.OpOr, At: here, Args: []*expr.Node{label("near"), label("far"), label("init"), label("far")}})
	assert.Equal(t, 3, set.Len())
	assert.Equal(t, []string{`no reachable state has the label "far"`}, notices)
}

func TestAStrategyLeavesNoChoice(t *testing.T) {
	s, p := fork(t), &Property{At: here, Operator: "T", Form: "=", Operand: label("near")}
	require.ErrorContains(t, source.Catch(func() { s.Query(p, false) }), "write Tmax=? or Tmin=?")
	assert.True(t, s.Query(p, true).Reward.Goal.Has(1))
}
