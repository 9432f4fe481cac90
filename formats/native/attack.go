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

func (c memoryCodec) read(mode, reading value) model.Memory {
	memory := model.Memory{Ticks: c.unsaid}
	if reading.Exists() {
		memory.Ticks = readTicks(c.clock, reading)
	}
	if mode.Exists() {
		memory.Mode = lookupMode(mode, c.modes)
	}
	return memory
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

func readOutcome(attack *model.Attack, stated [len(outcomeKeys)]value, place value) {
	key := slices.IndexFunc(stated[:], value.Exists)
	if key < 0 || slices.ContainsFunc(stated[key+1:], value.Exists) {
		place.Failf(`an attack has either "violation" or "violation_at_least" or, for a reward, "reward" or "reward_bound"`)
	}
	if attack.AtLeast = key%2 == 1; key < 2 {
		attack.Violation = readProbability(stated[key], "the violation")
	} else if attack.Reward, attack.Infinite = new(rational.Number), stated[key].Text() == "infinity"; !attack.Infinite {
		*attack.Reward = stated[key].Rational("the reward")
	}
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

func readMonitor(v value, game *model.Game) *model.Strategy {
	if !v.Exists() {
		return nil
	}
	var file strategyFile
	v.Unpack("the monitor", append(file.memoryFields(), optional("until", anyKind, &file.until))...)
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
	return source.Try(func() *model.Attack { return o.attack(name, data, game, strategy) })
}

func (o Reader) attack(name string, data []byte, game *model.Game, strategy *model.Strategy) *model.Attack {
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
	open(name, data, attackFormat, fields...)
	attack := &model.Attack{Attained: attained.Text() == "true", Approximate: approximate.Text() == "true"}
	switch measure.Text() {
	case model.Worst.String():
		attack.Measure = model.Worst
	case model.Expected.String():
		attack.Measure = model.Expected
	default:
		measure.Failf(`the measure is "worst" or "expected"`)
	}
	point, err := model.ParseBreakingPoint(transient.Text(), frequency.Text())
	transient.Check(err)
	readOutcome(attack, outcome, measure)
	attack.Point, attack.Monitor = point, readMonitor(monitor, game)
	r := planReader{moveFinder{game: game}, codecs(strategy, attack.Monitor)}
	attack.Plans = r.readPlans(plans)
	r.report(name, o.Notice)
	return attack
}

func readProbability(v value, what string) rational.Number {
	p := v.Rational(what)
	if p.Sign() < 0 || p.Cmp(rational.One()) > 0 {
		v.Failf("%s must lie between 0 and 1, and %s does not", what, p.Short())
	}
	return p
}

type planReader struct {
	moveFinder
	memories [2]memoryCodec
}

func (r *planReader) readPlans(list value) (plans []model.Plan) {
	var sum source.Sum
	for item := range list.Items() {
		var weight, decisions value
		item.Unpack("a plan", required("weight", anyKind, &weight), required("decisions", jsontree.List, &decisions))
		plan := model.Plan{Weight: readProbability(weight, "a weight"), Decisions: r.readDecisions(decisions)}
		weight.Check(sum.Add(plan.Weight))
		plans = append(plans, plan)
	}
	if len(plans) > 0 && !sum.Total.IsOne() {
		list.Failf("the weights sum to %s, not 1", sum.Total.Short())
	}
	return plans
}

func (r *planReader) readDecisions(list value) (decisions []model.Decision) {
	type situation struct {
		state            model.State
		memory, progress model.Memory
	}
	latest := map[situation]int{}
	for item := range list.Items() {
		d := r.readDecision(item)
		key := situation{d.State, d.Memory, d.Progress}
		if at, seen := latest[key]; seen && (at != len(decisions)-1 || decisions[at].From >= d.From) {
			item.Failf(`the decisions for state %s must be adjacent, with "from" ascending`, r.game.Name(d.State))
		}
		latest[key], decisions = len(decisions), append(decisions, d)
	}
	return decisions
}

func (r *planReader) readDecision(item value) model.Decision {
	var state, mode, clock, stage, time, counted, from, action, disturbance value
	item.Unpack("a decision", required("state", jsontree.String, &state), optional("mode", jsontree.String, &mode),
		optional("clock", anyKind, &clock), optional("stage", jsontree.String, &stage), optional("time", anyKind, &time),
		optional("counted", anyKind, &counted), optional("from", anyKind, &from),
		optional("action", jsontree.String, &action), optional("disturbance", jsontree.String, &disturbance))
	d := model.Decision{State: lookupState(r.game, state), Move: model.NoMove}
	d.Memory, d.Progress = r.memories[0].read(mode, clock), r.memories[1].read(stage, time)
	d.Memory.Spent, d.From = counted.Int(`"counted"`, 0, maxSpent), from.Int(`"from"`, 0, maxSpent)
	switch {
	case action.Exists() && disturbance.Exists():
		item.Failf(`a decision has an "action" or a "disturbance", not both`)
	case action.Exists():
		if d.Move = r.find(d.State, action.Text(), false); d.Move == model.NoMove {
			_, err := r.game.LookupAction(d.State, action.Text())
			action.Check(err)
		}
	case disturbance.Exists():
		if d.Move = r.find(d.State, disturbance.Text(), true); d.Move == model.NoMove {
			_, err := r.game.LookupDisturbance(d.State, disturbance.Text())
			disturbance.Check(err)
		}
	}
	return d
}
