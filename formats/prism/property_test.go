package prism_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

const line = `const last = 3; formula odd = mod(x,2)=1;
	module m x : [0..last]; [] x<last -> (x'=x+1); endmodule label "end" = x=last;
	rewards "time" true : 1; endrewards rewards [] true : x; endrewards`

// meaning describes what a property stands for in a model.
func meaning(game *model.Game, scope *prism.Scope, text string, given map[string]string) (string, error) {
	property, err := prism.ParseProperty(text)
	if err != nil {
		return "", err
	}
	property.Bind(given)
	describe := func(q model.Query) string {
		switch r := q.Reward; {
		case q.Formula != nil:
			return q.Formula.String()
		case r != nil:
			return fmt.Sprintf("rewards %d %s", slices.Index(game.Rewards(), r.Rewards)+1,
				[]string{"until " + members(game, r.Goal), fmt.Sprint("first ", r.Steps), fmt.Sprint("at ", r.Steps), "discount " + r.Discount.String()}[r.Kind])
		}
		return fmt.Sprintf("won {%s} lost {%s} endless %v", members(game, q.Path.Won), members(game, q.Path.Lost), q.Path.EndlessWins)
	}
	if property.IsQuery() {
		query, err := scope.Query(property)
		return map[bool]string{false: "max ", true: "min "}[query.Minimize] + describe(query), err
	}
	o, err := scope.Objective(property)
	return map[bool]string{false: ">", true: "<"}[o.Cap] + map[bool]string{false: "="}[o.Strict] + o.Bound.String() + " " + describe(o.Query()), err
}

func TestProperties(t *testing.T) {
	game, scope := build(t, line, prism.Options{})
	for text, wanted := range map[string]string{
		`P>0.9 [F "end"]`:           ">9/10 won {x=3} lost {} endless false",
		`P>=1/last [G !odd]`:        ">=1/3 won {} lost {x=1 x=3} endless true",
		`P<0.1 [F "end"]`:           ">9/10 won {} lost {x=3} endless true",
		`P<=0.25 [G x<2]`:           ">=3/4 won {x=2 x=3} lost {} endless false",
		`P>0 ["init" U x=1]`:        ">0 won {x=1} lost {x=2 x=3} endless false",
		`P<1 [x<2 U "deadlock"]`:    ">0 won {x=2} lost {x=3} endless true",
		`Pmin=? [x=0 W odd]`:        "min won {x=1 x=3} lost {x=2} endless true",
		`P max = ? [odd R x<3];`:    "max won {x=1} lost {x=3} endless true",
		`"name": P=?[F(x=1|“end”)]`: "max won {x=1 x=3} lost {} endless false",
		`P=? [((x=0 U x=1))]`:       "max won {x=1} lost {x=2 x=3} endless false",
		`(P=? [!(F odd)])`:          "max won {} lost {x=1 x=3} endless true",

		`P>0 [F<=last odd]`:                     ">0 F<=3 odd",
		`P<0.1 [G<last (odd) | x=0]`:            ">9/10 !(G<3 ((odd) | x=0))",
		`Pmin=? [odd U[1,last-1] "end"]`:        `min odd U>=1,<=2 "end"`,
		`P=? [F=2 !odd]`:                        "max F>=2,<=2 !odd",
		`P=? [odd W>1 odd]`:                     "max odd W>1 odd",
		`P=? [F{"time"}<=2.5 odd]`:              `max F{"time"}<=5/2 odd`,
		`P=? [F{1}<2,{"time"}>0 odd]`:           `max F{"time"}<2,{"time"}>0 odd`,
		`P=? [F^{steps<=5,rew{"time"}>=2} odd]`: `max F<=5,{"time"}>=2 odd`,
		`P=? [X X odd & x>1]`:                   "max X (X (odd & x>1))",
		`P=? [F odd U G odd]`:                   "max (F odd) U (G odd)",
		`P=? [G (odd => (F<=2 "end"))]`:         `max G (!odd | (F<=2 "end"))`,
		`P=? [x>0 & (X odd) & (odd | 1/x>0)]`:   "max (x>0 & (odd | 1/x>0)) & (X odd)",
		`P=? [(X odd) <=> odd]`:                 "max ((X odd) & odd) | (!(X odd) & !odd)",

		`R{"time"}<=80 [F "end"]`: "<=80 rewards 1 until x=3",
		`R{last-1}>-1 [C<=last]`:  ">-1 rewards 2 first 3",
		`R[exp]{2}min=? [I=2]`:    "min rewards 2 at 2",
		`Rmax=? [Cdiscount=0.99]`: "max rewards 1 discount 99/100",
		`T<4 [(F odd)]`:           "<4 rewards 0 until x=1 x=3",
		`Tmin=? [F false]`:        "min rewards 0 until ",

		`<<a,1>> Pmax=? [F false]`:                          "max won {} lost {} endless false",
		`const k=2; label "l" = x=k | "end"; P>k/4 [F "l"]`: ">1/2 won {x=2 x=3} lost {} endless false",
	} {
		found, err := meaning(game, scope, text, nil)
		require.NoError(t, err, text)
		assert.Equal(t, wanted, found, text)
	}
}

