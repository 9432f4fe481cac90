package solve_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Waiting ties with trying in value, and never wins.
const retry = `
	s: wait s | try 1/3 G 1/3 p 1/3 s | d B
	p: back s | sink 1/2 B 1/2 s`

func violation(e arenatest.Example, disturbances arena.Role, change func(*rules.Payoff)) *solve.Game {
	payoff := rules.Reaching(arena.Controller, e.Having(arena.Won))
	if change != nil {
		change(&payoff)
	}
	return solve.New(e.Arena, e.Roles(disturbances), payoff)
}

func TestEveryPrecisionFindsTheValueAndAPolicyThatEnds(t *testing.T) {
	e, want := arenatest.Reach(t, retry), arenatest.Number("1/3") // v = (1/2 + v/2)/3 + v/3
	for _, base := range []int64{0, 1} {
		game := violation(e, arena.Off, func(p *rules.Payoff) { p.Base = base })
		for _, precision := range []ladder.Precision{ladder.Floats, {Method: ladder.Enclose}, {Bits: 256}, ladder.Fractions} {
			sol, err := game.Solve(t.Context(), solve.Plain(), precision, nil)
			require.NoError(t, err)
			assert.Equal(t, "s:try", e.Played(sol.Controller))
			assert.Equal(t, "p:sink", e.Played(sol.Attack()))
			bounds, err := sol.Enclosure(t.Context())
			require.NoError(t, err)
			assert.True(t, ladder.Near(bounds.Lower.Initial, want, 1e-11) && ladder.Near(bounds.Upper.Initial, want, 1e-11))
			switch order := [2]int{bounds.Lower.Initial.Cmp(want), bounds.Upper.Initial.Cmp(want)}; precision.Method {
			case ladder.Enclose:
				assert.Equal(t, [2]int{-1, 1}, order, "1/3 is no float")
			case ladder.Exact:
				assert.Equal(t, [2]int{0, 0}, order)
			}
		}
	}
}

func TestTheAdversaryPaysOnlyWhereThePriceIsWorthIt(t *testing.T) {
	e := arenatest.Reach(t, arenatest.Gusts)
	game := violation(e, arena.Adversary, func(p *rules.Payoff) { p.Charged = true })
	for price, want := range map[int64]string{1: "0 0", 3: "1/2 1", 5: "5/8 3/2"} {
		sol, err := game.Solve(t.Context(), solve.Terms{Price: rational.Int(price)}, ladder.Fractions, nil)
		require.NoError(t, err)
		point, err := sol.Initial()
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprint(point.Gain, point.Cost))
	}
}

func TestAStopIsTakenWhereItYieldsMore(t *testing.T) {
	e := arenatest.Reach(t, retry)
	stops := solve.NewStops(e.NumStates(), ladder.Fractions)
	stops.Offer(e.State("s"), linear.Int(0), linear.Value{})
	game := violation(e, arena.Off, func(p *rules.Payoff) { p.Base, p.CanStop, p.StopOwner = 0, stops.Offered, arena.Adversary })
	for offer, want := range map[string]string{"1/4": "1/3", "1/2": "1/2"} {
		stops.Offer(e.State("s"), linear.Of(arenatest.Number(offer)), linear.Value{})
		sol, err := game.Solve(t.Context(), solve.Terms{Price: rational.One(), Stops: stops}, ladder.Fractions, nil)
		require.NoError(t, err)
		assert.Equal(t, want, sol.Gain[e.State("s")].Number().String())
	}
}

