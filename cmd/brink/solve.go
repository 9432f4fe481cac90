package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/internal/gate"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// reply is an answer in the forms that it may be needed in.
type reply struct {
	text    string
	parts   []any // of the JSON object
	figures []report.Figure
}

func (r reply) inexact() bool {
	return slices.ContainsFunc(r.figures, func(f report.Figure) bool { return f.Low.Cmp(f.High) != 0 })
}

// question is what eval, synth or prob does once the model is read. It has one reply, or one for each budget.
// With an error it returns those that were finished.
type question func(*job, context.Context) ([]reply, error)

// ask runs a command that puts one question, or a sweep of them. The function says which requirements it can test.
func (j *job) ask(ctx context.Context, computed func(gate.Requirement) error, q question) (err error) {
	if j.requirements, err = gate.Parse(j.require, computed); err != nil {
		return err
	}
	if err := j.prepare(); err != nil {
		return err
	}
	plan, err := j.plan(ctx)
	if err != nil {
		return err
	} else if plan != nil {
		return j.sweep(ctx, plan, q)
	}
	if err := j.loadModel(ctx); err != nil {
		return err
	}
	replies, err := j.answer(ctx, q)
	if err != nil {
		return err
	}
	return errors.Join(j.print(replies[0].text, replies[0].parts...), j.unsaved, gate.Check(j.requirements, replies[0].figures, j.words))
}

// prepare checks the flags and the paths of a command that solves.
func (j *job) prepare() error {
	if j.solve.Engine != algorithms.Reference && (j.smt != "" || j.solve.DumpDir != "") {
		return cli.UsageError(j.cmd, "--smt and --dump need --engine reference")
	}
	if j.solve.Precision = j.precision; j.solve.Engine != algorithms.Auto && !j.precision.IsZero() {
		return cli.UsageError(j.cmd, "--precision needs the auto engine; the %s engine proves no bounds", j.solve.Engine)
	}
	if j.smt != "" {
		j.solve.SMT = splitCommand(j.smt)
	}
	j.solve.Certificate, j.solve.MaxStates = j.certificate != "", j.load.MaxStates
	return atomicfile.Check([]string{j.args[0], j.property, j.strategyPath}, j.output, j.certificate, j.csv, j.plot)
}

// answer puts a question to the model that has been read.
func (j *job) answer(ctx context.Context, q question) ([]reply, error) {
	if err := j.begin(); err != nil {
		return nil, err
	}
	unasked := len(j.requirements) > 0 && j.precision.IsZero() && j.solve.Engine == algorithms.Auto && gate.PrefersBounds(j.model.Game)
	if unasked {
		j.solve.Precision = rational.New(1, 1e6)
	}
	for {
		replies, err := q(j, ctx)
		open := slices.ContainsFunc(replies, func(r reply) bool { _, open := gate.Settled(j.requirements, r.figures); return open })
		if err != nil || !open || j.solve.Precision.IsZero() {
			if unasked && err == nil && slices.ContainsFunc(replies, reply.inexact) {
				j.status.Notice("proved bounds decide --require on this large model, so Brink did not seek the exact number; it does without --require")
			}
			return replies, err
		}
		j.refine()
	}
}

// refine asks for about all the digits that floats can prove or, after that, for the exact number, which a tie needs.
func (j *job) refine() {
	j.status.Notice("the bounds do not decide --require, so Brink goes on to a finer precision, and if need be to the exact number")
	if finest := rational.New(1, 1e10); j.solve.Precision.Cmp(finest) > 0 {
		j.solve.Precision = finest
	} else {
		j.solve.Precision = rational.Number{}
	}
}

// refinedBounds returns the bounds that --precision promises, for a number that has been refined until it is exact.
func (j *job) refinedBounds(p model.BreakingPoint) *model.Bounds {
	if j.precision.IsZero() || p.Regime == model.Unbreakable {
		return nil
	}
	return &model.Bounds{Lower: p.Value, Upper: p.Value}
}

// begin turns from reading the model to solving it.
func (j *job) begin() error {
	if err := j.model.Game.RequireController(); err != nil {
		return fmt.Errorf("%s: %w", j.args[0], err)
	}
	j.solve.Progress = j.status.Progress
	j.status.Progress("solving")
	if j.strategyPath == "" {
		j.guard.Working()
	}
	j.words = report.WordingFor(j.model.Game, j.solve.Engine == algorithms.Float)
	if !j.status.InSweep() {
		j.solve.Proved = j.follow()
	}
	return nil
}

