package prism_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
)

func TestMovesOfTheInitialState(t *testing.T) {
	const coins = `module a x : [0..2]; [go] x=0 -> 1/2:(x'=1) + 1/2:(x'=2); [left] x=0 -> (x'=1); endmodule
		module b y : [0..1]; [go] y=0 -> 1/3:(y'=1) + 2/3:true; [right] y=0 -> (y'=1); endmodule `
	const (
		both   = "1/3 x=1,y=0 + 1/3 x=2,y=0 + 1/6 x=1,y=1 + 1/6 x=2,y=1"
		aAlone = "1/2 x=1,y=0 + 1/2 x=2,y=0"
		bAlone = "1/3 x=0,y=1 + 2/3 x=0,y=0"
		left   = "left: 1 x=1,y=0"
		right  = "right: 1 x=0,y=1"
	)
	for name, c := range map[string]struct {
		text  string
		moves []string
	}{
		"synchronisation multiplies": {coins, []string{"go: " + both, left, right}},
		"interleaving":               {coins + "system a ||| b endsystem", []string{"go: " + aAlone, left, "go: " + bAlone, right}},
		"a listed action that one side lacks is blocked": {
			coins + "system a |[go,left]| b endsystem", []string{"go: " + both, right}},
		"hiding before composing": {coins + "system a/{go} || b endsystem", []string{": " + aAlone, left, "go: " + bAlone, right}},
		"hiding after composing":  {coins + "system (a || b)/{go} endsystem", []string{": " + both, left, right}},
		"renaming an action": {
			coins + "system a{left<-right} || b endsystem", []string{"go: " + both, "right: 1 x=1,y=1"}},
		"named systems": {
			coins + `system "main" "one" || b endsystem system "one" a{go<-left, left<-go} endsystem`,
			[]string{"left: " + aAlone, "go: 1/3 x=1,y=1 + 2/3 x=1,y=0", right}},
		"a module blocks an action that it cannot take": {
			`module a x : bool; [go] true -> (x'=true); [] true -> true; endmodule module b [go] false -> true; endmodule`,
			[]string{": 1 x=false"}},
		"the first module varies fastest": {
			`module a x : [0..2]; [go] x=0 -> (x'=1); [go] x=0 -> (x'=2); endmodule module b = a [x=y] endmodule`,
			[]string{"go: 1 x=1,y=1", "go: 1 x=2,y=1", "go: 1 x=1,y=2", "go: 1 x=2,y=2"}},
		"updates read the old state": {
			`module m x : [0..3] init 1; y : [0..3] init 2; [] true -> (x'=y) & (y'=x); endmodule`, []string{": 1 x=2,y=1"}},
		"equal targets add up, and an impossible update is not made": {
			`module m x : [0..1]; [] x=0 -> 1/4:(x'=1) + 3/4:(x'=x+1) + x:(x'=5); endmodule`, []string{": 1 x=1"}},
		"a chain mixes its commands evenly": {
			"dtmc module m x : [0..2]; [a] x=0 -> (x'=1); [b] x=0 -> (x'=1); [] x=0 -> 1/2:(x'=2) + 1/2:true; endmodule",
			[]string{": 1/6 x=0 + 1/6 x=2 + 2/3 x=1"}},
		"and keeps an action that they share": {
			"probabilistic module m x : [0..2]; [a] x=0 -> (x'=1); [a] x=0 -> (x'=2); endmodule", []string{"a: 1/2 x=1 + 1/2 x=2"}},
		"globals come first": {
			"module m x : [-3..-1]; [] g=0 -> (g'=x); endmodule global g : int;", []string{": 1 g=-3,x=-3"}},
		"a renaming reaches into formulas, and swaps at once": {
			`const one = 1; const two = 2; formula next = y+one;
			module a x : [0..9]; [p] x=0 & y=0 -> (x'=next); endmodule module b = a [x=y, y=x, one=two, p=q] endmodule`,
			[]string{"p: 1 x=1,y=0", "q: 1 x=0,y=2"}},
		"a renaming of a renaming": {
			`module c = b [y=z] endmodule module a x : bool; [] !x -> (x'=true); endmodule module b = a [x=y] endmodule`,
			[]string{": 1 z=true,x=false,y=false", ": 1 z=false,x=true,y=false", ": 1 z=false,x=false,y=true"}},
		"definitions in any order, and an open one that only rewards use": {
			`const double p = q/2; prob q = 1/top; const int top = 2; const bool on = true; const unused;
			module m x : [0..top]; [] on & x=0 -> p:(x'=top) + 1-p:true; endmodule
			rewards "time" [] true : unused; x=1 : 0.5; endrewards rewards endrewards`,
			[]string{": 1/4 x=2 + 3/4 x=0"}},
		"a probability may start with a parenthesis or a condition": {
			"module m x : [0..1]; [] x=0 -> (1-1/4):(x'=1) + x=0 ? 1/4 : 0 : true; [] x=0 -> true ? 1 : 0 : (x'=1); endmodule",
			[]string{": 1/4 x=0 + 3/4 x=1", ": 1 x=1"}},
		"states of several words": {
			"module m x : [0..pow(2,61)]; y : [-pow(2,61)..0]; [] x=0 -> (x'=pow(2,61)) & (y'=y+1); endmodule",
			[]string{": 1 x=2305843009213693952,y=-2305843009213693951"}},
	} {
		t.Run(name, func(t *testing.T) {
			game, _ := build(t, c.text, prism.Options{})
			assert.Equal(t, c.moves, moves(game, 0))
		})
	}
}

