package monitor_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/monitor"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// lasso is a game with one run: its states in order, and from the last back to loop.
type lasso struct {
	*model.Game
	loop model.State
}

func (l lasso) after(s model.State) model.State {
	if int(s)+1 == l.NumStates() {
		return l.loop
	}
	return s + 1
}

// newLasso gives each step two rewards: halves that may be zero, and whole numbers that are not.
func newLasso(t *testing.T, random *rand.Rand, n int) lasso {
	t.Helper()
	b, loop := model.NewBuilder(), model.State(random.IntN(n))
	halves, positive, one := b.AddRewards("halves"), b.AddRewards("positive"), b.Probability(rational.One())
	for s := range model.State(n) {
		b.AddState(0)
		halves.SetState(rational.New(random.Int64N(2), 2))
		next := s + 1
		if int(next) == n {
			next = loop
		}
		require.NoError(t, b.AddMove(b.Action("", 0), []model.Entry{{Target: next, Probability: one}}))
		halves.SetMove(rational.New(random.Int64N(3), 2))
		positive.SetMove(rational.Int(2 + 2*random.Int64N(2)))
	}
	require.NoError(t, b.SetInitial([]model.Entry{{Probability: one}}))
	game, err := b.Build()
	require.NoError(t, err)
	return lasso{game, loop}
}

// holds is the textbook semantics, for the run from s.
func (l lasso) holds(f *model.Formula, s model.State) bool {
	operand := func(i int) func(model.State) bool {
		return func(s model.State) bool { return l.holds(f.Operands[i], s) }
	}
	a, b, always := operand(0), operand(1), func(model.State) bool { return true }
	switch f.Operator {
	case model.Atom:
		return f.States.Has(s)
	case model.Not:
		return !a(s)
	case model.And:
		return a(s) && b(s)
	case model.Or:
		return a(s) || b(s)
	case model.Next:
		return a(l.after(s))
	case model.Eventually:
		return l.until(always, a, f.Bounds, s)
	case model.Always:
		return !l.until(always, func(s model.State) bool { return !a(s) }, f.Bounds, s)
	case model.Until:
		return l.until(a, b, f.Bounds, s)
	case model.WeakUntil:
		return !l.until(func(s model.State) bool { return a(s) && !b(s) }, func(s model.State) bool { return !a(s) && !b(s) }, f.Bounds, s)
	default:
		return !l.until(func(s model.State) bool { return !a(s) }, func(s model.State) bool { return !b(s) }, f.Bounds, s)
	}
}

// until looks far enough: twelve rounds pass every limit that the run ever passes.
func (l lasso) until(before, goal func(model.State) bool, bounds []model.Bound, s model.State) bool {
	totals := make([]rational.Number, len(bounds))
	for range 12 * l.NumStates() {
		inside := true
		for i, bound := range bounds {
			order := totals[i].Cmp(bound.Limit)
			inside = inside && (order == 0 && !bound.Strict || order != 0 && order < 0 == bound.Upper)
			if bound.Rewards == nil {
				totals[i] = totals[i].Add(rational.One())
			} else {
				totals[i] = totals[i].Add(bound.Rewards.OfState(s)).Add(bound.Rewards.OfMove(model.Move(s)))
			}
		}
		if inside && goal(s) {
			return true
		}
		if !before(s) {
			return false
		}
		s = l.after(s)
	}
	return false
}

func randomFormula(random *rand.Rand, game *model.Game, depth int) *model.Formula {
	if depth == 0 || random.IntN(8) == 0 {
		bits := random.Uint32()
		return model.NewAtom(fmt.Sprint("a", bits%64), model.SetOf(game.NumStates(), func(s model.State) bool { return bits>>s&1 == 1 }))
	}
	op := model.Operator(1 + random.IntN(int(model.Release)))
	f := op.Of(randomFormula(random, game, depth-1))
	if op == model.And || op == model.Or || op >= model.Until {
		f.Operands = append(f.Operands, randomFormula(random, game, depth-1))
	}
	for op >= model.Eventually && len(f.Bounds) < 3 && random.IntN(2) == 0 {
		f = f.Within(model.Bound{
			Rewards: append(game.Rewards(), nil, nil)[random.IntN(4)], Limit: rational.New(random.Int64N(14)-1, 3),
			Upper: random.IntN(3) > 0, Strict: random.IntN(2) == 0,
		})
	}
	return f
}

