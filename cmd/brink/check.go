package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/cmd/brink/internal/exit"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/internal/gate"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/internal/sweep"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

func newCheckCommand() *cobra.Command {
	var f flags
	var pinned bool
	cmd := &cobra.Command{
		Use:   "check MODEL CERTIFICATE",
		Short: "Verify a certificate, without any solver",
		Long: `Verify a certificate against a model, and print the claim that it proves.

A certificate brings its own question: a property, the model's options and a strategy. A flag
replaces that one part. To be sure that the proof answers your question and no other, state
all of it in flags and add --pinned.`,
		Example: cli.Example("prob", droneModel, `-p 'Pmax=? [F "home"]' --certificate proof.json`) + "\n" +
			cli.Example("check", "examples/drone.prism proof.json") + "\n" +
			cli.Example("check", droneModel, `proof.json --pinned -p 'Pmax=? [F "home"]' --require 'value>0.9'`),
		Args: cli.Operands("MODEL", "CERTIFICATE"),
	}
	f.addPropertyFlags(cmd, "the `PROPERTY`")
	f.addStrategyFlag(cmd)
	cmd.Flags().BoolVar(&pinned, "pinned", false, "take no property, option or strategy from the certificate")
	f.addBudgetFlags(cmd)
	f.addRequireFlag(cmd, "worst>=3")
	f.addModelFlags(cmd)
	return f.runs(cmd, func(ctx context.Context, j *job) error { return j.check(ctx, pinned) })
}

func (j *job) check(ctx context.Context, pinned bool) error {
	path := j.args[1]
	if path == "-" && (j.args[0] == "-" || j.strategyPath == "-") {
		return cli.UsageError(j.cmd, "only one file can come from standard input")
	}
	requirements, err := gate.Parse(j.require, func(gate.Requirement) error { return nil })
	if err != nil {
		return err
	}
	j.status.Progress("reading the certificate")
	certificate, err := readCertificate(path, j.cmd.InOrStdin())
	if err != nil {
		return err
	}
	adopted, err := j.question(ctx, certificate, pinned)
	if err != nil {
		return err
	}
	j.load.AllRewards = certificate.Strategy != nil
	if err := j.loadModel(ctx); err != nil && pinned {
		return err
	} else if err != nil {
		return fmt.Errorf("%w\n(the property and the options that no flag gives are those of %s)", err, path)
	}
	certificate.Setting = j.setting(certificate.Setting)
	subject, err := j.subject(ctx, certificate)
	if err != nil {
		return err
	}
	j.status.Progress("checking")
	statement, err := proofs.Check(ctx, certificate, subject)
	j.seconds.Solve = j.lap()
	if rejection, ok := errors.AsType[*proofs.Rejection](err); ok {
		verdict := report.Fields{"accepted": false, "reason": rejection.Error()}
		return errors.Join(exit.Refutation{Err: fmt.Errorf("%s: %w", path, err)}, j.print("", verdict, adopted))
	}
	if err != nil {
		return err
	}
	err = j.print(report.PrintableLines(statement), report.Fields{"accepted": true}, certificate.Claim, adopted,
		report.Fields{"task": certificate.Task, "setting": certificate.Setting, "statement": statement})
	return errors.Join(err, gate.Check(requirements, claimed(certificate.Claim), report.Wording{}))
}

