package oracle

import (
	"fmt"
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Referee follows a run on behalf of a query. What it remembers is a stage: a table of a formula, or the
// steps taken towards a horizon. A run starts in stage 0, and is over in the stages Won and Lost.
type Referee struct {
	Ending
	// GoOn is the chance that a run goes on after a step. Otherwise it is won.
	GoOn   rational.Number
	query  model.Query
	path   model.Path // the states that decide a run by themselves
	tables *tables
}

// NewReferee returns the referee of a query about a game.
func NewReferee(game *model.Game, query model.Query) (r *Referee, err error) {
	if err := query.Validate(); err != nil {
		return nil, err
	}
	r = &Referee{GoOn: rational.One(), query: query}
	switch reward := query.Reward; {
	case query.Formula != nil && query.Minimize:
		r.tables, err = newTables(game, model.Not.Of(query.Formula))
	case query.Formula != nil:
		r.tables, err = newTables(game, query.Formula)
	case reward == nil:
		r.path = query.Wanted()
		r.EndlessWins = r.path.EndlessWins
	case reward.Kind == model.UntilGoal:
		r.path.Won, r.Ending = reward.Goal, Ending{EndlessWins: !query.Minimize, Infinite: true}
		err = requireNoLoss(game, reward)
	case reward.Kind == model.Discounted:
		r.GoOn = reward.Discount
	}
	return r, err
}

var errNegative = fmt.Errorf("%w: brute force for a negative reward until a goal or in a bound", model.ErrUnsupported)

func requireNoLoss(game *model.Game, reward *model.Reward) error {
	for s := range model.State(game.NumStates()) {
		for m, end := game.Moves(s); m < end; m++ {
			if reward.Earned(s, m).Sign() < 0 {
				return errNegative
			}
		}
	}
	return nil
}

// counts reports whether the query is about a reward of one of the kinds.
func (r *Referee) counts(kinds ...model.RewardKind) bool {
	return r.query.Reward != nil && slices.Contains(kinds, r.query.Reward.Kind)
}

// Enter returns the stage of a run once it is seen to be in s. If that ends the run as Won, it may do a last harm.
func (r *Referee) Enter(stage int, s model.State) (next int, harm rational.Number) {
	switch {
	case r.tables != nil:
		return r.tables.enter(stage, s), harm
	case r.counts(model.Instantaneous) && int64(stage) == r.query.Reward.Steps:
		return Won, Convert(r.query, r.query.Reward.Earned(s, model.NoMove))
	case r.path.Won.Has(s) || r.counts(model.Cumulative) && int64(stage) == r.query.Reward.Steps:
		return Won, harm
	case r.path.Lost.Has(s):
		return Lost, harm
	}
	return stage, harm
}

// Leave returns the stage after the move m of s, and the step's [Move.Harm] and [Move.Contrary].
func (r *Referee) Leave(stage int, s model.State, m model.Move) (next int, harm rational.Number, contrary bool) {
	if r.tables != nil {
		return r.tables.after(stage, m), harm, r.tables.endlessWins(stage, m)
	}
	if r.counts(model.UntilGoal, model.Cumulative, model.Discounted) {
		harm = Convert(r.query, r.query.Reward.Earned(s, m))
	}
	if r.counts(model.Cumulative, model.Instantaneous) {
		stage++
	}
	return stage, harm, false
}

// Ending says what becomes of a run that is never decided.
type Ending struct {
	EndlessWins bool
	// Infinite says that its harm is infinite, and negative if it wins.
	Infinite bool
}

// Endless returns the harm of such a run, given the [Move.Contrary] of a move that it takes again and again.
func (e Ending) Endless(contrary bool) Harm {
	switch wins := e.EndlessWins != contrary; {
	case e.Infinite && wins:
		return leastHarm
	case e.Infinite:
		return Harm{Infinite: 1}
	case wins:
		return Harm{}
	}
	return Harm{Number: rational.One()}
}