func TestProgressionAgreesWithTheSemanticsOnLassos(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 2)), map[string]int{}
	for range 6000 {
		l := newLasso(t, random, 1+random.IntN(6))
		f := randomFormula(random, l.Game, 3)
		m, err := monitor.New(l.Game, f)
		if errors.Is(err, model.ErrUnsupported) {
			continue
		}
		require.NoError(t, err)
		want, s := l.holds(f, 0), model.State(0)
		run := []monitor.State{m.Start(0)}
		for ; len(run) < 300 && run[len(run)-1].Mode >= 0; s = l.after(s) {
			run = append(run, m.Next(run[len(run)-1], s, model.Move(s), l.after(s)))
		}
		require.NoError(t, m.Err())
		last := run[len(run)-1].Mode
		require.Equal(t, want, m.EndlessWins(last), "%v", f)
		endlessWins, uniform := m.Uniform()
		if last >= 0 && uniform {
			require.Equal(t, want, endlessWins, "%v", f)
		}
		seen[fmt.Sprint(want, last >= 0, uniform)]++
		requireFollows(t, m, l, run)
	}
	require.Len(t, seen, 8, "true and false, decided and endless, uniform and mixed")
}

func requireFollows(t *testing.T, m *monitor.Monitor, l lasso, run []monitor.State) {
	t.Helper()
	b, err := m.Follower(true)
	require.NoError(t, err)
	follower, s := b.Build(), model.State(0)
	memory := follower.Start(0)
	for _, q := range run[:min(len(run)-1, 40)] {
		want := m.Progress(q)
		if want.Ticks == model.AnyTime {
			want.Ticks = memory.Ticks
		}
		require.Equal(t, want, memory)
		memory, s = follower.After(memory, s, model.Move(s), l.after(s)), l.after(s)
	}
}

// letters returns a game whose state s has the atoms of the bits of s.
func letters(t *testing.T, bits int) (*model.Game, []*model.Formula) {
	t.Helper()
	game := newLasso(t, rand.New(rand.NewPCG(1, 1)), 1<<bits).Game
	var atoms []*model.Formula
	for bit := range bits {
		atoms = append(atoms, model.NewAtom(fmt.Sprintf(`"%c"`, 'a'+bit), model.SetOf(1<<bits, func(s model.State) bool { return s>>bit&1 == 1 })))
	}
	return game, atoms
}

// explore reads every word, and returns the number of modes.
func explore(game *model.Game, f *model.Formula) (int, error) {
	m, err := monitor.New(game, f)
	if err != nil {
		return 0, err
	}
	queue, seen := []monitor.State{m.Start(0)}, map[monitor.State]bool{}
	for ; len(queue) > 0 && m.Err() == nil; queue = queue[1:] {
		for s := range model.State(game.NumStates()) {
			if q := m.Next(queue[0], 0, 0, s); q.Mode >= 0 && !seen[q] {
				seen[q], queue = true, append(queue, q)
			}
		}
	}
	return m.NumModes(), m.Err()
}

func within(steps int64) model.Bound { return model.Bound{Limit: rational.Int(steps), Upper: true} }

func TestTheNormalFormKeepsMonitorsSmall(t *testing.T) {
	game, atoms := letters(t, 2)
	a, b := atoms[0], atoms[1]
	for want, f := range map[int]*model.Formula{
		1:   model.Eventually.Of(a).Within(within(5000), model.Bound{Limit: rational.Int(100)}),
		3:   model.And.Of(model.Eventually.Of(a).Within(within(70)), model.Eventually.Of(b).Within(within(90))),
		201: model.Always.Of(model.Or.Of(model.Not.Of(a), model.Eventually.Of(b).Within(within(200)))),
		51:  model.Eventually.Of(model.Always.Of(a).Within(within(50))),
	} {
		modes, err := explore(game, f)
		require.NoError(t, err)
		require.Equal(t, want, modes, "%v", f)
	}
}

func TestRefusalsSayWhatAndWhy(t *testing.T) {
	game, atoms := letters(t, 3)
	a, b := atoms[0], atoms[1]
	respond := func(bounds ...model.Bound) *model.Formula {
		return model.Always.Of(model.Or.Of(model.Not.Of(a), model.Eventually.Of(b).Within(bounds...)))
	}
	for _, c := range []struct {
		formula *model.Formula
		kind    error
		words   string
	}{
		{model.Always.Of(model.Eventually.Of(a)), model.ErrUnsupported, `kind G F (again and again): the inner part, F "a", has no upper bound`},
		{model.Not.Of(model.Always.Of(model.Eventually.Of(a))), model.ErrUnsupported, "kind G F"},
		{model.Until.Of(a, model.Always.Of(b)), model.ErrUnsupported, `F (G<=100 "a")`},
		{respond(model.Bound{Rewards: game.Rewards()[0], Limit: rational.One(), Upper: true}), model.ErrUnsupported, "some steps do not earn"},
		{model.Eventually.Of(a).Within(within(monitor.MaxSteps + 1)), model.ErrLimit, "at most 1000000 steps"},
		{respond(within(16), model.Bound{Limit: rational.Int(16)}), model.ErrLimit, "more than 20000 modes"},
	} {
		_, err := explore(game, c.formula)
		require.ErrorIs(t, err, c.kind, "%v", c.formula)
		require.ErrorContains(t, err, c.words)
	}
}