// A fair walk that may also wait: from 1, it reaches n before 0 with probability 1/n. Sweeps are slow on it.
func TestSweepsEncloseALongWalk(t *testing.T) {
	const n = 300
	var text strings.Builder
	for i := 1; i < n; i++ {
		fmt.Fprintf(&text, "s%d: wait s%[1]d | step 1/2 s%d 1/2 s%d\n", i, i-1, i+1)
	}
	e := arenatest.Reach(t, strings.NewReplacer(" s0 ", " B ", fmt.Sprint(" s", n), " G").Replace(text.String()))
	sol, err := violation(e, arena.Off, nil).Value(t.Context(), ladder.Precision{Method: ladder.Enclose, Tolerance: 1e-12})
	require.NoError(t, err)
	bounds, err := sol.Enclosure(t.Context())
	require.NoError(t, err)
	want := rational.New(n-1, n)
	assert.Equal(t, [2]int{-1, 1}, [2]int{bounds.Lower.Initial.Cmp(want), bounds.Upper.Initial.Cmp(want)})
	assert.True(t, ladder.Near(bounds.Lower.Initial, bounds.Upper.Initial, 1e-6))
	assert.NotContains(t, e.Played(bounds.Upper.Moves), "wait")
}

// Lingering leaks too slowly for sweeps, and its random graph is too dense for elimination.
func TestASeedThatLingersDoesNotHideTheValue(t *testing.T) {
	const n = 2000
	var text strings.Builder
	chance := rand.New(rand.NewPCG(1, 2))
	for i := range n {
		fmt.Fprintf(&text, "s%d: linger 0.4999999 s%d 0.5 s%d 0.0000001 B | go 9/10 G 1/10 B | d B\n", i, (i+1)%n, (i+2+chance.IntN(n-3))%n)
	}
	e := arenatest.Reach(t, text.String())
	game := violation(e, arena.Adversary, func(p *rules.Payoff) { p.Charged = true })
	seed, err := game.Solve(t.Context(), solve.Plain(), ladder.Floats, nil)
	require.NoError(t, err)
	for s, outcome := range e.Outcome {
		if outcome == arena.Open {
			seed.Controller[s] = e.FirstMove[s]
			seed.Floats[s][0] -= 0.05
		}
	}
	sol, err := game.Solve(t.Context(), solve.Plain(), ladder.Precision{Tolerance: 1e-10}, seed)
	require.NoError(t, err)
	value, err := sol.Initial()
	require.NoError(t, err)
	assert.InDelta(t, 0.1, value.Gain.Float64(), 1e-9)
	assert.NotContains(t, e.Played(sol.Controller), "linger")
}

func TestMeanCostsAreExactOrBoundedInTheSidesFavour(t *testing.T) {
	e := arenatest.Reach(t, `
		s: go G | dShort s | dLong t
		t: on u
		u: on s`)
	ends, third := e.EndComponents(func(arena.Move) bool { return true }), arenatest.Number("1/3")
	rate := func(side arena.Role, precision ladder.Precision) rational.Number {
		means, err := solve.MeanCosts(t.Context(), e.Arena, ends, side, precision, &solve.MeanSeed{})
		require.NoError(t, err)
		return means.Rate[0]
	}
	assert.Equal(t, "1/3 1", fmt.Sprint(rate(arena.Adversary, ladder.Fractions), rate(arena.Controller, ladder.Fractions)))
	least := rate(arena.Adversary, ladder.Precision{Method: ladder.Enclose})
	assert.True(t, least.Cmp(third) < 0 && ladder.Near(least, third, 1e-12))
	assert.Positive(t, rate(arena.Controller, ladder.Precision{Method: ladder.Enclose}).Cmp(rational.One()))
}

