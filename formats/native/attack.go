package native

import (
	"io"
	"slices"
	"strconv"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// memoryCodec names the memory of a strategy, or of a monitor, in a decision.
type memoryCodec struct {
	modeKey, clockKey string
	modes             []string
	clock             *model.Clock
	unsaid            int64 // the ticks of a decision that gives no reading
}

// codecs returns those for the attacked strategy and for the attack's monitor. Either may be nil.
func codecs(strategy, monitor *model.Strategy) [2]memoryCodec {
	both := [2]memoryCodec{{modeKey: "mode", clockKey: "clock"}, {modeKey: "stage", clockKey: "time"}}
	for i, owner := range [...]*model.Strategy{strategy, monitor} {
		if both[i].modes = []string{""}; owner != nil {
			both[i].modes = owner.Modes()
			both[i].clock, _ = owner.Clock()
		}
	}
	if both[1].clock != nil {
		both[1].unsaid = model.AnyTime
	}
	return both
}

func (c memoryCodec) write(p printer, memory model.Memory) {
	if len(c.modes) > 1 {
		p.raw(", ").key(c.modeKey).text(c.modes[memory.Mode])
	}
	if c.clock != nil && memory.Ticks != c.unsaid {
		p.raw(", ").key(c.clockKey).reading(c.clock, memory.Ticks)
	}
}

func (c memoryCodec) read(mode, reading value) (memory model.Memory, err error) {
	if memory.Ticks = c.unsaid; reading.Exists() {
		memory.Ticks, err = readTicks(c.clock, reading)
	}
	if mode.Exists() && err == nil {
		memory.Mode, err = lookupMode(mode, c.modes)
	}
	return memory, err
}

// WriteAttack writes an attack file, one decision a line. The strategy is the one attacked, which
// names the modes; it may be nil.
func WriteAttack(w io.Writer, game *model.Game, strategy *model.Strategy, attack *model.Attack) error {
	p := newPrinter(w, version(attackFormat, attack.Monitor != nil || attack.Reward != nil || strategy.Timed()))
	memories := codecs(strategy, attack.Monitor)
	p.raw(",\n \"measure\": ").text(attack.Measure.String())
	p.raw(`, "transient": `).text(attack.Point.Transient()).raw(`, "frequency": `).text(attack.Point.Frequency())
	p.raw(`, "attained": `).raw(strconv.FormatBool(attack.Attained))
	if attack.Approximate {
		p.raw(`, "approximate": true`)
	}
	p.raw(",\n ").outcome(attack)
	if attack.Monitor != nil {
		p.raw(",\n \"monitor\": {").monitor(attack.Monitor).raw("}")
	}
	plans := p.raw(",\n \"plans\": [").separated("\n  ", ",\n  ")
	for _, plan := range attack.Plans {
		plans.next().raw(`{"weight": `).number(plan.Weight).raw(`, "decisions": [`)
		decisions := p.separated("\n   ", ",\n   ")
		for _, decision := range plan.Decisions {
			decisions.next().decision(game, memories, decision)
		}
		p.raw("]}")
	}
	return p.raw("]").close()
}

// outcomeKeys are the keys for what an attack achieves. Those at odd places are for bounds.
var outcomeKeys = [...]string{"violation", "violation_at_least", "reward", "reward_bound"}

func (p printer) outcome(attack *model.Attack) {
	key, text := 0, attack.Violation.String()
	if attack.Reward != nil {
		if key, text = 2, attack.Reward.String(); attack.Infinite {
			text = "infinity"
		}
	}
	if attack.AtLeast {
		key++
	}
	p.key(outcomeKeys[key]).text(text)
}

func readOutcome(attack *model.Attack, stated [len(outcomeKeys)]value, place value) (err error) {
	key := slices.IndexFunc(stated[:], value.Exists)
	if key < 0 || slices.ContainsFunc(stated[key+1:], value.Exists) {
		return place.Errorf(`an attack has either "violation" or "violation_at_least" or, for a reward, "reward" or "reward_bound"`)
	}
	if attack.AtLeast = key%2 == 1; key < 2 {
		attack.Violation, err = readProbability(stated[key], "the violation")
	} else if attack.Reward, attack.Infinite = new(rational.Number), stated[key].Text() == "infinity"; !attack.Infinite {
		*attack.Reward, err = stated[key].Rational("the reward")
	}
	return err
}

func (p printer) monitor(monitor *model.Strategy) printer {
	keys := p.separated("", ",\n ")
	if clock, lastTick := monitor.Clock(); clock != nil {
		keys.next().key("clock").clock(monitor.Game(), clock).raw(`, "until": `).reading(clock, lastTick)
	}
	if len(monitor.Modes()) > 1 {
		keys.next().modes(monitor, func(int) {})
	}
	return p
}

func readMonitor(v value, game *model.Game) (*model.Strategy, error) {
	if !v.Exists() {
		return nil, nil
	}
	var file strategyFile
	if err := v.Unpack("the monitor", append(file.memoryFields(), optional("until", anyKind, &file.until))...); err != nil {
		return nil, err
	}
	return (&strategyReader{moveFinder: moveFinder{game: game}}).read(&file)
}

func (p printer) decision(game *model.Game, memories [2]memoryCodec, d model.Decision) {
	p.raw(`{"state": `).text(game.Name(d.State))
	memories[0].write(p, d.Memory)
	memories[1].write(p, d.Progress)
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
	return Reader{}.Attack(name, data, game, strategy)
}

// Attack reads an attack file, as [ReadAttack] does. Its weights are exact, and never recovered.
func (o Reader) Attack(name string, data []byte, game *model.Game, strategy *model.Strategy) (*model.Attack, error) {
	var measure, transient, frequency, attained, approximate, monitor, plans value
	var outcome [len(outcomeKeys)]value
	fields := []field{
		required("measure", jsontree.String, &measure),
		required("transient", anyKind, &transient), required("frequency", anyKind, &frequency),
		required("attained", jsontree.Bool, &attained), optional("approximate", jsontree.Bool, &approximate),
		optional("monitor", jsontree.Object, &monitor), required("plans", jsontree.List, &plans),
	}
	for i, key := range outcomeKeys {
		fields = append(fields, optional(key, anyKind, &outcome[i]))
	}
	err := open(name, data, attackFormat, fields...)
	if err != nil {
		return nil, err
	}
	attack := &model.Attack{Attained: attained.Text() == "true"}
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
	if err := readOutcome(attack, outcome, measure); err != nil {
		return nil, err
	}
	if attack.Monitor, err = readMonitor(monitor, game); err != nil {
		return nil, err
	}
	r := planReader{moveFinder{game: game}, codecs(strategy, attack.Monitor)}
	if attack.Plans, err = r.readPlans(plans); err != nil {
		return nil, err
	}
	r.report(name, o.Notice)
	return attack, nil
}

func readProbability(v value, what string) (rational.Number, error) {
	p, err := v.Rational(what)
	if err == nil && (p.Sign() < 0 || p.Cmp(rational.One()) > 0) {
		err = v.Errorf("%s must lie between 0 and 1, and %s does not", what, p.Short())
	}
	return p, err
}

type planReader struct {
	moveFinder
	memories [2]memoryCodec
}

func (r *planReader) readPlans(list value) ([]model.Plan, error) {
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
		if plan.Decisions, err = r.readDecisions(decisions); err != nil {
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

func (r *planReader) readDecisions(list value) ([]model.Decision, error) {
	type situation struct {
		state            model.State
		memory, progress model.Memory
	}
	var decisions []model.Decision
	latest := map[situation]int{}
	for item := range list.Items() {
		d, err := r.readDecision(item)
		if err != nil {
			return nil, err
		}
		key := situation{d.State, d.Memory, d.Progress}
		if at, seen := latest[key]; seen && (at != len(decisions)-1 || decisions[at].From >= d.From) {
			return nil, item.Errorf(`the decisions for state %s must be adjacent, with "from" ascending`, r.game.Name(d.State))
		}
		latest[key], decisions = len(decisions), append(decisions, d)
	}
	return decisions, nil
}

func (r *planReader) readDecision(item value) (d model.Decision, err error) {
	var state, mode, clock, stage, time, counted, from, action, disturbance value
	err = item.Unpack("a decision", required("state", jsontree.String, &state), optional("mode", jsontree.String, &mode),
		optional("clock", anyKind, &clock), optional("stage", jsontree.String, &stage), optional("time", anyKind, &time),
		optional("counted", anyKind, &counted), optional("from", anyKind, &from),
		optional("action", jsontree.String, &action), optional("disturbance", jsontree.String, &disturbance))
	if err != nil {
		return d, err
	}
	if d.State, err = lookupState(r.game, state); err != nil {
		return d, err
	}
	if d.Memory, err = r.memories[0].read(mode, clock); err != nil {
		return d, err
	}
	if d.Progress, err = r.memories[1].read(stage, time); err != nil {
		return d, err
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
		if d.Move = r.find(d.State, action.Text(), false); d.Move == model.NoMove {
			_, err = r.game.LookupAction(d.State, action.Text())
		}
		return d, action.Wrap(err)
	case disturbance.Exists():
		if d.Move = r.find(d.State, disturbance.Text(), true); d.Move == model.NoMove {
			_, err = r.game.LookupDisturbance(d.State, disturbance.Text())
		}
		return d, disturbance.Wrap(err)
	}
	d.Move = model.NoMove
	return d, nil
}
