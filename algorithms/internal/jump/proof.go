package jump

import (
	"math/big"
	"sort"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/rational"
)

// longestPeriod limits the cycles of budgets that a jump sees through.
const longestPeriod = 12

// provedLength returns for how many layers no other move is better than the policy's by more than 2η.
//
// A move's lag behind the policy is a linear function of the window, whose weights sum to at most 2
// in size. By Newton's formula, its value i periods on is Σ C(i,k)·Δᵏ over the orders k below the
// degree d, up to C(i,d) times the greatest Δᵈ on the way. M does not magnify a difference of windows,
// so that is at most twice the window's own Δᵈ now.
func (j *Jumper) provedLength() int64 {
	if j.powers == nil {
		return 0
	}
	windows := j.extend([]vector{j.window}, 4*longestPeriod)
	period := periodOf(windows)
	windows = j.extend(windows, (j.degree+1)*period+1)
	lags := j.lags(windows[:(j.degree+1)*period+1])
	var series []vector
	highest := new(big.Int)
	for phase := range period {
		sample := func(at func(layer int) *big.Int) (terms vector) {
			for i := range j.degree + 1 {
				terms = append(terms, at(phase+i*period))
			}
			return differences(terms)
		}
		for _, lag := range lags {
			if lag[phase].CmpAbs(j.eta) > 0 && lag[phase].Sign() < 0 {
				return int64(phase)
			}
			series = append(series, sample(func(layer int) *big.Int { return lag[layer] }))
		}
		for i := range j.window {
			if last := sample(func(layer int) *big.Int { return windows[layer][i] })[j.degree]; last.CmpAbs(highest) > 0 {
				highest.Abs(last)
			}
		}
	}
	bits := sort.Search(lengthBits, func(bits int) bool { return !j.staysAhead(series, highest, 1<<bits) })
	return max(1, int64(1)<<bits>>1) * int64(period)
}

func (j *Jumper) extend(windows []vector, count int) []vector {
	for len(windows) < count {
		windows = append(windows, j.apply(j.powers[0], windows[len(windows)-1]))
	}
	return windows
}

// periodOf guesses after how many layers the pattern of their increments repeats.
func periodOf(windows []vector) int {
	best, least, last := 0, new(big.Int), len(windows)-1
	for period := 1; period <= longestPeriod; period++ {
		bend := new(big.Int)
		for i := range windows[0] {
			second := differences(vector{windows[last-2*period][i], windows[last-period][i], windows[last][i]})[2]
			bend.Add(bend, second.Abs(second))
		}
		if period == 1 || new(big.Int).Lsh(bend, 2).Cmp(least) < 0 {
			best, least = period, bend
		}
	}
	return best
}

// lags returns, for each move that a side might prefer, by how much it is worse for that side than
// the policy, in each layer after the first window.
func (j *Jumper) lags(windows []vector) (lags []vector) {
	a, policy := j.arena, j.Runs[len(j.Runs)-1]
	for s := range arena.State(a.NumStates()) {
		for m, end := a.Moves(s); m < end && j.game.Live(s); m++ {
			if a.Enters(m, j.game.InfiniteStates()) || a.Free(m) && j.game.Roles[m] == arena.Off {
				continue
			}
			row := make(vector, len(j.window))
			j.addMove(row, m, rational.One())
			lag := make(vector, len(windows)-1)
			for i := range lag {
				read := windows[i]
				if a.Free(m) {
					read = windows[i+1]
				}
				lag[i] = j.apply(matrix{row}, read)[0]
				lag[i].Sub(windows[i+1][s], lag[i])
			}
			hers := j.game.Roles[m] == arena.Controller
			switch {
			case !hers || m == policy.Controller[s]:
				lags = append(lags, lag)
			case policy.Adversary[s] == rules.Pass:
				for _, x := range lag {
					x.Neg(x)
				}
				lags = append(lags, lag)
			}
		}
	}
	return lags
}

// staysAhead reports whether no lag falls below −2η within so many periods.
func (j *Jumper) staysAhead(series []vector, highest *big.Int, periods int64) bool {
	binomials, term := vector{big.NewInt(1)}, new(big.Int)
	for k := range int64(j.degree) {
		next := new(big.Int).Mul(binomials[k], big.NewInt(max(0, periods-k)))
		binomials = append(binomials, next.Quo(next, big.NewInt(k+1)))
	}
	if term.Mul(binomials[j.degree], highest).Lsh(term, 1).Cmp(j.eta) > 0 {
		return false
	}
	for _, lag := range series {
		least := new(big.Int).Add(lag[0], j.eta)
		for k := 1; k < j.degree; k++ {
			if lag[k].Sign() < 0 {
				least.Add(least, term.Mul(binomials[k], lag[k]))
			}
		}
		if least.Sign() < 0 {
			return false
		}
	}
	return true
}
