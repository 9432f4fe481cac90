// Command consumer does the README's job through the library, from a module of its own.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/formats"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	ctx := context.Background()
	drone := must(formats.Load(ctx, "examples/drone.prism", formats.Options{
		Constants: []string{"N=14,SKEW=0"},
		Disturb:   []string{"gust_*"},
		Property:  `P>0.1 [F "home"]`,
	}))
	strategy := must(drone.Strategy("examples/along-the-fence.json"))
	answer := must(algorithms.Evaluate(ctx, drone.Game, must(drone.Objective()), strategy, algorithms.Options{}))
	fmt.Println(answer.Worst, answer.Expected.Value.Decimal(8))
}
