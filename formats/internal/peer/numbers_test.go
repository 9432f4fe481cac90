package peer

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/rational"
)

func TestRandomDistributionsSurviveRounding(t *testing.T) {
	printed := func(digits int) func(float64) (Number, error) {
		return func(f float64) (Number, error) {
			return new(Recovery).Decimal(strconv.AppendFloat(nil, f, 'g', digits, 64))
		}
	}
	for name, c := range map[string]struct {
		round        func(float64) (Number, error)
		largestScale int64
	}{"double": {Double, 100_000}, "PRISM": {printed(16), 100_000}, "shortest": {printed(-1), 100_000}, "Storm": {printed(10), 1000}} {
		random := rand.New(rand.NewPCG(1, 2))
		for range 1000 {
			scale := 3 + random.Int64N(c.largestScale)
			a := 1 + random.Int64N(scale-2)
			b := 1 + random.Int64N(scale-a-1)
			want := []rational.Number{rational.New(a, scale), rational.New(b, scale), rational.New(scale-a-b, scale)}
			row, long := make([]Number, len(want)), false
			for i, p := range want {
				var err error
				row[i], err = c.round(p.Float64())
				require.NoError(t, err)
				long = long || !row[i].margin.IsZero()
			}
			if !long {
				continue // short decimals mean what they say
			}
			got, err := new(Recovery).Row(row)
			require.NoError(t, err, "%s %v", name, want)
			for i := range want {
				require.Equal(t, want[i].String(), got[i].String(), "%s %v", name, want)
			}
		}
	}
}

func TestFormatIsReadBackExactly(t *testing.T) {
	for _, text := range []string{"1", "1/3", "0.97", "1e-9", "123456789/1000000000", "1234567891/10000000000", "1/1024", "1/1048576"} {
		p, err := rational.Parse(text)
		require.NoError(t, err)
		n, err := new(Recovery).Decimal([]byte(Format(p)))
		require.NoError(t, err)
		require.True(t, n.written.Equal(p) && !n.isRounded(), text)
	}
}

// BenchmarkRecovery reads rows such as 1/k, 1-1/k, in which no number repeats.
func BenchmarkRecovery(b *testing.B) {
	var r Recovery
	for k := 0; b.Loop(); k++ {
		p, row := 1/float64(3+k%50_000), make([]Number, 2)
		for i, f := range []float64{p, 1 - p} {
			row[i], _ = r.Decimal(strconv.AppendFloat(nil, f, 'g', 16, 64))
		}
		_, err := r.Row(row)
		require.NoError(b, err)
	}
}
