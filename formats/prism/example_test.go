package prism_test

import (
	"context"
	"fmt"
	"log"

	"github.com/brink/brink/formats/prism"
)

func ExampleBuild() {
	const text = `dtmc
		const int N;
		module counter
			x : [0..N];
			[] x<N -> 0.9:(x'=x+1) + 0.1:(x'=0);
		endmodule`
	options := prism.Options{Constants: map[string]string{"N": "5"}}
	game, scope, err := prism.Build(context.Background(), "counter.prism", text, options)
	if err != nil {
		log.Fatal(err)
	}
	high, err := scope.States("x > N/2")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(game.NumStates(), "states,", high.Len(), "of them high")
	// Output: 6 states, 3 of them high
}