func TestPlayersOwnTheirActionsAndModules(t *testing.T) {
	game, _ := build(t, `smg
		player robot [move] endplayer
		player nature weather, [storm] endplayer
		global s : [0..4];
		module arm [move] s=0 -> (s'=1); [storm] s=2 -> (s'=3); [] s=3 -> (s'=4); endmodule
		module weather [] s=1 -> (s'=2); endmodule`, prism.Options{})
	var owners []string
	for s := range model.State(game.NumStates()) {
		owners = append(owners, game.Players()[game.Owner(s)])
	}
	assert.Equal(t, []string{"robot", "nature", "nature", "robot", "robot"}, owners)
}

func TestLabelsAndDeadlocks(t *testing.T) {
	var notices []string
	game, _ := build(t, `module m x : [0..3]; [] x=0 -> 1/3:(x'=1) + 1/3:(x'=2) + 1/3:(x'=3); [] x=1 -> true; endmodule
		label "odd" = mod(x,2)=1; label "never" = false;`, prism.Options{Notice: func(line string) { notices = append(notices, line) }})
	for name, wanted := range map[string]string{"odd": "x=1 x=3", "never": "", "init": "x=0", "deadlock": "x=2 x=3"} {
		set, err := game.Label(name)
		require.NoError(t, err)
		assert.Equal(t, wanted, members(game, set), name)
	}
	assert.Equal(t, []string{": 1 x=2"}, moves(game, 2))
	assert.Equal(t, []string{"2 states are deadlocks, such as x=2; they loop"}, notices)
}

func TestConstantsFromOutside(t *testing.T) {
	const text = "const N; const double p; const bool on; const fixed = 1; module m x : [0..N]; [] on -> p:(x'=N) + 1-p:true; endmodule"
	game, _ := build(t, text, constants("N=2*3,p=1/3,on=true"))
	assert.Equal(t, []string{": 1/3 x=6 + 2/3 x=0"}, moves(game, 0))
	for given, cause := range map[string]string{
		"":                       `m.prism:1:75: the constant "N" has no value; give one with --const N=…,on=…,p=…`,
		"N=1.5,p=1,on=true":      "--const N=1.5, column 1: type error",
		"N=1,p=1,on=1":           "must be of type bool",
		"N=1,p=half,on=true":     `unknown variable, constant or formula "half"`,
		"N=x,p=1,on=true":        "must be constant",
		"n=1":                    `unknown constant "n"`,
		"fixed=2":                "already defined",
		"N=1,p=3/2,on=true":      "the probability -1/2 is negative",
		"N=-1,p=1,on=true":       "the range [0..-1] of x is empty",
		"N=N+1,p=1,on=true":      "in terms of itself",
		"N=1,p=1 endmodule,on=1": "expected the end",
	} {
		assert.ErrorContains(t, refusal(t, text, constants(given)), cause, given)
	}
}

func TestInitialStates(t *testing.T) {
	const huge = "module m x : [0..1000000000]; y : int; b : bool; endmodule label \"up\" = b; "
	for _, c := range []struct{ block, choice, wanted string }{
		{"x=999999999 & y=-5 & !b", "", "x=999999999,y=-5,b=false"},
		{"x*x=1522756 & y=x+1 & b=(y>0)", "", "x=1234,y=1235,b=true"},
		{"x>=1 & x<=2 & y=0", `x=2 & "up"`, "x=2,y=0,b=true"},
		{"true", `"init" & x=y & y=7 & !b`, "x=7,y=7,b=false"},
		{"x<20 & mod(x,11)=10 & y=floor(x/3) & (b => x=0)", "", "x=10,y=3,b=false"},
		{"x>0 & 12/x=4 & y=pow(x,2) & b", "", "x=3,y=9,b=true"},
	} {
		game, _ := build(t, huge+"init "+c.block+" endinit", prism.Options{Initial: c.choice})
		assert.Equal(t, c.wanted, game.Name(0), c.block)
	}
	for _, c := range []struct{ text, choice, cause string }{
		{huge + "init true endinit", "", "several initial states"},
		{huge + "init x=1 & y=1 endinit", "x=1", "several initial states satisfy"},
		{huge + "init x<0 endinit", "", "no initial state"},
		{huge + "init x=1 endinit", "x=2", "no initial state satisfies"},
		{huge, "x=2", "the model has only x=0,y=0,b=false"},
		{huge, `"down"`, `unknown label "down"`},
	} {
		assert.ErrorContains(t, refusal(t, c.text, prism.Options{Initial: c.choice}), c.cause, c.text)
	}
}

