package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/proofs"
)

func newCheckCommand() *cobra.Command {
	var f flags
	var strategyPath string
	cmd := &cobra.Command{
		Use:   "check MODEL CERTIFICATE",
		Short: "Verify a certificate, without any solver",
		Long: `Verify a certificate against a model, and print the claim that it proves.

The certificate names the property, the model's options and the strategy. Give any of them
as a flag to have the proof checked for your question and not for the certificate's.`,
		Example: example("prob", droneModel, `-p 'Pmax=? [F "home"]' --certificate proof.json`) + "\n" +
			example("check", "examples/drone.prism proof.json"),
		Args: operands("MODEL", "CERTIFICATE"),
	}
	f.addPropertyFlags(cmd, "the `PROPERTY`")
	addStrategyFlag(cmd, &strategyPath)
	f.addModelFlags(cmd)
	return f.runs(cmd, func(ctx context.Context, j *job) error { return j.check(ctx, strategyPath) })
}

func (j *job) check(ctx context.Context, strategyPath string) error {
	if j.args[1] == "-" && (j.args[0] == "-" || strategyPath == "-") {
		return usageError(j.cmd, "only one file can come from standard input")
	}
	j.status.progress("reading the certificate")
	certificate, err := readCertificate(j.args[1], j.cmd.InOrStdin())
	if err != nil {
		return err
	}
	if strategyPath != "" && certificate.Task != proofs.Eval {
		return usageError(j.cmd, "-s needs a certificate of eval, and %s is one of %s", j.args[1], certificate.Task)
	}
	if j.property != "" {
		if err := j.readProperty(); err != nil {
			return err
		}
	}
	if j.adopt(certificate.Setting); j.load.Property == "" {
		return usageError(j.cmd, "%s names no property; give it with -p", j.args[1])
	}
	certificate.Setting = settingOf(j.load)
	if err := j.loadModel(ctx); err != nil {
		return fmt.Errorf("%w\n(the property and the options that no flag gives are those of %s)", err, j.args[1])
	}
	subject, err := j.subject(certificate.Task, strategyPath)
	if err != nil {
		return err
	}
	j.status.progress("checking")
	statement, err := proofs.Check(ctx, certificate, subject)
	j.seconds.Solve = j.lap()
	if rejection, ok := errors.AsType[*proofs.Rejection](err); ok {
		verdict := report.Fields{"accepted": false, "reason": rejection.Error()}
		return errors.Join(refuted{fmt.Errorf("%s: %w", j.args[1], err)}, j.print("", verdict))
	}
	if err != nil {
		return err
	}
	return j.print(printableLines(statement), report.Fields{"accepted": true}, certificate.Claim,
		report.Fields{"task": certificate.Task, "setting": certificate.Setting, "statement": statement})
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

func settingOf(options formats.Options) proofs.Setting {
	return proofs.Setting{
		Property: options.Property, Constants: options.Constants, Players: options.Players, Disturb: options.Disturb,
		Tremble: options.Tremble, Initial: options.Initial, NoRecovery: options.NoRecovery,
	}
}

// adopt takes from a certificate each option that no flag gives. Its property is text, and is never
// taken for the name of a file.
func (j *job) adopt(setting proofs.Setting) {
	unlessGiven(j.cmd, "property", &j.load.Property, setting.Property)
	unlessGiven(j.cmd, "const", &j.load.Constants, setting.Constants)
	unlessGiven(j.cmd, "player", &j.load.Players, setting.Players)
	unlessGiven(j.cmd, "disturb", &j.load.Disturb, setting.Disturb)
	unlessGiven(j.cmd, "tremble", &j.load.Tremble, setting.Tremble)
	unlessGiven(j.cmd, "initial", &j.load.Initial, setting.Initial)
	unlessGiven(j.cmd, "no-recovery", &j.load.NoRecovery, setting.NoRecovery)
}

func unlessGiven[T any](cmd *cobra.Command, flag string, option *T, value T) {
	if !cmd.Flags().Changed(flag) {
		*option = value
	}
}

func (j *job) subject(task proofs.Task, strategyPath string) (subject proofs.Subject, err error) {
	subject.Game = j.model.Game
	if task == proofs.Prob {
		query, err := j.model.Query()
		subject.Query = &query
		return subject, err
	}
	objective, err := j.model.Objective()
	if err != nil {
		return subject, err
	}
	subject.Objective = &objective
	subject.Strategy, err = j.strategy(strategyPath)
	return subject, err
}