func TestBadProperties(t *testing.T) {
	game, scope := build(t, line, prism.Options{})
	for text, cause := range map[string]string{
		``:                                   "expected a property",
		`P>1.5 [F odd]`:                      "3/2",
		`P<-1 [F odd]`:                       "-1",
		`P>x [F odd]`:                        "must be constant",
		`P>0,5 [F odd]`:                      "decimal comma",
		`P=0.5 [F odd]`:                      "write a query as",
		`P [F odd]`:                          "a bound such as",
		`P>0 [odd]`:                          "a path such as",
		`P>0 [F end]`:                        "double quotes",
		`P>0 [F "ned"]`:                      `column 8: unknown label "ned"`,
		`P>0 [F P>0 [F odd]]`:                "nested",
		`P>0 [F odd {odd}]`:                  "filters",
		`P>0 [F odd] & odd`:                  "combine properties",
		`P>0 [F odd] P>0 [F odd]`:            "only one property",
		`S=? [odd]`:                          "steady-state",
		`filter(min, P=? [F odd])`:           "filters",
		`multi(Pmax=? [F odd])`:              "multi-objective",
		`<<>> Pmax=? [F odd]`:                "configured with players",
		`P>0 [F 'end']`:                      "labels take double quotes",
		`P>0 [F <<end>>]`:                    "labels take double quotes",
		`P>0 [<<end>> U odd]`:                "labels take double quotes",
		`P>0 [F odd & G odd]`:                "column 14: syntax error: this G needs parentheses",
		`P>0 [odd U odd U odd]`:              "this U needs parentheses",
		`P>0 [(F odd) = odd]`:                "a path formula is an operand only of",
		`P>0 [F<=-1 odd]`:                    "whole and not negative",
		`P>0 [F<=1.5 odd]`:                   "whole and not negative",
		`P>0 [F<=x odd]`:                     "must be constant",
		`P>0 [X<=2 odd]`:                     "bounds on X",
		`P=? [F odd || F "end"]`:             "conditional probabilities",
		`[[a]] Pmax=? [F odd]`:               "dual coalitions",
		`<<a>> (P>0 [F odd] & P>0 [G odd])`:  "multi-objective",
		`<<a:b>>max=? (P[F odd] + P[G odd])`: "equilibria",
		`Pmaxmin=? [F odd]`:                  "uncertain models",
		`E [F odd]`:                          "path quantifiers",
		`R{"tmie"}=? [F odd]`:                `column 3: unknown reward structure "tmie"`,
		`R{3}=? [F odd]`:                     "from 1 to 2",
		`R=? [Cdiscount=1]`:                  "below 1",
		`R=? [C]`:                            "total rewards",
		`R=? [S]`:                            "long-run",
		`R=? [F0 odd]`:                       "(F0)",
		`R=? [Fc odd]`:                       "(Fc)",
		`R=? [F<=2 odd]`:                     "rewards along a path formula",
		`R=? [F (odd & (X odd))]`:            "rewards along a path formula",
		`R{1}/{2}=? [S]`:                     "ratios",
		`R{"time",discount=0.5}=? [C]`:       "Cdiscount",
		`const k; P>0 [F x=k]`:               "--const k=",
		`const last=1; P>0 [F odd]`:          "already taken",
		`label "end" = odd; P>0 [F "end"]`:   "already has a label",
		`label "l" = !"l"; Pmax=? [F "l"];`:  "in terms of itself",
	} {
		_, err := meaning(game, scope, text, nil)
		assert.ErrorContains(t, err, cause, text)
	}
}