// splitCommand splits a command at blanks, except between quotes. No shell is involved.
func splitCommand(command string) []string {
	var words []string
	var word strings.Builder
	var quote rune
	for _, r := range command + " " {
		switch {
		case r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		case quote != 0 || r != ' ' && r != '\t':
			word.WriteRune(r)
		case word.Len() > 0:
			words = append(words, word.String())
			word.Reset()
		}
	}
	return words
}

// objective returns the objective, with notices if it is hardly what was meant, and the strategy if there is one.
func (j *job) objective(ctx context.Context) (model.Objective, *model.Strategy, error) {
	objective, err := j.model.Objective()
	if err != nil {
		return objective, nil, err
	}
	j.words.Reward, j.words.UpperBound = objective.Reward != nil, j.model.Property().IsUpperBound()
	j.noticeDecided(objective.Query())
	j.noticeEpisode(objective.Query())
	j.noticeUndisturbable()
	strategy, err := j.strategy(ctx)
	return objective, strategy, err
}

func (j *job) noticeUndisturbable() {
	if !j.model.Game.HasDisturbances() {
		j.status.Notice("the model has no disturbances; name actions with --disturb 'PATTERN', " +
			`use --tremble, or list "disturbances" in a game file`)
	}
}

// noticeDecided warns of a property that no move can affect, which is seldom what was meant.
func (j *job) noticeDecided(query model.Query) {
	starts := j.model.Game.Initial()
	for _, start := range starts {
		s := start.State
		if !query.Path.Won.Has(s) && !query.Path.Lost.Has(s) && (query.Reward == nil || !query.Reward.Goal.Has(s)) {
			return
		}
	}
	j.status.Notice("the property is already decided in the initial state " + j.model.Game.Name(starts[0].State) +
		", so no choice and no disturbance matters")
}

// strategy reads the strategy, which is nil without -s. It is the last file that a command reads.
func (j *job) strategy(ctx context.Context) (_ *model.Strategy, err error) {
	defer j.guard.Working()
	if j.strategyPath != "" && j.given == nil {
		j.given, err = j.model.StrategyContext(ctx, j.strategyPath)
	}
	return j.given, err
}

func (j *job) noticeSilent(silent []model.State) {
	if len(silent) > 0 {
		j.status.Notice("the strategy is silent in " + report.Count(len(silent), "reachable state") +
			" with a choice, such as " + j.model.Game.Name(silent[0]) + "; there the adversary chooses")
	}
}

// needOneMeasure is the error for a flag or a command that cannot serve both measures.
func (j *job) needOneMeasure(purpose string) error {
	return cli.UsageError(j.cmd, "%s needs --measure worst or --measure expected, since the two may differ", purpose)
}

// conclude writes the certificate of breaking points, and returns them as the reply.
func (j *job) conclude(result algorithms.Result, text string, extra report.Fields) ([]reply, error) {
	if err := j.writeCertificate(result.Certificate); err != nil {
		return nil, err
	}
	if result.Worst != nil && result.WorstBounds == nil && j.solve.Precision.IsZero() {
		result.WorstBounds = j.refinedBounds(*result.Worst)
	}
	if result.Expected != nil && result.ExpectedBounds == nil && j.solve.Precision.IsZero() {
		result.ExpectedBounds = j.refinedBounds(*result.Expected)
	}
	parts := []any{result.Answer, extra, j.closeCall(result.CloseCall), result.Statistics}
	return []reply{{text, parts, report.Figures(result.Answer)}}, nil
}

func (j *job) closeCall(unproved bool) report.Fields {
	if !unproved {
		return nil
	}
	j.status.Notice("this is too close to call in floating point, so the answer may be far off; use --precision 1e-6 in place of --engine float")
	return report.Fields{"close_call": true}
}

func (j *job) writeCertificate(certificate *proofs.Certificate) error {
	if j.certificate == "" {
		return nil
	}
	certificate.Setting = j.setting(certificate.Setting)
	return atomicfile.Write(j.certificate, func(w io.Writer) error { return proofs.Write(w, certificate) })
}

// writeStrategy keeps its failure for after the answer, which may have taken long: a table cannot hold every strategy.
func (j *job) writeStrategy(strategy *model.Strategy) {
	if j.output != "" {
		j.unsaved = formats.SaveStrategy(j.output, strategy)
	}
}
