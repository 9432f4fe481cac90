// Package jump skips long runs of layers in a small game.
//
// While both sides keep one policy, each layer is the same linear function M of the last few, and
// repeated squaring of M goes millions of layers ahead. It remains to prove that the policy stays
// optimal on the way, up to a tiny η in each step of a run (proof.go). A memoryless run that ends
// takes at most K steps on average, so the true next layer is then within a few Kη of the predicted
// one. Layers do not magnify an error, so these errors only add up.
package jump

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

const (
	errorBits  = 140 // all jumps together err by less than 2^-errorBits
	lengthBits = 40  // one jump has at most about 2^lengthBits layers
)

// Error bounds the distance between a window's values and those that truly follow from the first window.
func Error() rational.Number { return rational.PowerOfTwo(-errorBits) }

// Run is a policy that holds from a number of layers after the start, until the next run.
type Run struct {
	From                  int64
	Controller, Adversary []arena.Move
}

// Jumper moves a window of layers forward. A layer is one unit of budget, of which every cost is a multiple.
type Jumper struct {
	Layers int64 // so far
	Runs   []Run

	arena *arena.Arena
	game  *solve.Game // in which the adversary may stop wherever it can disturb
	unit  int64
	// window holds the values of the newest layer, then those of the one before, and so on as far as
	// a disturbance reaches, and last the number 1.
	window vector
	powers []matrix // M, M², M⁴, …; nil before the first policy

	fixed
	eta    *big.Int
	degree int
}

// New starts from the last layers, the newest first, as the game holds them. The same states must
// be infinite in all of them as in the game.
func New(a *arena.Arena, game *solve.Game, unit int64, layers [][]linear.Value) *Jumper {
	// Along a path that visits no state twice, a run ends with at least the product of these chances.
	stepBits := math.Log2(float64(a.NumStates())) + 1
	for s := range arena.State(a.NumStates()) {
		longest := 0
		for m, end := a.Moves(s); m < end; m++ {
			for b, end := a.Branches(m); b < end && a.Free(m) && !a.Probability(b).IsOne(); b++ {
				longest = max(longest, a.Probability(b).Inv().Ceil().BitLen())
			}
		}
		stepBits += float64(longest)
	}
	// The places are so many that all rounding, even in a difference of the highest order times its
	// binomial coefficient, is far below η.
	const allLayersBits, bitsPerDegree, spareBits = 70, 8, 64
	etaBits := errorBits + allLayersBits + int(stepBits)
	j := &Jumper{arena: a, game: game, unit: unit, degree: etaBits / bitsPerDegree}
	j.fixed = fixed(2*etaBits + j.degree*(lengthBits+2) + spareBits + earningBits(game))
	j.eta = new(big.Int).Lsh(big.NewInt(1), uint(j.fixed)-uint(etaBits))
	for _, value := range append(slices.Concat(layers...), linear.Int(1)) {
		j.window = append(j.window, j.of(value.Parts()))
	}
	return j
}

// earningBits returns the length of the greatest reward.
func earningBits(game *solve.Game) (bits int) {
	if game.Earnings != nil {
		for _, x := range game.Earnings.Table.Exact {
			bits = max(bits, x.Ceil().BitLen())
		}
	}
	return bits
}

// Work estimates the multiplications of words in one squaring.
func (j *Jumper) Work() float64 {
	return math.Pow(float64(len(j.window)), 3) * math.Pow(float64(j.fixed)/64, 2)
}

// Layer returns the values so many layers before the newest.
func (j *Jumper) Layer(age int) []linear.Value { return j.values(j.window, age) }

func (j *Jumper) values(window vector, age int) []linear.Value {
	n := j.arena.NumStates()
	values := make([]linear.Value, n)
	for s, x := range window[age*n : (age+1)*n] {
		values[s] = linear.Quotient(x, window[len(window)-1])
	}
	return values
}

