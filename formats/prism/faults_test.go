package prism_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
)

// around puts commands in a module with one variable, from line 3 on.
func around(commands string) string { return "module m\nx : [0..3];\n" + commands + "\nendmodule\n" }

func TestBadModels(t *testing.T) {
	plain := around("[a] true -> true;")
	for _, c := range [][2]string{
		{"", "1:1: the model has no module"},
		{"ctmc " + plain, "1:1: the model type ctmc is not supported; the model types are mdp, dtmc and smg"},
		{"csg " + plain, "csg is not supported"},
		{"mdp dtmc " + plain, "1:5: the model type is given twice"},
		{"observables x endobservables " + plain, "pomdp"},
		{around("c : clock;"), "3:5: clocks (of a pta) are not supported"},
		{around("invariant true endinvariant"), "pta"},
		{around("[] true -> [0.1,0.2]:true;"), "intervals"},
		{"MDP " + plain, `1:1: syntax error: expected a model type`},
		{"module m x : [0..1];", `"endmodule", found the end`},
		{around("[] true -> true\n[] true -> true;"), "4:1: syntax error: expected \";\", found \"[\"; line 3 may lack its semicolon"},
		{around("[] true -> 0,5:true + 0,5:true;"), "decimal comma"},
		{around("[] true -> 1:x'=1;"), "an update such as (x'=1)"},
		{around("y : double;"), "a range such as [0..9]"},
		{around("[] x=0 -> (x'=1);\n[] x=1 -> 1/5:true + 2/5:true;"), "4:1: the probabilities sum to 3/5, not 1, in state x=1"},
		{around("[] true -> 0.3333:true + 0.6666:true;"), "the probabilities sum to 9999/10000, not 1"},
		{around("[] true -> x/2:(x'=2) + 1-x/2:(x'=3);"), "3:1: the probability -1/2 is negative, in state x=3"},
		{around("[] true -> pow(0.5,0.5):true + 1-pow(0.5,0.5):true;"), "3:12: pow(1/2, 1/2) is not a rational number"},
		{around("[] true -> (x'=x+1);"), "3:13: the update sets x to 4, outside its range [0..3], in state x=3"},
		{around("[] true -> (x'=-1);"), "the update sets x to -1"},
		{around("[] true -> (x'=pow(x+2,70));"), "does not fit in 64 bits"},
		{around("[] true -> (x'=x/1);"), "must be of type int, not double; floor, ceil or round"},
		{around("[] true -> (x'=1) & (x'=2);"), "sets x twice"},
		{around("[] true -> (y'=1);"), `3:13: unknown variable "y"`},
		{around("[] x -> true;"), "a guard must be of type bool"},
		{around("[] true -> x=0:true;"), "a probability must be of type double"},
		{around(`[] "init" -> true;`), "labels are for properties"},
		{around("y : [0..x];"), "the upper bound of y must be constant"},
		{around("y : [0..1] init 2;"), "the initial value 2 of y is outside"},
		{around("x : bool;"), `3:1: the name "x" is already taken by a variable`},
		{around("y : bool init true;") + "init true endinit", "since the model has an init block"},
		{plain + "init true endinit init true endinit", "a second init block"},
		{plain + "module n [] true -> (x'=1); endmodule", `cannot set x, which belongs to the module "m"`},
		{plain + plain, `5:8: two modules are named "m"`},
		{plain + "module n = m [a=b] endmodule", `must rename the variable "x"`},
		{plain + "module n = m [x=y, x=z] endmodule", "renamed twice"},
		{plain + "module n = k [x=y] endmodule", `unknown module "k"`},
		{plain + "module n = n [x=y] endmodule", "in terms of itself"},
		{plain + "formula f = 1; module n = m [x=y, f=g] endmodule", `the formula "f" cannot be renamed`},
		{plain + "formula f = g; formula g = f+1;", "in terms of itself"},
		{plain + "const c = 0.5;", `the constant "c" must be of type int`},
		{plain + `label "init" = true;`, "built in"},
		{plain + `label "l" = true; label "l" = true;`, "already taken"},
		{plain + `label "l" = 1/x>0;`, "division by zero, in state x=0"},
		{plain + "rewards true 1; endrewards", `expected ":"`},
		{"global g : bool; module m [a] true -> (g'=true); endmodule module n = m [b=c] endmodule", "both set the global variable g"},
		{plain + "system m || m endsystem", `uses "m" twice`},
		{plain + "module n endmodule system m endsystem", `leaves out the module "n"`},
		{plain + "system m/{b} endsystem", `unknown action "b"`},
		{plain + `system "s" endsystem`, `no system is named "s"`},
		{plain + `system "s" "s" endsystem`, "twice"},
		{plain + "system m endsystem system m endsystem", "without a name"},
		{"mdp player p m endplayer " + plain, "only a model of the type smg has players"},
		{"smg " + plain, "an smg needs players"},
		{"smg player p [b] endplayer " + plain, `unknown action "b"`},
		{"smg player p m endplayer player p endplayer " + plain, "two players are named"},
		{"smg player p [a] endplayer player q [a] endplayer " + plain, `already belongs to the player "p"`},
		{"smg player p [a] endplayer player q m endplayer " + around("[a] true -> true; [] true -> true;"), "can both move, in state x=0"},
		{"smg player p endplayer " + around("[] true -> true; [] true -> true;"), "no player owns"},
	} {
		err := refusal(t, c[0], prism.Options{})
		assert.ErrorContains(t, err, c[1])
		assert.Regexp(t, `^m\.prism:\d+:\d+: `, err.Error())
		assert.NotErrorIs(t, err, model.ErrLimit, c[1])
	}
}