func readCertificate(path string, stdin io.Reader) (*proofs.Certificate, error) {
	text, err := formats.ReadText(path, stdin)
	if err != nil {
		return nil, err
	}
	certificate, err := proofs.Read(bytes.NewReader(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return certificate, nil
}

// setting returns the question as a certificate holds it. The budget stays as it is in the given one.
func (j *job) setting(given proofs.Setting) proofs.Setting {
	return proofs.Setting{
		Property: j.model.PropertyText(), Constants: j.load.Constants, Players: j.load.Players, Disturb: j.load.Disturb,
		Tremble: j.load.Tremble, Initial: j.load.Initial, NoRecovery: j.load.NoRecovery, Budget: given.Budget, Measure: given.Measure,
	}
}

// questionFlags are the flags for which a certificate has values of its own.
var questionFlags = []string{
	"property", "name", "strategy", "const", "player", "disturb", "tremble", "initial", "no-recovery", "budget", "measure",
}

// question settles what the proof is checked for. If the flags and the certificate both have a part
// in that, it names the certificate's in a notice, and returns them as the key "adopted".
func (j *job) question(ctx context.Context, certificate *proofs.Certificate, pinned bool) (report.Fields, error) {
	path := j.args[1]
	budgeted := j.budget.Values != nil || j.cmd.Flags().Changed("measure")
	switch {
	case j.strategyPath != "" && certificate.Task == proofs.Synth:
		return nil, cli.UsageError(j.cmd, "-s needs a certificate of eval or prob, and %s is one of synth", path)
	case budgeted && certificate.Task != proofs.Prob:
		return nil, cli.UsageError(j.cmd, "--budget and --measure need a certificate of prob, and %s is one of %s", path, certificate.Task)
	case sweep.IsRange(j.budget.Text):
		return nil, cli.UsageError(j.cmd, "a certificate is about one budget, and not a range")
	}
	j.putBudget(&certificate.Setting, pinned)
	if pinned || j.property+j.name != "" {
		if err := j.readProperty(ctx); err != nil {
			return nil, err
		}
	}
	if pinned {
		if certificate.Strategy != nil && j.strategyPath == "" {
			j.status.Notice("--pinned leaves out the strategy in " + path + "; give yours with -s")
		}
		certificate.Strategy = nil
		return nil, nil
	}
	if j.load.Properties == nil && certificate.Setting.Property == "" {
		return nil, cli.UsageError(j.cmd, "%s names no property; give it with -p", path)
	}
	names, described := j.adopt(certificate)
	if len(names) == 0 || !slices.ContainsFunc(questionFlags, j.cmd.Flags().Changed) {
		return nil, nil
	}
	j.status.Notice("part of the question comes from " + path + " and not from your flags: " + strings.Join(described, ", ") +
		"; --pinned takes nothing from it")
	return report.Fields{"adopted": names}, nil
}

// putBudget writes the flags' budget over the certificate's.
func (j *job) putBudget(s *proofs.Setting, pinned bool) {
	if pinned {
		s.Budget, s.Measure = nil, ""
	}
	if j.budget.Values != nil {
		budget := j.budget.Values[0].Rat()
		s.Budget = new(proofs.NewFraction(budget.Num(), budget.Denom()))
	}
	if s.Budget != nil && j.cmd.Flags().Changed("measure") {
		s.Measure = j.budgetMeasure.String()
	}
}

// adopt takes from a certificate each part of the question that no flag gives, and returns the flags that
// those stand for, without and with their values. Its property is never taken for the name of a file.
func (j *job) adopt(certificate *proofs.Certificate) (names, described []string) {
	takes := func(flag string, stated bool, values ...string) bool {
		if stated = stated && !j.cmd.Flags().Changed(flag); stated {
			text := "--" + flag
			for _, value := range values {
				text += " '" + value + "'"
			}
			names, described = append(names, "--"+flag), append(described, text)
		}
		return stated
	}
	s := certificate.Setting
	if takes("property", j.load.Properties == nil, s.Property) {
		j.load.Property, j.load.PlayersByName = s.Property, true
	}
	takes("strategy", certificate.Strategy != nil)
	if takes("const", len(s.Constants) > 0, s.Constants...) {
		j.load.Constants = s.Constants
	}
	if takes("player", len(s.Players) > 0, s.Players...) {
		j.load.Players = s.Players
	}
	if takes("disturb", len(s.Disturb) > 0, s.Disturb...) {
		j.load.Disturb = s.Disturb
	}
	if takes("initial", s.Initial != "", s.Initial) {
		j.load.Initial = s.Initial
	}
	if s.Budget != nil {
		takes("budget", true, s.Budget.String())
		takes("measure", s.Measure == model.Expected.String(), s.Measure)
	}
	j.load.Tremble = takes("tremble", s.Tremble) || j.load.Tremble
	j.load.NoRecovery = takes("no-recovery", s.NoRecovery) || j.load.NoRecovery
	return names, described
}

func (j *job) subject(ctx context.Context, c *proofs.Certificate) (subject proofs.Subject, err error) {
	subject.Game = j.model.Game
	if c.Task == proofs.Prob {
		subject.Query = new(model.Query)
		*subject.Query, err = j.query(c.Strategy != nil || j.strategyPath != "", c.Setting.Budget != nil && c.Setting.Budget.Rat().Sign() > 0)
	} else {
		subject.Objective = new(model.Objective)
		*subject.Objective, err = j.model.Objective()
	}
	if err == nil {
		subject.Strategy, err = j.strategy(ctx)
	}
	return subject, err
}

// claimed returns what an accepted certificate proves.
func claimed(claim proofs.Claim) (figures []report.Figure) {
	number := func(x *proofs.Fraction) rational.Number { return rational.FromRat(x.Rat()) }
	add := func(name string, point model.BreakingPoint, bounds proofs.Bounds) {
		figure := report.Exactly(name, point)
		if bounds.Lower != nil {
			figure = figure.Between(number(bounds.Lower), number(bounds.Upper))
		}
		figures = append(figures, figure)
	}
	for measure, point := range map[model.Measure]*proofs.Point{model.Worst: claim.Worst, model.Expected: claim.Expected} {
		if point != nil {
			parsed, _ := model.ParseBreakingPoint(point.Transient, point.Frequency)
			add(measure.String(), parsed, point.Bounds)
		}
	}
	if claim.Infinite {
		figures = append(figures, report.ValueOf(rational.Number{}, true))
	} else if claim.Value != nil {
		add(report.Value, model.BreakingPoint{Value: number(claim.Value)}, claim.Bounds)
	}
	return figures
}