func TestAQueryIsNoObjective(t *testing.T) {
	_, scope := build(t, line, prism.Options{})
	query, err := prism.ParseProperty("<<robot, 2>> Pmax=? [F odd]")
	require.NoError(t, err)
	assert.Equal(t, []string{"robot", "2"}, query.Players)
	_, err = scope.Objective(query)
	assert.ErrorContains(t, err, "needs a bound")
	objective, err := prism.ParseProperty("P>0 [F odd]")
	require.NoError(t, err)
	_, err = scope.Query(objective)
	assert.ErrorContains(t, err, "a query is needed")
}

func TestADisturbanceIsNoChoice(t *testing.T) {
	game, scope := build(t, around("[go] x=0 -> (x'=1); [gust] x=0 -> (x'=2);"), prism.Options{})
	_, err := meaning(game, scope, "P=? [F x=1]", nil)
	require.ErrorContains(t, err, "state x=0 has one; write Pmax=? or Pmin=?")
	configured, err := game.Configure(model.Options{Disturb: []string{"gust"}})
	require.NoError(t, err)
	_, err = meaning(configured, scope.For(configured), "P=? [F x=1]", nil)
	assert.NoError(t, err)
}

func TestAComparisonIsFalseWhereItsVariableIsUnset(t *testing.T) {
	b := model.NewBuilder()
	valuations := model.NewValuations([]model.Variable{{Name: "x", High: 1, Optional: true}})
	for _, value := range []int64{0, 1, model.Unset} {
		b.AddState(0)
		valuations.Append([]int64{value})
	}
	b.SetValuations(valuations)
	require.NoError(t, b.SetInitial([]model.Entry{{Target: 1, Probability: b.Probability(rational.One())}}))
	game, err := b.Build()
	require.NoError(t, err)
	for expression, wanted := range map[string]string{"x<1": "x=0", "x+1!=1": "x=1", "!(x=0)": "x=1 2", `"init"`: "x=1"} {
		set, err := prism.NewScope(game).States(expression)
		require.NoError(t, err)
		assert.Equal(t, wanted, members(game, set), expression)
	}
}

const propertiesFile = `// Semicolons are optional.
const int k;
R{"time"}max=? [ F "end" ]
"reach": Pmax=? [ F "at k" ] // the second
<<p>> P>=0.5 [ G !odd ];
label "at k" = x=k;
filter(forall, "init" => P>=1 [ F<=k odd ])
"least": P min=? [ F odd ]
`

func TestPropertiesFiles(t *testing.T) {
	game, scope := build(t, line, prism.Options{})
	for name, wanted := range map[string]string{
		"reach": "max won {x=2} lost {} endless false",
		"3":     ">=1/2 won {} lost {x=1 x=3} endless true",
		"least": "min won {x=1 x=3} lost {} endless false",
	} {
		text, err := prism.SelectProperty("m.props", propertiesFile, name)
		require.NoError(t, err, name)
		found, err := meaning(game, scope, text, map[string]string{"k": "2"})
		require.NoError(t, err, name)
		assert.Equal(t, wanted, found, name)
	}
	for _, c := range [][3]string{
		{propertiesFile, "", "m.props: the file has 5 properties"},
		{propertiesFile, "4", "m.props:7:1: filters"},
		{"P=? [F odd]\nmax(1,2)", "2", "m.props:2:1: expected a property"},
		{"P=? [F odd]\n[[a]] P=? [F odd]", "2", "m.props:2:1: dual coalitions"},
		{"P=? [F odd\nP=? [F odd];\nP=? [G odd]", "2", "m.props:2:1: syntax error"},
		{propertiesFile, "6", `no property is named "6"`},
		{propertiesFile, "raech", `"reach"`},
		{propertiesFile + `"reach": P=? [F odd]`, "reach", "two properties are named"},
		{"// nothing", "", "no property"},
		{`"name":`, "", "expected a property"},
	} {
		_, err := prism.SelectProperty("m.props", c[0], c[1])
		assert.ErrorContains(t, err, c[2])
	}
}

