// Package proofs holds the certificate format and its checker.
//
// A certificate proves an answer from both sides: a guard shows that nothing cheaper breaks a
// strategy, and an attack that the claimed price breaks every strategy in question. [Check] tests
// their inequalities against the model, row by row, and exactly. It solves nothing and imports no
// solver. docs/certificates.md specifies the format, and proves each rule under the name that a
// [Rejection] gives it.
//
// To review the checker, read payoff.go and build.go (what the rules range over), vector.go (the
// rules for one vector), internal/arith (their arithmetic), layers.go (budgets), short.go (ties), and
// claim.go, price.go and value.go (what each claim needs).
package proofs

// The versions of the specification. A certificate is written in the first that can express it.
const (
	Format  = "brink-certificate/1" // exact answers about reaching or avoiding a set
	Format2 = "brink-certificate/2" // also bounds, formulas, rewards, budgets and clocks
)

// Task is the kind of question that a certificate answers.
type Task string

// The tasks.
const (
	Eval  Task = "eval"  // the breaking points of one strategy
	Synth Task = "synth" // the greatest breaking points of any strategy
	Prob  Task = "prob"  // the probability or reward that is guaranteed within a budget, by default 0
)

// Certificate is a claim and its proof. Nothing in it is trusted. Here and in its parts, a field
// with the tag since:"2" needs [Format2].
type Certificate struct {
	Format  string  `json:"format"`
	Task    Task    `json:"task"`
	Setting Setting `json:"setting"`
	Claim   Claim   `json:"claim"`
	// Strategy is the one evaluated. If it is nil, that of Eval is silent everywhere, and Prob is about
	// the best one. The guards hold the best strategies.
	Strategy *Strategy `json:"strategy,omitempty"`

	// States names the state of each node. Every vector has one entry for each node.
	States []string `json:"states"`
	// Memory holds the strategy's mode and the cost spent in each node; all are zero if it is empty.
	Memory [][2]int64 `json:"memory,omitempty"`
	// Moves lists the names that policies refer to: "a:" and an action, or "d:" and a disturbance.
	Moves []string `json:"moves,omitempty"`

	Worst    *Proof `json:"worst,omitempty"`
	Expected *Proof `json:"expected,omitempty"`
	Value    *Proof `json:"value,omitempty"`
}

// Setting says how to read the model, and what is asked of it, as on the command line.
type Setting struct {
	Property   string   `json:"property"`
	Constants  []string `json:"constants,omitempty"`
	Players    []string `json:"players,omitempty"`
	Disturb    []string `json:"disturb,omitempty"`
	Tremble    bool     `json:"tremble,omitempty"`
	Initial    string   `json:"initial,omitempty"`
	NoRecovery bool     `json:"no_recovery,omitempty"`
	// Budget limits the adversary of Prob: on every run, or in the mean if Measure is "expected" and not
	// "worst" or empty. Unlike the rest of the setting, [Check] reads these two itself.
	Budget  *Fraction `json:"budget,omitempty" since:"2"`
	Measure string    `json:"measure,omitempty" since:"2"`
}

// Claim is an answer, in the shape that the command line prints.
type Claim struct {
	Worst    *Point    `json:"worst,omitempty"`
	Expected *Point    `json:"expected,omitempty"`
	Value    *Fraction `json:"value,omitempty"`
	Bounds             // around Value
	// Infinite takes the place of Value, and is written as the value "infinity".
	Infinite bool `json:"-"`
}

// Bounds are both nil, or are all that is claimed of the number beside them, which lies between them.
type Bounds struct {
	Lower *Fraction `json:"lower,omitempty" since:"2"`
	Upper *Fraction `json:"upper,omitempty" since:"2"`
}

// Point is a breaking point. Only an expected one says whether it is attained, and with a reward it may leave that open.
type Point struct {
	Transient string `json:"transient"`
	Frequency string `json:"frequency"`
	Attained  *bool  `json:"attained,omitempty"`
	Bounds           // around the transient or, if that is omega, the frequency
}

// Proof holds both halves for one claimed number. The claim decides which of their parts are read.
type Proof struct {
	Guard  Half `json:"guard,omitzero"`
	Attack Half `json:"attack,omitzero"`
}

// Half bounds the adversary's payoff: a guard from above, an attack from below.
type Half struct {
	// Layers serve a bound on the budget. They start from 0 and ascend.
	Layers []Layer `json:"layers,omitempty"`
	// Policy and Witness serve every other guard, and the attack on a worst-case frequency.
	Policy  Policy   `json:"policy,omitempty"`
	Witness *Witness `json:"witness,omitempty"`
	// Multiplier is the gain in the guard of an expected price. In the attack on a worst-case frequency,
	// it is what a unit of reward takes off the cost.
	Multiplier Fraction `json:"multiplier,omitzero"`
	// Short is positive in the nodes where no finite budget attains the guard's witness.
	Short []int32 `json:"short,omitempty"`
	// Cover is the attack on an expected price. Its pieces start from 0 and ascend.
	Cover []Piece `json:"cover,omitempty"`
}

// Policy gives one side's move in each node: a place in [Certificate.Moves] counted from 1, or 0 to
// leave all free moves in play. An empty policy is 0 everywhere.
type Policy []int32

// Witness is a vector of payoffs, with what it takes to bound the payoff of endless runs.
// Levels and Bias are zero everywhere if they are empty.
type Witness struct {
	Values Vector  `json:"values"`
	Levels []int32 `json:"levels,omitempty"`
	Bias   Vector  `json:"bias,omitzero"`
}

// Vector holds one number for each node, in one of two forms. Both stand for exact numbers.
type Vector struct {
	Exact []Fraction `json:"exact,omitempty"`
	// Binary64 holds IEEE 754 doubles, eight little-endian bytes each. Offset is added to each of them,
	// so that they can be as fine near 1 as they are near 0. In [Format2] it is first multiplied by the gain.
	Binary64 []byte `json:"binary64,omitempty"`
	Offset   int64  `json:"offset,omitempty"`
	// Infinite lists the nodes whose entry is instead what an endless run pays: +∞ if Player 1 wants
	// a reward low, and −∞ if high.
	Infinite []int32 `json:"infinite,omitempty" since:"2"`
}

// Layer holds while the adversary has at least Budget left, and less than the next layer's.
type Layer struct {
	Budget int64  `json:"budget"`
	Policy Policy `json:"policy,omitempty"`
	Witness
}

// Piece is one adversary, which answers for the multipliers from From up to the next piece's.
type Piece struct {
	From   Fraction `json:"from"`
	Policy Policy   `json:"policy,omitempty"`
	// Left and Right bound its payoff at those two ends. The last piece has no right end, and its
	// Right bounds the probability of violation.
	Left  Witness `json:"left"`
	Right Witness `json:"right"`
}
