package exact_test

import (
	"context"
	"fmt"

	"github.com/brink/brink/exact"
	"github.com/brink/brink/rational"
)

// Minimise x + y with 3x + y ≥ 1 and x + 2y ≥ 1.
func ExampleSolve() {
	var p exact.Problem
	one := rational.One()
	x := p.AddVariable("x_1", one, exact.AtLeast(rational.Int(0)))
	y := p.AddVariable("y_1", one, exact.AtLeast(rational.Int(0)))
	p.AddRow([]exact.Term{{Variable: x, Coefficient: rational.Int(3)}, {Variable: y, Coefficient: one}}, exact.AtLeast(one))
	p.AddRow([]exact.Term{{Variable: x, Coefficient: one}, {Variable: y, Coefficient: rational.Int(2)}}, exact.AtLeast(one))

	result, err := exact.Solve(context.Background(), &p, exact.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(result.Status, result.Objective, "at", result.Values, "with duals", result.Duals)
	fmt.Println("proved:", result.Verify(&p) == nil)
	// Output:
	// optimal 3/5 at [1/5 2/5] with duals [1/5 2/5]
	// proved: true
}
