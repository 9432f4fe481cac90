package algorithms_test

import (
	"context"
	"fmt"
	"log"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
)

// load reads the example drone, on a 14 × 14 orchard in which gusts are the disturbances.
func load(property string) *formats.Model {
	loaded, err := formats.Load(context.Background(), "../examples/drone.prism", formats.Options{
		Constants: []string{"N=14,SKEW=0"},
		Disturb:   []string{"gust_*"},
		Property:  property,
	})
	check(err)
	return loaded
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleEvaluate() {
	drone := load(`P>0.1 [F "home"]`)
	objective, err := drone.Objective()
	check(err)
	strategy, err := drone.Strategy("../examples/along-the-fence.json")
	check(err)

	answer, err := algorithms.Evaluate(context.Background(), drone.Game, objective, strategy, algorithms.Options{})
	check(err)
	fmt.Println(answer.Worst, answer.Expected.Value.Decimal(8))
	// Output: (5, 0) 3.4814365…
}

func ExampleSynthesize() {
	drone := load(`P>0.1 [F "home"]`)
	objective, err := drone.Objective()
	check(err)

	options := algorithms.Options{Measure: model.Expected}
	best, err := algorithms.Synthesize(context.Background(), drone.Game, objective, options)
	check(err)
	again, err := algorithms.Evaluate(context.Background(), drone.Game, objective, best.ExpectedStrategy, options)
	check(err)
	fmt.Println(best.Expected.Value.Decimal(8), best.Expected.Cmp(*again.Expected) == 0)
	// Output: 3.5558505… true
}

func ExampleProbability() {
	drone := load(`Pmax=? [F "home"]`)
	query, err := drone.Query()
	check(err)

	optimum, err := algorithms.Probability(context.Background(), drone.Game, query, algorithms.Options{})
	check(err)
	fmt.Println(optimum.Value.Decimal(8))
	// Output: 0.99999552…
}