func TestBindLeavesTheConstantsOfTheModel(t *testing.T) {
	property, err := prism.ParseProperty("const k; P>0 [F x=k]")
	require.NoError(t, err)
	assert.Equal(t, map[string]string{"N": "2"}, property.Bind(map[string]string{"k": "1", "N": "2"}))
}

func TestAPropertyEndsWhereTheGrammarSays(t *testing.T) {
	wanted := []string{
		"x+1", "max(1,2)", "P=? [F x=1]", "min(1,2)", "[[a]] Pmax=? [F x=1]", "<<a>> R{1}max=? [C]", "T*2", "!(S>0 [odd])",
		"<<a:b>>max=? (P[F odd] + P[G odd])", "1 - P=? [F odd {odd}{max}]", "A [G E [F odd]]", "P=? [F x=2]",
	}
	all, err := prism.ParseProperties("m.props", strings.Join(wanted, "\n"), "")
	require.NoError(t, err)
	var found, supported []string
	for _, property := range all {
		if found = append(found, property.String()); property.Err() == nil {
			supported = append(supported, property.Name())
		}
	}
	assert.Equal(t, wanted, found)
	assert.Equal(t, []string{"3", "12"}, supported)
}

func TestASyntaxErrorSparesEarlierAndNamedProperties(t *testing.T) {
	for name, wanted := range map[string]string{"1": "P=? [F a]", "last": "P=? [F c]"} {
		text, err := prism.SelectProperty("m.props", `P=? [F a] P=? [F b +] "last": P=? [F c]`, name)
		require.NoError(t, err)
		assert.Equal(t, wanted, text)
	}
}

func TestMessagesKnowThePropertiesFile(t *testing.T) {
	const file = "const int extra;\nlabel \"far\" = x>extra;\nP=? [F \"fra\"]\nP=? [F \"far\"]"
	all, err := prism.ParseProperties("m.props", file, "")
	require.NoError(t, err)
	_, scope := build(t, line, prism.Options{})
	_, err = scope.Query(all[0])
	assert.Regexp(t, `^m.props:3:8: unknown label "fra".*did you mean "far"`, err)
	_, err = scope.Query(all[1])
	assert.ErrorContains(t, err, `m.props:2:17: the constant "extra" has no value`)
	assert.ErrorContains(t, refusal(t, line, prism.Options{Properties: all, Constants: map[string]string{"extre": "1"}}), `did you mean "extra"`)
}

func TestTheHeadlineHasTheValuesOfBounds(t *testing.T) {
	_, scope := build(t, line, prism.Options{})
	property, err := prism.ParseProperty("const T; const double p = 0.4;\n\"late\": P>=1-p [ // why\n F[1/1,T*last] x=last ];")
	require.NoError(t, err)
	property.Bind(map[string]string{"T": "5"})
	assert.Equal(t, `"late": P>=0.6 [ F[1/1,15] x=last ]`, scope.Headline(property))
}

func TestTheLettersOfOperatorsMayNameVariables(t *testing.T) {
	game, scope := build(t, "module m F:[0..1]; G:[0..1]; X:[0..1]; P:[0..1]; R:[0..1]; U:bool; A:bool; endmodule", prism.Options{})
	for path, wanted := range map[string]string{
		"F F=0": "won {F", "F G<1 & P>-1 & R<1 & !A": "won {F", "X=0 U -X=0": "won {F", "G X-1<0 | U": "endless true", "A R !U": "endless true",
		"X=0 U<=3 R=0": "(X=0) U<=3 (R=0)", "X X=1": "X (X=1)", "X R>0": "X (R>0)", "G F<1 F<1": "G (F<1 (F<1))",
	} {
		found, err := meaning(game, scope, "P=? ["+path+"]", nil)
		require.NoError(t, err, path)
		assert.Contains(t, found, wanted, path)
	}
}

