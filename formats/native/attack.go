package native

import (
	"io"
	"strconv"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// modesOf allows for nil, the strategy that is silent everywhere.
func modesOf(strategy *model.Strategy) []string {
	if strategy == nil {
		return []string{""}
	}
	return strategy.Modes()
}

// WriteAttack writes an attack file, one decision a line. The strategy is the one attacked, which
// names the modes; it may be nil.
func WriteAttack(w io.Writer, game *model.Game, strategy *model.Strategy, attack *model.Attack) error {
	p, modes := newPrinter(w, attackFormat), modesOf(strategy)
	p.raw(",\n \"measure\": ").text(attack.Measure.String())
	p.raw(`, "transient": `).text(attack.Point.Transient()).raw(`, "frequency": `).text(attack.Point.Frequency())
	p.raw(`, "attained": `).raw(strconv.FormatBool(attack.Attained))
	if attack.Approximate {
		p.raw(`, "approximate": true`)
	}
	if attack.AtLeast {
		p.raw(",\n \"violation_at_least\": ").number(attack.Violation)
	} else {
		p.raw(",\n \"violation\": ").number(attack.Violation)
	}
	plans := p.raw(",\n \"plans\": [").separated("\n  ", ",\n  ")
	for _, plan := range attack.Plans {
		plans.next().raw(`{"weight": `).number(plan.Weight).raw(`, "decisions": [`)
		decisions := p.separated("\n   ", ",\n   ")
		for _, decision := range plan.Decisions {
			decisions.next().decision(game, modes, decision)
		}
		p.raw("]}")
	}
	return p.raw("]").close()
}

func (p printer) decision(game *model.Game, modes []string, d model.Decision) {
	p.raw(`{"state": `).text(game.Name(d.State))
	if len(modes) > 1 {
		p.raw(`, "mode": `).text(modes[d.Memory.Mode])
	}
	if d.Memory.Spent > 0 {
		p.raw(`, "counted": `).integer(d.Memory.Spent)
	}
	if d.From > 0 {
		p.raw(`, "from": `).integer(d.From)
	}
	switch {
	case d.Move == model.NoMove:
	case game.Cost(d.Move) > 0:
		p.raw(`, "disturbance": `).text(game.MoveName(d.State, d.Move))
	default:
		p.raw(`, "action": `).text(game.MoveName(d.State, d.Move))
	}
	p.raw("}")
}

// ReadAttack reads an attack file for a game and the strategy attacked, which may be nil.
// It checks the form of the file, not its claims.
func ReadAttack(name string, data []byte, game *model.Game, strategy *model.Strategy) (*model.Attack, error) {
	var measure, transient, frequency, attained, approximate, violation, atLeast, plans value
	err := open(name, data, attackFormat, required("measure", jsontree.String, &measure),
		required("transient", anyKind, &transient), required("frequency", anyKind, &frequency),
		required("attained", jsontree.Bool, &attained), optional("approximate", jsontree.Bool, &approximate),
		optional("violation", anyKind, &violation),
		optional("violation_at_least", anyKind, &atLeast), required("plans", jsontree.List, &plans))
	if err != nil {
		return nil, err
	}
	attack := &model.Attack{Attained: attained.Text() == "true", AtLeast: atLeast.Exists()}
	attack.Approximate = approximate.Exists() && approximate.Text() == "true"
	switch measure.Text() {
	case model.Worst.String():
		attack.Measure = model.Worst
	case model.Expected.String():
		attack.Measure = model.Expected
	default:
		return nil, measure.Errorf(`the measure is "worst" or "expected"`)
	}
	if attack.Point, err = model.ParseBreakingPoint(transient.Text(), frequency.Text()); err != nil {
		return nil, transient.Wrap(err)
	}
	if violation.Exists() == atLeast.Exists() {
		return nil, measure.Errorf(`an attack has either "violation" or "violation_at_least"`)
	}
	if attack.AtLeast {
		violation = atLeast
	}
	if attack.Violation, err = readProbability(violation, "the violation"); err != nil {
		return nil, err
	}
	if attack.Plans, err = readPlans(plans, game, modesOf(strategy)); err != nil {
		return nil, err
	}
	return attack, nil
}

func readProbability(v value, what string) (rational.Number, error) {
	p, err := v.Rational(what)
	if err == nil && (p.Sign() < 0 || p.Cmp(rational.One()) > 0) {
		err = v.Errorf("%s must lie between 0 and 1, and %s does not", what, p.Short())
	}
	return p, err
}

func readPlans(list value, game *model.Game, modes []string) ([]model.Plan, error) {
	var plans []model.Plan
	var sum source.Sum
	for item := range list.Items() {
		var weight, decisions value
		err := item.Unpack("a plan", required("weight", anyKind, &weight), required("decisions", jsontree.List, &decisions))
		if err != nil {
			return nil, err
		}
		var plan model.Plan
		if plan.Weight, err = readProbability(weight, "a weight"); err != nil {
			return nil, err
		}
		if plan.Decisions, err = readDecisions(decisions, game, modes); err != nil {
			return nil, err
		}
		if err := sum.Add(plan.Weight); err != nil {
			return nil, weight.Wrap(err)
		}
		plans = append(plans, plan)
	}
	if len(plans) > 0 && !sum.Total.IsOne() {
		return nil, list.Errorf("the weights sum to %s, not 1", sum.Total.Short())
	}
	return plans, nil
}

func readDecisions(list value, game *model.Game, modes []string) ([]model.Decision, error) {
	type situation struct {
		state  model.State
		memory model.Memory
	}
	var decisions []model.Decision
	latest := map[situation]int{}
	for item := range list.Items() {
		d, err := readDecision(item, game, modes)
		if err != nil {
			return nil, err
		}
		key := situation{d.State, d.Memory}
		if at, seen := latest[key]; seen && (at != len(decisions)-1 || decisions[at].From >= d.From) {
			return nil, item.Errorf(`the decisions for state %s must be adjacent, with "from" ascending`, game.Name(d.State))
		}
		latest[key], decisions = len(decisions), append(decisions, d)
	}
	return decisions, nil
}

func readDecision(item value, game *model.Game, modes []string) (d model.Decision, err error) {
	var state, mode, counted, from, action, disturbance value
	err = item.Unpack("a decision", required("state", jsontree.String, &state), optional("mode", jsontree.String, &mode),
		optional("counted", anyKind, &counted), optional("from", anyKind, &from),
		optional("action", jsontree.String, &action), optional("disturbance", jsontree.String, &disturbance))
	if err != nil {
		return d, err
	}
	if d.State, err = lookupState(game, state); err != nil {
		return d, err
	}
	if mode.Exists() {
		if d.Memory.Mode, err = lookupMode(mode, modes); err != nil {
			return d, err
		}
	}
	if d.Memory.Spent, err = counted.Int(`"counted"`, 0, maxSpent); err != nil {
		return d, err
	}
	if d.From, err = from.Int(`"from"`, 0, maxSpent); err != nil {
		return d, err
	}
	switch {
	case action.Exists() && disturbance.Exists():
		return d, item.Errorf(`a decision has an "action" or a "disturbance", not both`)
	case action.Exists():
		d.Move, err = game.LookupAction(d.State, action.Text())
		return d, action.Wrap(err)
	case disturbance.Exists():
		d.Move, err = game.LookupDisturbance(d.State, disturbance.Text())
		return d, disturbance.Wrap(err)
	}
	d.Move = model.NoMove
	return d, nil
}
