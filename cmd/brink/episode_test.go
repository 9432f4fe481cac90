package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNoticeOfAPropertyThatOutlastsTheEpisode(t *testing.T) {
	for query, outlasts := range map[string]bool{
		`Pmax=? [F x=1]`: true, `Pmax=? [F<=5 x=1]`: false, `Pmax=? [F<=6 x=1]`: true, `Pmax=? [F<6 x=1]`: false,
		`Pmax=? [F>=2 x=1]`: true, `Pmax=? [G[2,5] x=1]`: false, `Pmax=? [X (F<=5 x=1)]`: true,
		`Pmax=? [F<=2 (x=1 & (F<=3 y=1))]`: false, `Pmax=? [F<=3 (x=1 & (F<=3 y=1))]`: true,
	} {
		_, notices, err := execute(t, "prob", "../../examples/drone.prism", "--const", "N=3,SKEW=0", "-p", query, "--episode", "5")
		require.NoError(t, err, query)
		require.Equal(t, outlasts, strings.Contains(notices, "time limit of 5 steps"), query)
	}
}
