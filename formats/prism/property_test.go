package prism_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

const line = `const last = 3; formula odd = mod(x,2)=1;
	module m x : [0..last]; [] x<last -> (x'=x+1); endmodule label "end" = x=last;`

// meaning describes what a property stands for in a model.
func meaning(game *model.Game, scope *prism.Scope, text string, given map[string]string) (string, error) {
	property, err := prism.ParseProperty(text)
	if err != nil {
		return "", err
	}
	property.Bind(given)
	path := func(p model.Path) string {
		return fmt.Sprintf("won {%s} lost {%s} endless %v", members(game, p.Won), members(game, p.Lost), p.EndlessWins)
	}
	if property.IsQuery() {
		query, err := scope.Query(property)
		return map[bool]string{false: "max ", true: "min "}[query.Minimize] + path(query.Path), err
	}
	objective, err := scope.Objective(property)
	return map[bool]string{false: ">=", true: ">"}[objective.Strict] + objective.Bound.String() + " " + path(objective.Path), err
}

func TestProperties(t *testing.T) {
	game, scope := build(t, line, prism.Options{})
	for text, wanted := range map[string]string{
		`P>0.9 [F "end"]`:                                   ">9/10 won {x=3} lost {} endless false",
		`P>=1/last [G !odd]`:                                ">=1/3 won {} lost {x=1 x=3} endless true",
		`P<0.1 [F "end"]`:                                   ">9/10 won {} lost {x=3} endless true",
		`P<=0.25 [G x<2]`:                                   ">=3/4 won {x=2 x=3} lost {} endless false",
		`P>0 ["init" U x=1]`:                                ">0 won {x=1} lost {x=2 x=3} endless false",
		`P<1 [x<2 U "deadlock"]`:                            ">0 won {x=2} lost {x=3} endless true",
		`Pmin=? [x=0 W odd]`:                                "min won {x=1 x=3} lost {x=2} endless true",
		`P max = ? [odd R x<3];`:                            "max won {x=1} lost {x=3} endless true",
		`"name": P=?[F(x=1|“end”)]`:                         "max won {x=1 x=3} lost {} endless false",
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
		``:                                  "expected a property",
		`P>1.5 [F odd]`:                     "3/2",
		`P<-1 [F odd]`:                      "-1",
		`P>x [F odd]`:                       "must be constant",
		`P>0,5 [F odd]`:                     "decimal comma",
		`P=0.5 [F odd]`:                     "write a query as",
		`P [F odd]`:                         "a bound such as",
		`P>0 [odd]`:                         "a path such as",
		`P>0 [F end]`:                       "double quotes",
		`P>0 [F "ned"]`:                     `column 8: unknown label "ned"`,
		`P>0 [F<=10 odd]`:                   "step and time bounds",
		`P>0 [odd U[1,2] odd]`:              "step and time bounds",
		`P>0 [X odd]`:                       "next-step",
		`P>0 [G F odd]`:                     "LTL",
		`P>0 [(F odd) & (G odd)]`:           "LTL",
		`P>0 [F P>0 [F odd]]`:               "nested",
		`P>0 [F odd {odd}]`:                 "filters",
		`P>0 [F odd] & odd`:                 "combine properties",
		`P>0 [F odd] P>0 [F odd]`:           "only one property",
		`R{"time"}min=? [F odd]`:            "reward properties",
		`S=? [odd]`:                         "steady-state",
		`filter(min, P=? [F odd])`:          "filters",
		`multi(Pmax=? [F odd])`:             "multi-objective",
		`<<>> Pmax=? [F odd]`:               "name the players",
		`const k; P>0 [F x=k]`:              "--const k=",
		`const last=1; P>0 [F odd]`:         "already taken",
		`label "end" = odd; P>0 [F "end"]`:  "already has a label",
		`label "l" = !"l"; Pmax=? [F "l"];`: "in terms of itself",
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
		{propertiesFile, "1", "m.props:3:1: reward properties"},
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
