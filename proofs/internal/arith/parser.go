package arith

import (
	"bytes"
	"math/big"
	"slices"

	"github.com/brink/brink/proofs/internal/parallel"
)

// Parser reads long lists of quotients, which is most of the work in an exact certificate. It reads each
// denominator once, and leaves the numerators to [Parser.Finish].
type Parser struct {
	denominators map[string]*big.Int
	numerators   []pending
}

type pending struct {
	into   *big.Int
	digits []byte
}

// NewParser starts on a file.
func NewParser() *Parser { return &Parser{denominators: map[string]*big.Int{}} }

// Parse takes a text such as "3" or "-2/6", and reports whether it has that form. It retains the text.
func (p *Parser) Parse(text []byte, target *Quotient) bool {
	top, bottom, divided := bytes.Cut(text, []byte("/"))
	den := One.den
	if divided {
		if den = p.denominators[string(bottom)]; den == nil && isDigits(bottom) {
			den, _ = new(big.Int).SetString(string(bottom), 10)
			p.denominators[string(bottom)] = den
		}
	}
	if den == nil || den.Sign() == 0 || !isDigits(bytes.TrimPrefix(top, []byte("-"))) {
		return false
	}
	*target = Quotient{new(big.Int), den}
	p.numerators = append(p.numerators, pending{target.num, top})
	return true
}

// Finish gives the quotients their values, on all cores.
func (p *Parser) Finish() {
	_ = parallel.Ranges(len(p.numerators), 256, func(from, to int) error {
		for _, n := range p.numerators[from:to] {
			n.into.SetString(string(n.digits), 10)
		}
		return nil
	})
}

func isDigits(text []byte) bool {
	return len(text) > 0 && !slices.ContainsFunc(text, func(c byte) bool { return c < '0' || c > '9' })
}