func TestTextAsPeopleSaveIt(t *testing.T) {
	const clean = "mdp\n// a comment\nmodule m\n x : [0..1];\n [] x=0 -> (x'=1);\nendmodule\nlabel \"end\" = x=1;\n"
	wanted, _ := build(t, clean, prism.Options{})
	for name, text := range map[string]string{
		"byte-order mark":           "\uFEFF" + clean,
		"CRLF":                      strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                        strings.ReplaceAll(clean, "\n", "\r"),
		"tabs and no-break spaces":  strings.ReplaceAll(clean, " ", "\t\u00a0"),
		"Windows-1252 in a comment": strings.ReplaceAll(clean, "comment", "caf\xe9"),
		"curly quotes":              strings.NewReplacer("'", "’", `"end"`, "“end”").Replace(clean),
		"a comment at the very end": clean + "//",
	} {
		game, _ := build(t, text, prism.Options{})
		assert.Equal(t, listing(wanted), listing(game), name)
		assert.Equal(t, wanted.Labels(), game.Labels(), name)
		assert.ErrorContains(t, refusal(t, strings.Replace(text, "x=0", "z=0", 1), prism.Options{}), "m.prism:5:", name)
	}
}

func TestPublishedStateCounts(t *testing.T) {
	for _, row := range []struct {
		file, constants string
		states          int
	}{
		{"consensus.4.prism", "K=2", 22656},
		{"dice.prism", "N=10", 5755},
		{"zeroconf.prism", "N=1000,K=2,reset=true", 670},
		{"avoid.prism", "X_MAX=10,Y_MAX=10", 106524},
		{"brp.prism", "N=16,MAX=2", 677},
		{"csma.2-4.prism", "", 7958},
	} {
		game, _ := build(t, sharedText(t, "models/public/"+row.file), constants(row.constants))
		assert.Equal(t, row.states, game.NumStates(), row.file)
	}
}

// cube has a frontier wide enough for helpers, and probabilities that depend on the state.
const cube = `module a x : [0..19]; [] x<19 -> 1/(x+y+2):(x'=x+1) + 1-1/(x+y+2):true; [all] x>0 -> 1/3:(x'=x-1) + 2/3:true; endmodule
	module b = a [x=y, y=z] endmodule module c = a [x=z, y=x] endmodule `

func TestTheGameDoesNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	wanted, _ := build(t, cube, prism.Options{})
	require.Equal(t, 8000, wanted.NumStates())
	runtime.GOMAXPROCS(4)
	game, _ := build(t, cube, prism.Options{})
	assert.Equal(t, listing(wanted), listing(game))
	assert.Equal(t, wanted.Probabilities(), game.Probabilities())
}

func TestTheFirstFaultyStateIsReported(t *testing.T) {
	for _, fault := range []string{`label "l" = 1/(x+y+z-25)>0;`, "module d [] 1/(x+y+z-25)>0 -> true; endmodule"} {
		for range 5 {
			assert.ErrorContains(t, refusal(t, cube+fault, prism.Options{}), "division by zero, in state x=19,y=6,z=0")
		}
	}
}

// sum joins the forms of the numbers below count with plus signs.
func sum(count int, form string) string {
	terms := make([]string, count)
	for i := range terms {
		terms[i] = fmt.Sprintf(form, i)
	}
	return strings.Join(terms, " + ")
}

func TestALongRowAddsUpItsEqualTargets(t *testing.T) {
	game, _ := build(t, "module m x : [0..99]; [] x=0 -> "+sum(300, "1/300:(x'=mod(%d,100))")+"; endmodule", prism.Options{})
	assert.Equal(t, []string{row("", strings.Split(sum(100, "1/100 x=%d"), " + "))}, moves(game, 0))
}

func TestRoundedRows(t *testing.T) {
	row := func(a, b, c string) string {
		return around("[] x=0 -> "+a+":(x'=1) + "+b+":(x'=2) + "+c+":(x'=3); [] x>0 -> true;") + "const double third = 0.333333;"
	}
	var notices []string
	options := prism.Options{Notice: func(line string) { notices = append(notices, line) }}
	game, _ := build(t, row("third", "0.333333", "0.666666-third+x"), options)
	assert.Equal(t, []string{": 1/3 x=1 + 1/3 x=2 + 1/3 x=3"}, moves(game, 0))
	game, _ = build(t, row("third", "third", "1-2*third"), options)
	assert.Equal(t, []string{": 166667/500000 x=3 + 333333/1000000 x=1 + 333333/1000000 x=2"}, moves(game, 0))
	require.Len(t, notices, 1)
	assert.Contains(t, notices[0], "m.prism has rounded numbers; exact fractions were recovered, such as 0.333333 as 1/3")
	assert.ErrorContains(t, refusal(t, row("third", "third", "third"), prism.Options{NoRecovery: true}), "sum to 0.999999, not 1")
	for _, exact := range []string{"333333/1000000", "0.333330"} {
		assert.ErrorContains(t, refusal(t, row("1/3", "1/3", exact), options), "not 1", exact)
	}
}
