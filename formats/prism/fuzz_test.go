package prism_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
)

func FuzzBuild(f *testing.F) {
	for _, seed := range []string{
		line, cube, newRandomModel(1, 2).text.String(),
		`dtmc const N; const double p = pow(9/16,0.5); global g : int init -1;
		module a x : [0..N]; b : bool; [go] x<N & !b -> p:(x'=min(x+1,N)) & (b'=x>1) + 1-p:true; [] b => g<2 -> (g'=floor(log(x+9,2))); endmodule
		rewards "r" [go] true : 1e-3; endrewards`,
		`smg const N; player p [a], m endplayer player q [b] endplayer
		module m x : [0..N]; [a] x=0 -> (x'=1); [b] x>0 -> 1/x:(x'=mod(x+1,N)) + 1-1/x:true; endmodule`,
		`const N; module a x : [0..N]; [p] x<y -> (x'=x=0 ? 2 : ceil(x/2)); [q] true -> true; endmodule
		module b = a [x=y, y=x, p=r] endmodule init x+y=1 & round(x/3)>=x^2 endinit
		system "s" (a{p<-r} |[q,r]| "t")/{q} endsystem system "t" b endsystem`,
	} {
		f.Add(seed, "3", "")
		f.Add(seed, "", "x=0")
	}
	f.Fuzz(func(t *testing.T, text, constant, initial string) {
		options := prism.Options{MaxStates: 300, Initial: initial}
		if constant != "" {
			options.Constants = map[string]string{"N": constant}
		}
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
		defer cancel()
		game, _, err := prism.Build(ctx, "m.prism", text, options)
		if err == nil {
			require.LessOrEqual(t, game.NumStates(), options.MaxStates)
		} else if ctx.Err() == nil {
			require.Regexp(t, `^(m\.prism:|--const |--initial)`, err.Error())
		}
	})
}

// Whatever is picked from a properties file must be a property.
func FuzzProperty(f *testing.F) {
	f.Add(propertiesFile, "reach")
	f.Add(propertiesFile, "3")
	f.Add(`P<=1/3 [x<last-1 U "end" | mod(x,2)=1 => pow(x,0.5)>1]`, "")
	f.Add(`formula f = x*0.5; <<1>> Pmin=? [f>1 R !"init"];`, "1")
	f.Add(`R{"time"}<=2 [C<=3] P=? [G (odd => (F^{rew{2}<3,steps[1,2]} X "end"))] [[a]] S=? [odd]`, "2")
	game, scope := build(f, line, prism.Options{})
	f.Fuzz(func(t *testing.T, file, name string) {
		_, _ = meaning(game, scope, file, map[string]string{"k": name})
		if text, err := prism.SelectProperty("m.props", file, name); err == nil {
			property, err := prism.ParseProperty(text)
			require.NoError(t, err)
			_, err = prism.ParseProperty(scope.Headline(property))
			require.NoError(t, err)
		}
	})
}

// An expression and its negation split the states, and the search for an initial state agrees with both.
func FuzzExpression(f *testing.F) {
	for _, seed := range []string{
		"x=2", "mod(x*x,5)>x-1 <=> x/3<0.5", "floor(log(x+4,2))=2 & x>-3 ? x=-1 : max(x,1)^2=4", "x!=0 => round(6/x)=-pow(2,x+3)",
	} {
		f.Add(seed)
	}
	const variable = "module m x : [-3..3]; [] x<3 -> (x'=x+1); endmodule "
	game, scope := build(f, variable, prism.Options{})
	f.Fuzz(func(t *testing.T, expression string) {
		set, err := scope.States(expression)
		if err != nil || strings.ContainsAny(expression, `"“”„‟″`) {
			return
		}
		others, err := scope.States("!(" + expression + "\n)")
		if errors.Is(err, model.ErrLimit) {
			return
		}
		require.NoError(t, err)
		require.Equal(t, game.NumStates(), set.Len()+others.Len())
		started, _, err := prism.Build(t.Context(), "m.prism", variable+"init true endinit", prism.Options{Initial: expression})
		if !errors.Is(err, model.ErrLimit) && assert.Equal(t, set.Len() == 1, err == nil, "%v", err) && err == nil {
			require.Equal(t, members(game, set), started.Name(0))
		}
	})
}