// Forward goes on by at most so many layers, as long as the newest one holds, and while jumps are
// long enough to pay. Since layers only rise, none on the way fails to hold.
func (j *Jumper) Forward(ctx context.Context, most int64, holds func(newest []linear.Value) bool) error {
	const shortJump, mostShortJumps, mostJumps = 256, 64, 4000
	for jumps, short := 0, 0; jumps < mostJumps && short < mostShortJumps && j.Layers < most; jumps++ {
		length := j.provedLength()
		if length == 0 {
			if err := j.findPolicy(ctx); err != nil {
				return err
			}
			length = max(1, j.provedLength())
		}
		if length = min(length, most-j.Layers); j.advance(length, holds) < length {
			break
		}
		if short++; length >= shortJump {
			short = 0
		}
		if ctx.Err() != nil {
			break
		}
	}
	return context.Cause(ctx)
}

// advance goes as far as the layers hold, up to a length, and returns how far that is.
func (j *Jumper) advance(length int64, holds func([]linear.Value) bool) (gone int64) {
	for int64(1)<<len(j.powers) <= length {
		j.powers = append(j.powers, j.square(j.powers[len(j.powers)-1]))
	}
	for i, power := range slices.Backward(j.powers) {
		if gone+1<<i > length {
			continue
		}
		if next := j.apply(power, j.window); holds(j.values(next, 0)) {
			j.window, gone = next, gone+1<<i
		}
	}
	j.Layers += gone
	return gone
}

// findPolicy solves the next layer exactly, and makes M from its policy.
func (j *Jumper) findPolicy(ctx context.Context) error {
	n, one := j.arena.NumStates(), j.window[len(j.window)-1]
	stops := j.game.Exits(nil, solve.Below, ladder.Fractions, func(cost int32) *solve.Bound {
		return &solve.Bound{Exact: j.Layer(j.age(cost)), Infinite: j.game.InfiniteStates()}
	})
	sol, err := j.game.Solve(ctx, solve.Terms{Price: rational.One(), Stops: stops}, ladder.Fractions, nil)
	if err != nil {
		return err
	}
	// The policy's values are affine in the stops: what it gains if all are 0, plus each stop times
	// the chance of ending there.
	withStop := func(paying arena.State) ([]linear.Value, error) {
		for s := range arena.State(n) {
			if stops.Offered[s] {
				stops.Offer(s, linear.Value{}, linear.Value{})
			}
		}
		if paying >= 0 {
			stops.Offer(paying, linear.Int(1), linear.Value{})
		}
		yields, err := j.game.Evaluate(ctx, sol.Terms, ladder.Fractions, sol.Policy)
		return yields.Gain, err
	}
	constant, err := withStop(-1)
	if err != nil {
		return err
	}
	m := make(matrix, len(j.window))
	for i := range m {
		switch m[i] = make(vector, len(m)); {
		case i < n:
			m[i][len(m)-1] = j.of(constant[i].Parts())
		case i < len(m)-1:
			m[i][i-n] = one
		default:
			m[i][i] = one
		}
	}
	for s, option := range sol.Adversary {
		if option != rules.Stop || !j.game.Live(arena.State(s)) {
			continue
		}
		gains, err := withStop(arena.State(s))
		if err != nil {
			return err
		}
		for from, gain := range gains {
			j.addMove(m[from], stops.Moves[s], gain.Number().Sub(constant[from].Number()))
		}
	}
	j.powers, j.Runs = []matrix{m}, append(j.Runs, Run{j.Layers + 1, sol.Defence(), sol.Attack()})
	return nil
}

// age returns the layer of the window that the next one reads after a disturbance.
func (j *Jumper) age(cost int32) int { return int(int64(cost)/j.unit) - 1 }

// addMove adds to a row what a move yields, times a factor. A free move reads the newest layer.
func (j *Jumper) addMove(row vector, m arena.Move, factor rational.Number) {
	a, first := j.arena, 0
	add := func(column int, x rational.Number) {
		if x = x.Mul(factor); !x.IsZero() {
			addTo(&row[column], j.of(linear.Of(x).Parts()))
		}
	}
	if !a.Free(m) {
		first = j.age(a.Cost[m]) * a.NumStates()
	}
	for b, end := a.Branches(m); b < end; b++ {
		add(first+int(a.Target[b]), a.Probability(b))
	}
	if earnings := j.game.Earnings; earnings != nil {
		add(len(row)-1, earnings.Table.Exact[earnings.Of[m]])
	}
}