// Runs are drawn to both ends of a corridor, and leave one end only once in 9^200 steps. The left end
// costs 1 in a step, and the right end 5/9, so the least mean cost needs moves that lead against the draught.
func TestMeanCostsAreProvedWhereRunsAreHeldInTwoPlaces(t *testing.T) {
	const length = 400
	text := "s0: go G | dStay 9/10 s0 1/10 s1 | d=9 s1\n"
	for i := 1; i < length-1; i++ {
		near, far := i-1, i+1
		if i >= length/2 {
			near, far = far, near
		}
		text += fmt.Sprintf("s%d: go G | dDrift 9/10 s%d 1/10 s%d | d=9 s%d\n", i, near, far, i+1)
	}
	text += fmt.Sprintf("s%d: go s%d", length-1, length-2)
	e := arenatest.Reach(t, text)
	ends := e.EndComponents(func(arena.Move) bool { return true })
	exact, err := solve.MeanCosts(t.Context(), e.Arena, ends, arena.Adversary, ladder.Fractions, &solve.MeanSeed{})
	require.NoError(t, err)
	// A cycle from the last state is free for one step, and then takes 1/(9/10 − 1/10) steps that cost 1.
	assert.InDelta(t, 5.0/9, exact.Rate[0].Float64(), 1e-12)
	seed := &solve.MeanSeed{}
	for _, tolerance := range []float64{1e-10, 1e-10, 0} {
		proved, err := solve.MeanCosts(t.Context(), e.Arena, ends, arena.Adversary, ladder.Precision{Method: ladder.Enclose, Tolerance: tolerance}, seed)
		require.NoError(t, err)
		assert.Negative(t, proved.Rate[0].Cmp(exact.Rate[0]))
		assert.True(t, ladder.Near(proved.Rate[0], exact.Rate[0], 1e-6), "%s at the tolerance %g", proved.Rate[0].Decimal(9), tolerance)
	}
}

// impatient is cancelled once it has been asked so many times. That bounds work, and not time.
type impatient struct {
	context.Context
	left *atomic.Int32
}

func (c impatient) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// A round of 300 steps costs 300, and 300 more on average by a rare event. A short walk misses that, and sees
// the rate 1 in place of 2. Sweeps do not settle either, since s leaks so slowly.
func TestSweepsForMeanCostsGiveUpWhereWalksMislead(t *testing.T) {
	const length = 300
	text := `
		s: go G | dLeak=5 49999999/50000000 s 1/50000000 c0 | dStay=3 s
		c0: go G | dOn=300 9999/10000 c1 1/10000 rare | dBack=99999 s
		rare: go G | d=3000000 c2`
	for i := 1; i < length; i++ {
		text += fmt.Sprintf("\nc%d: on c%d", i, (i+1)%length)
	}
	e := arenatest.Reach(t, text)
	ctx := impatient{context.Background(), &atomic.Int32{}}
	ctx.left.Store(100_000)
	ends := e.EndComponents(func(arena.Move) bool { return true })
	means, err := solve.MeanCosts(ctx, e.Arena, ends, arena.Adversary, ladder.Fractions, &solve.MeanSeed{})
	require.NoError(t, err)
	assert.Equal(t, "2", means.Rate[0].String())
}

// The random graph is too dense for elimination, and the loop between a and b leaks too slowly for sweeps.
func TestASlowLoopInALargeComponentIsSolvedByItself(t *testing.T) {
	const n = 3000
	var text strings.Builder
	chance := rand.New(rand.NewPCG(3, 4))
	text.WriteString("a: on b\nb: on 0.999999994 a 0.000000001 s0 0.000000001 B 0.000000004 G\n")
	for i := range n {
		fmt.Fprintf(&text, "s%d: on 0.25 s%d 0.25 s%d 0.4 G 0.1 B\n", i, (i+1)%n, (i+2+chance.IntN(n-3))%n)
	}
	e := arenatest.Reach(t, strings.Replace(text.String(), "s0: on 0.25 s1", "s0: on 0.125 a 0.125 s1", 1))
	ctx := impatient{context.Background(), &atomic.Int32{}}
	ctx.left.Store(500)
	sol, err := violation(e, arena.Off, nil).Solve(ctx, solve.Plain(), ladder.Precision{Tolerance: 1e-11}, nil)
	require.NoError(t, err)
	value, err := sol.Initial()
	require.NoError(t, err)
	assert.InDelta(t, 0.2, value.Gain.Float64(), 1e-9, "every state ends in G four times as often as in B")
}
