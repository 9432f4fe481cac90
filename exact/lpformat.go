package exact

import (
	"bufio"
	"fmt"
	"io"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/brink/brink/rational"
)

// A name needs an underscore, as no keyword of the format and no number has one.
var safeName = regexp.MustCompile(`^[A-DF-Za-df-z][A-Za-z0-9]*_[A-Za-z0-9_]{0,60}$`)

// WriteLP writes the problem in the CPLEX LP format, under a comment.
//
// The format has no fractions, so each row is scaled until its numbers are finite decimals, and
// nothing is rounded. A bound that is not an integer becomes a row; if a cost is not, the
// objective is a variable defined by a row. A variable keeps a name such as "V_12", with an
// underscore after letters and digits, if it is the first to have it; any other is "x12".
func (p *Problem) WriteLP(w io.Writer, comment string) error {
	if err := p.validate(); err != nil {
		return err
	}
	out := lpWriter{Writer: bufio.NewWriter(w), names: p.safeNames()}
	for line := range strings.FieldsFuncSeq(comment, func(r rune) bool { return r == '\n' || r == '\r' }) {
		out.printf("\\ %s\n", line)
	}
	var costs []Term
	for j, v := range p.variables {
		costs = append(costs, Term{Variable(j), v.cost}) // zeros too, which declares every variable
	}
	objective := Variable(len(p.variables))
	indirect := len(costs) == 0 || slices.ContainsFunc(costs, func(t Term) bool { return !t.Coefficient.IsInt() })
	out.printf("Minimize\n obj:")
	if indirect {
		out.printf(" objective\nSubject To\n")
		out.row(append(costs, Term{objective, rational.Int(-1)}), Exactly(rational.Number{}))
	} else {
		out.terms(costs, rational.One())
		out.printf("\nSubject To\n")
	}
	for _, r := range p.rows {
		out.row(r.terms, r.Range)
	}
	out.bounds(p.variables)
	if indirect {
		out.printf(" objective free\n")
	}
	out.printf("End\n")
	return out.Flush()
}

// safeNames returns the names of the variables, and then that of the objective.
func (p *Problem) safeNames() (names []string) {
	taken := map[string]bool{}
	for j, v := range p.variables {
		name := v.name
		if taken[name] || !safeName.MatchString(name) {
			name = fmt.Sprintf("x%d", j)
		}
		names, taken[name] = append(names, name), true
	}
	return append(names, "objective")
}

type lpWriter struct {
	*bufio.Writer
	names []string
	rows  int
}

// printf leaves its error for Flush to return.
func (w *lpWriter) printf(format string, arguments ...any) {
	_, _ = fmt.Fprintf(w, format, arguments...)
}

func (w *lpWriter) terms(terms []Term, scale rational.Number) {
	const perLine = 6
	for i, term := range terms {
		if i > 0 && i%perLine == 0 {
			w.printf("\n   ")
		}
		sign := '+'
		if term.Coefficient.Sign() < 0 {
			sign = '-'
		}
		w.printf(" %c %s %s", sign, decimal(term.Coefficient.Abs().Mul(scale)), w.names[term.Variable])
	}
}

func (w *lpWriter) row(terms []Term, values Range) {
	if len(terms) == 0 {
		terms = []Term{{}} // 0 times the first variable
	}
	write := func(relation string, bound rational.Number) {
		scale := decimalScale(terms, bound)
		w.printf(" r%d:", w.rows)
		w.terms(terms, scale)
		w.printf(" %s %s\n", relation, decimal(bound.Mul(scale)))
		w.rows++
	}
	if values.single() {
		write("=", values.Lower)
		return
	}
	if values.HasLower {
		write(">=", values.Lower)
	}
	if values.HasUpper {
		write("<=", values.Upper)
	}
}

// bounds ends the rows with the ranges that have a fraction, and lists the other ranges.
func (w *lpWriter) bounds(variables []variable) {
	ranges := make([]Range, len(variables))
	for j, v := range variables {
		if v.Lower.IsInt() && v.Upper.IsInt() {
			ranges[j] = v.Range
		} else {
			w.row([]Term{{Variable(j), rational.One()}}, v.Range)
		}
	}
	if w.rows == 0 {
		w.row(nil, AtLeast(rational.Number{})) // readers want a row
	}
	w.printf("Bounds\n")
	for j, r := range ranges {
		switch {
		case r.HasLower && r.HasUpper:
			w.printf(" %v <= %s <= %v\n", r.Lower, w.names[j], r.Upper)
		case r.HasUpper:
			w.printf(" -inf <= %s <= %v\n", w.names[j], r.Upper)
		case !r.HasLower:
			w.printf(" %s free\n", w.names[j])
		case !r.Lower.IsZero():
			w.printf(" %v <= %s\n", r.Lower, w.names[j])
		}
	}
}

// decimalScale returns the common denominator of a row. A long one is divided by a power of ten,
// so that the scaled row stays within the range of a reader's floats.
func decimalScale(terms []Term, bound rational.Number) rational.Number {
	const maxDigits = 6
	common := bound.Rat().Denom()
	for _, term := range terms {
		denominator := term.Coefficient.Rat().Denom()
		common.Mul(common, denominator.Quo(denominator, new(big.Int).GCD(nil, nil, common, denominator)))
	}
	shift := 0
	if digits := len(common.String()); digits > maxDigits {
		shift = digits - 1
	}
	return rational.FromBig(common, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(shift)), nil))
}

// decimal writes out a number whose denominator divides a power of ten.
func decimal(x rational.Number) string {
	r := x.Rat()
	digits, _ := r.FloatPrec()
	return r.FloatString(digits)
}
