package rational_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/rational"
)

// anyRat favours the edges of a machine word, where the representation changes.
func anyRat(random *rand.Rand) *big.Rat {
	integer := func() *big.Int {
		bits := []uint{0, 3, 31, 32, 62, 63, 64, 130}[random.IntN(8)]
		n := new(big.Int).Lsh(big.NewInt(1), bits)
		n.Add(n, big.NewInt(random.Int64N(5)-2))
		return n.Mul(n, big.NewInt([]int64{1, 1, -1, -1, 6}[random.IntN(5)]))
	}
	for {
		if den := integer(); den.Sign() != 0 {
			return new(big.Rat).SetFrac(integer(), den)
		}
	}
}

func TestArithmeticAgreesWithBigRat(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		p, q := anyRat(random), anyRat(random)
		x, y := rational.FromRat(p), rational.FromRat(q)
		same := func(want *big.Rat, got rational.Number) {
			require.Equal(t, want.RatString(), got.String(), "%s and %s", x, y)
			require.True(t, got.Equal(rational.FromRat(want)), "%s has two forms", got)
		}
		same(new(big.Rat).Add(p, q), x.Add(y))
		same(new(big.Rat).Sub(p, q), x.Sub(y))
		same(new(big.Rat).Mul(p, q), x.Mul(y))
		if q.Sign() != 0 {
			same(new(big.Rat).Quo(p, q), x.Div(y))
		}
		same(new(big.Rat).SetInt(new(big.Int).Div(p.Num(), p.Denom())), x.Floor())
		same(p, x)
		require.Equal(t, p.Cmp(q), x.Cmp(y))
		nearest, _ := p.Float64()
		require.Equal(t, math.Float64bits(nearest), math.Float64bits(x.Float64()), "%s", x)
	}
}

func TestParseReadsTheTextExactly(t *testing.T) {
	for text, want := range map[string]string{
		"0.1": "1/10", "010/3": "10/3", "-2.50": "-5/2", "1e-3": "1/1000", "1.5E2": "150", "6/4": "3/2",
		"9223372036854775808": "9223372036854775808",
	} {
		got, err := rational.Parse(text)
		require.NoError(t, err)
		assert.Equal(t, want, got.String())
	}
	for text, cause := range map[string]string{
		"": "write it like", "0x10": "write it like", "NaN": "write it like", "1/0": "denominator is zero", "0,5": "decimal comma",
	} {
		_, err := rational.Parse(text)
		require.ErrorContains(t, err, cause, text)
	}
	for _, text := range []string{"1e999999999", strings.Repeat("7", rational.MaxDigits+1)} {
		_, err := rational.Parse(text)
		assert.ErrorIs(t, err, rational.ErrLimit)
	}
}

func TestDecimalCutsOffAndSaysSo(t *testing.T) {
	for text, want := range map[string]string{
		"2/3": "0.6666…", "1/8": "0.125", "-7/3": "-2.333…", "12": "12", "1000000/3": "333333.3…", "24691/2": "12345.5",
		"1/30000000": "3.333…e-8",
	} {
		x, err := rational.Parse(text)
		require.NoError(t, err)
		assert.Equal(t, want, x.Decimal(4))
	}
}

func TestSimplestHasTheLeastDenominator(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		low := rational.New(random.Int64N(400), 1+random.Int64N(100))
		high := low.Add(rational.New(random.Int64N(3), 1+random.Int64N(500)))
		for den := rational.One(); ; den = den.Add(rational.One()) {
			if want := low.Mul(den).Ceil().Div(den); want.Cmp(high) <= 0 {
				require.Equal(t, want.String(), rational.Simplest(low, high).String(), "from %s to %s", low, high)
				break
			}
		}
	}
}

func TestFloatsAreReadExactly(t *testing.T) {
	for _, f := range []float64{0, 1, -6, 0.1, -0.375, 0x1p-62, 0x1p-63, 0x1p62, 0x1p63, 1e300, -5e-324, math.MaxFloat64} {
		assert.True(t, rational.FromFloat(f).Equal(rational.FromRat(new(big.Rat).SetFloat64(f))), f)
	}
}
