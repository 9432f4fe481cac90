package gate

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

func TestRequirements(t *testing.T) {
	points := []model.BreakingPoint{
		{Value: rational.Int(2)},
		{Value: rational.Int(3)},
		{Regime: model.Omega},
		{Regime: model.Omega, Value: rational.New(1, 10)},
		{Regime: model.Unbreakable},
	}
	for text, want := range map[string]string{ // one letter for each point: yes or no
		"worst>=3":                    "nyyyy",
		"worst > 3":                   "nnyyy",
		"worst.transient=3":           "nynnn",
		"worst!=3":                    "ynyyy",
		"expected<5/2":                "ynnnn",
		"expected<=omega":             "yyyyn",
		"worst>=omega":                "nnyyy",
		"worst==omega":                "nnyyn",
		"worst>omega":                 "nnnny",
		"worst>=unbreakable":          "nnnny",
		"worst.frequency>0":           "nnnyy",
		"expected.frequency>=0.1":     "nnnyy",
		"expected.frequency>0.1":      "nnnny",
		"worst.frequency=0":           "yyynn",
		"worst.frequency<unbreakable": "yyyyn",
	} {
		r, err := parse(text)
		require.NoError(t, err, text)
		for i, p := range points {
			holds, fails := r.outcomes(report.Exactly(r.subject, p))
			require.Equal(t, []bool{want[i] == 'y', want[i] == 'n'}, []bool{holds, fails}, "%s of %s", text, p)
		}
	}
	for _, text := range []string{"", "worst", "worst>=", "best>=3", "worst=>3", "worst>=3,5", "worst>=x", "worst.frequency>=omega"} {
		_, err := parse(text)
		require.Error(t, err, text)
	}
}

func TestBoundsDecideOnlyWhatHoldsAllAlongThem(t *testing.T) {
	figures := []report.Figure{report.Exactly("expected", model.BreakingPoint{}).Between(rational.Int(2), rational.Int(3))}
	for text, want := range map[string]string{
		"expected>=2": "", "expected<=3": "", "expected!=4": "", "expected<omega": "", "expected.frequency=0": "",
		"expected>2": "is not proved", "expected=5/2": "is not proved", "expected!=3": "is not proved",
		"expected>3": "fails", "expected=1": "fails", "worst>=0": "claims nothing",
	} {
		list, err := Parse([]string{text}, Under(model.Both))
		require.NoError(t, err)
		_, open := Settled(list, figures)
		require.Equal(t, want != "" && want != "fails", open, text)
		if err = Check(list, figures, report.Wording{}); want == "" {
			require.NoError(t, err, text)
		} else {
			require.ErrorContains(t, err, want, text)
		}
	}
}
