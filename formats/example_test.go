package formats_test

import (
	"context"
	"fmt"

	"github.com/brink/brink/formats"
)

func ExampleLoad() {
	m, err := formats.Load(context.Background(), "testdata/prism/courier2.tra", formats.Options{
		Disturb:  []string{"drop"},
		Property: `<<0>> P>0.5 [F "delivered"]`,
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	strategy, err := m.Strategy("testdata/prism/courier2.strat.txt")
	if err != nil {
		fmt.Println(err)
		return
	}
	move := strategy.Steps(0, 2)[0].Choice[0].Move
	first, _ := m.Game.Branches(move)
	fmt.Println(m.Game.Name(2), m.Game.Action(move), m.Game.Probability(first))
	// Output: hop=0,jammed=1,lost=false wire 1/7
}