func TestCoalitionsCountFromOne(t *testing.T) {
	named, numbered := []string{"ann", "bob"}, []string{"0", "1"}
	for _, c := range []struct {
		written string
		players []string
		byName  bool
		wanted  string
	}{
		{"1", named, false, `<<"ann">>`}, {"2,ann", named, false, `<<"bob","ann">>`}, {"1", numbered, false, `<<"0">>`},
		{"2", numbered, false, `<<"1">>`}, {"0", numbered, false, `<<"0">>`}, {"0,1", numbered, false, `<<"0","1">>`},
		{"1", numbered, true, `<<"1">>`}, {`"1"`, numbered, false, `<<"1">>`}, {"1", []string{"2", "1"}, false, `<<"1">>`},
		{"3", named, false, "no player 3"}, {"0", named, false, "counts from 1"}, {"*", named, false, "[ann bob]"}, {"", named, false, "[]"},
	} {
		property, err := prism.ParseProperty("<<" + c.written + ">> Pmax=? [F true]")
		require.NoError(t, err)
		coalition, err := property.Coalition(c.players, c.byName)
		assert.Contains(t, fmt.Sprint(coalition, err, property.Text(coalition)), c.wanted, c.written)
	}
}

func TestAChainOfImplicationsGetsANotice(t *testing.T) {
	var notices []string
	notice := func(line string) { notices = append(notices, line) }
	game, scope := build(t, around("[] x=0 => x=1 => x=2 -> true; [] x=0 => x=1 => x=2 -> true;"), prism.Options{Notice: notice})
	for _, path := range []string{"F x=0 => (x=1 => x=2)", "F (x=0 => x=1) => x=2", "x=0 => x=1 => (X x=2)"} {
		_, err := meaning(game, scope.WithNotices(notice), "Pmax=? ["+path+"]", nil)
		require.NoError(t, err)
	}
	require.Len(t, notices, 2)
	assert.Contains(t, notices[0], "m.prism:3:15: a => b => c is read as a => (b => c), as in PRISM")
	assert.Contains(t, notices[1], "property, column 20")
}

func TestOnlyTheRewardsThatAreAskedForAreBuilt(t *testing.T) {
	const text = `const open; module m x : [0..2]; [go] x<2 -> (x'=x+1); [] x=0 -> true; endmodule
		rewards "faulty" true : 1/(x-1); endrewards rewards "open" true : open; endrewards
		rewards "fuel" x>0 : x/2; true : 1; [go] true : 2; [go] x=0 : 0.5; [] true : -1; endrewards rewards "typo" [og] true : 1; endrewards`
	ask := func(written string) (*model.Game, model.Query, error) {
		property, err := prism.ParseProperty(written)
		require.NoError(t, err)
		game, scope := build(t, text, prism.Options{Properties: []*prism.Property{property}})
		query, err := scope.Query(property)
		return game, query, err
	}
	game, _, _ := ask("Pmax=? [F x=2]")
	assert.Empty(t, game.Rewards())
	for _, written := range []string{`R{"fuel"}max=? [C<=2]`, "R{3}max=? [C<=2]", "const k=3; R{k}max=? [C<=2]"} {
		_, query, err := ask(written)
		require.NoError(t, err)
		r := query.Reward.Rewards
		assert.Equal(t, "1 3/2 2; -1 5/2 2 0", fmt.Sprint(r.OfState(0), r.OfState(1), r.OfState(2), "; ", r.OfMove(0), r.OfMove(1), r.OfMove(2), r.OfMove(3)))
	}
	for name, cause := range map[string]string{"faulty": "division by zero, in state x=1", "open": "--const open=", "typo": `unknown action "og"`} {
		_, _, err := ask(`R{"` + name + `"}max=? [C<=2]`)
		assert.ErrorContains(t, err, cause)
	}
	var notices []string
	game, _ = build(t, text, prism.Options{Notice: func(line string) { notices = append(notices, line) }})
	assert.Len(t, game.Rewards(), 1)
	assert.Equal(t, 3, strings.Count(strings.Join(notices, "\n"), "a reward structure is left out"))
}
