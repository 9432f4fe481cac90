package rounded_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/internal/rounded"
	"github.com/brink/brink/rational"
)

func TestRow(t *testing.T) {
	for text, want := range map[string]string{
		"0.333333 0.333333 0.333333":      "[1/3 1/3 1/3]",
		"0.33333 0.33333 0.33333":         "[1/3 1/3 1/3]",
		"0.333333 0.666667":               "[333333/1000000 666667/1000000]",
		"0.666666 1/3 0.0":                "[2/3 1/3 0]",
		"0.166667 0.333333 0.4999999":     "[1/6 1/3 1/2]",
		"0.3 0.699999":                    "[3/10 7/10]",
		"0.1 0.30000000000000004 0.6":     "[1/10 3/10 3/5]",
		"2e-05 0.3 0.6999799999999999":    "[1/50000 3/10 34999/50000]",
		"0.3333 0.3333 0.3333":            "sum to 9999/10000, not 1",
		"333333/1000000 2/3":              "sum to 0.99999966666666666666…, not 1",
		"0.3 0.7 0.000001":                "no simple fractions",
		"1 1e-12":                         "no simple fractions",
		"0.271828 0.314159 0.414011":      "no simple fractions",
		"0.333333 0.333333 -0.1 0.433333": "-1/10 is negative",
	} {
		var written, computed []rounded.Number
		for word := range strings.FieldsSeq(text) {
			x, err := rational.Parse(word)
			require.NoError(t, err)
			written, computed = append(written, rounded.Written(word, x)), append(computed, rounded.Computed(x))
		}
		var recovery rounded.Recovery
		values, err := recovery.Row(written)
		if want[0] != '[' {
			assert.ErrorContains(t, err, want, text)
			continue
		}
		assert.Equal(t, want, fmt.Sprint(values), text)
		values, _ = recovery.Row(computed)
		assert.Equal(t, want, fmt.Sprint(values), text)

		noticed := false
		recovery.Report("f", func(string) { noticed = true })
		_, err = (&rounded.Recovery{Off: true}).Row(written)
		assert.Equal(t, noticed, err != nil, "a row gets a notice just if it needs recovery: %s", text)
	}
}
