package reference

import (
	"context"
	"fmt"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Guarantee answers a query within budgets.
func (e *Engine) Guarantee(context.Context, *arena.Arena, model.Query, model.Measure, []rational.Number) ([]*engine.Verdict, error) {
	return nil, fmt.Errorf("%w: a budget", model.ErrUnsupported)
}