// repeat joins the forms of the numbers below count. A form may use the number and the next one.
func repeat(count int, form string) string {
	var text strings.Builder
	for i := range count {
		text.WriteString(strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(form))
	}
	return text.String()
}

func TestLimits(t *testing.T) {
	guard := func(expression string) string { return around("[] " + expression + " -> true;") }
	for _, c := range [][2]string{
		{guard(strings.Repeat("(", 1e6)), "nesting"},
		{guard(strings.Repeat("!", 1e6)), "nesting"},
		{guard(strings.Repeat("x+", 20_000) + "1>0"), "nesting"},
		{guard("f0>0") + repeat(20_000, "formula f# = f@; ") + "formula f20000 = x;", "nesting"},
		{guard("true") + "system " + strings.Repeat("(", 1e6), "nesting"},
		{guard("true") + "system m" + strings.Repeat("/{a}", 20_000) + " endsystem", "nesting"},
		{guard("f0>0") + repeat(60, "formula f# = f@+f@; ") + "formula f60 = x;", "operators"},
		{guard("c0>0") + repeat(60, "const c# = c@*c@; ") + "const c60 = 3;", "bits"},
		{guard("x<" + strings.Repeat("9", 10_001)), "digits"},
		{guard("x<1e999999999999999999999"), "exponent"},
		{guard("x<0." + strings.Repeat("3", 999_990)), "digits"},
		{guard("x<1e-10001"), "exponent"},
		{guard("pow(3,pow(2,62))>x"), "bits"},
		{around("y : [0..pow(2,62)];"), "2^62"},
		{around("y : int init 2147483647; [] true -> (y'=y+1);"), "32 bits"},
		{repeat(1001, "module m# endmodule "), "modules"},
		{around(repeat(10_000, "b# : bool; ")), "variables"},
		{"smg " + repeat(257, "player p# endplayer ") + guard("true"), "players"},
		{repeat(30, "module m# b# : bool; [a] true -> 1/2:(b#'=true) + 1/2:true; endmodule "), "outcomes"},
		{"module m y : int; z : int; endmodule init mod(y*z,1000003)=2*y*z+1/2 | mod(y+z,2)+mod(y+z+1,2)=2 endinit", "narrow it with --initial"},
		{strings.Repeat(" ", 64<<20+1), "64 MiB"},
	} {
		t.Run(c[1], func(t *testing.T) {
			err := refusal(t, c[0], prism.Options{})
			assert.ErrorIs(t, err, model.ErrLimit)
			assert.ErrorContains(t, err, c[1])
		})
	}
}

func TestTheLimitOnStatesIsExact(t *testing.T) {
	game, _ := build(t, cube, prism.Options{MaxStates: 8000})
	assert.Equal(t, 8000, game.NumStates())
	err := refusal(t, cube, prism.Options{MaxStates: 7999})
	assert.ErrorIs(t, err, model.ErrLimit)
	assert.ErrorContains(t, err, "more than 7999 states; if it is finite, raise the limit with --max-states")
}
