package main

import (
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/cases"
)

// reportOf returns the file that explain writes under a name.
func reportOf(t *testing.T, name string, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	answerOf(t, slices.Concat([]string{"explain", "-o", path}, args)...)
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

var picture = regexp.MustCompile(`(?s)<svg.*?</svg>`)

// checkPage demands well-formed pictures with finite coordinates, and nothing that loads or runs.
func checkPage(t *testing.T, page string) {
	pictures := picture.FindAllString(page, -1)
	require.GreaterOrEqual(t, len(pictures), 2)
	for _, svg := range pictures {
		decoder := xml.NewDecoder(strings.NewReader(svg))
		for _, err := decoder.Token(); !errors.Is(err, io.EOF); _, err = decoder.Token() {
			require.NoError(t, err)
		}
	}
	require.NotRegexp(t, `NaN|Inf\b|%!|ZgotmplZ|<script|<link|<img|\b(src|href)="|url\(`, page)
}

func TestEveryWorkedCaseHasAReport(t *testing.T) {
	all := cases.Worked(t)
	t.Chdir(t.TempDir())
	for _, c := range all {
		t.Run(c.Name, func(t *testing.T) {
			require.NoError(t, os.WriteFile("game.json", c.GameFile, 0o600))
			require.NoError(t, os.WriteFile("strategy.json", c.StrategyFile, 0o600))
			question := []string{"game.json", "-s", "strategy.json", "-p", c.ObjectiveText}
			for _, flags := range []string{"", "--measure worst", "--measure expected", "--engine float"} {
				checkPage(t, reportOf(t, "report.html", slices.Concat(question, strings.Fields(flags))...))
			}
			data := answerOf(t, append([]string{"explain"}, question...)...)
			require.Equal(t, c.Eval.Worst.String(), pointAt(data, "worst"))
			require.Equal(t, c.Synth.Expected.String(), pointAt(data, "optimum.expected"))
		})
	}
}

func TestNamesStayText(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("<b>.json", []byte(`{"format": "brink-game/1", "initial": "<script>", "states": {
		"<script>": {"actions": {"<img>": "a\"];b\\N", "</svg>": "G"}, "vars": {"<link>": 0, "y": 0}},
		"a\"];b\\N": {"actions": {"on": "G"}, "disturbances": {"&lt;\u001b[2J": "B"}, "vars": {"<link>": 1, "y": 0}},
		"G": {"labels": ["goal"]}, "B": {}}}`), 0o600))
	question := []string{"<b>.json", "-p", `P>0.5 [F "goal"]`, "-s", "strategy.json"}
	require.NoError(t, os.WriteFile("strategy.json", []byte(`{"format": "brink-strategy/1", "choices": {"<script>": "<img>"}}`), 0o600))

	page := reportOf(t, "report.html", question...)
	checkPage(t, page)
	require.Contains(t, page, "&lt;script&gt;")
	require.Contains(t, page, "&amp;lt;")
	require.NotContains(t, page, "<b>.json")
	require.Contains(t, reportOf(t, "graph.dot", question...), `[label="a\"];b\\N"`)
	summary, _, err := execute(t, append([]string{"explain"}, question...)...)
	require.NoError(t, err)
	require.Contains(t, summary, "[2J")
	require.NotContains(t, summary, "\x1b")
}

func TestALargeModelIsSummarised(t *testing.T) {
	t.Chdir(cases.Root(t))
	page := reportOf(t, "report.html", "examples/drone.prism", "--const", "N=70,SKEW=0", "--disturb", "gust_*",
		"-s", "examples/along-the-fence.json", "-p", `P>0.1 [F "home"]`, "--engine", "float", "--no-compare")
	checkPage(t, page)
	require.Contains(t, page, "A cell that holds several states shows the most brittle one.")
	require.Less(t, len(page), 400_000)
}

// To draw the picture again, run explain on the README's job with -o docs/drone-map.svg.
func TestTheManualsMapIsCurrent(t *testing.T) {
	t.Chdir(cases.Root(t))
	shown, err := os.ReadFile("docs/drone-map.svg")
	require.NoError(t, err)
	cells := regexp.MustCompile(`<title>.*</title>`)
	drawn := reportOf(t, "map.svg", append([]string{"--no-compare"}, headline...)...)
	require.Len(t, cells.FindAllString(drawn, -1), 14*14)
	require.Equal(t, cells.FindAllString(drawn, -1), cells.FindAllString(string(shown), -1))
}
