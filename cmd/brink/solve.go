package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
)

// prepare checks the flags and the paths of a command that solves, and then reads the model.
func (j *job) prepare(ctx context.Context, strategyPath, output string) error {
	if j.solve.Engine != algorithms.Reference && (j.smt != "" || j.solve.DumpDir != "") {
		return usageError(j.cmd, "--smt and --dump need --engine reference")
	}
	if err := checkOutputs([]string{j.args[0], j.property, strategyPath}, output, j.certificate); err != nil {
		return err
	}
	if j.smt != "" {
		j.solve.SMT = splitCommand(j.smt)
	}
	j.solve.Certificate = j.certificate != ""
	j.solve.MaxStates, j.solve.Progress = j.load.MaxStates, j.status.progress
	if err := j.readProperty(); err != nil {
		return err
	}
	if err := j.loadModel(ctx); err != nil {
		return err
	}
	if err := j.model.Game.RequireController(); err != nil {
		return fmt.Errorf("%s: %w", j.args[0], err)
	}
	j.status.progress("solving")
	j.words = report.WordingFor(j.model.Game, j.load.Property, j.solve.Engine == algorithms.Float)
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

// objective returns the objective, with a notice if the model gives the adversary no way to disturb.
func (j *job) objective() (model.Objective, error) {
	objective, err := j.model.Objective()
	if err == nil && !j.model.Game.HasDisturbances() {
		j.status.notice("the model has no disturbances; name actions with --disturb 'PATTERN', " +
			`use --tremble, or list "disturbances" in a game file`)
	}
	return objective, err
}

// strategy reads a strategy, which is nil if the path is empty.
func (j *job) strategy(path string) (*model.Strategy, error) {
	if path == "" {
		return nil, nil
	}
	return j.model.Strategy(path)
}

func (j *job) noticeSilent(silent []model.State) {
	if len(silent) > 0 {
		j.status.notice("the strategy is silent in " + report.Count(len(silent), "reachable state") +
			" with a choice, such as " + j.model.Game.Name(silent[0]) + "; there the adversary chooses")
	}
}

func (j *job) needOneMeasure(flag, path string) error {
	if path != "" && j.solve.Measure == model.Both {
		return usageError(j.cmd, "%s needs --measure worst or --measure expected, since the two may differ", flag)
	}
	return nil
}

// conclude writes the certificate, prints the breaking points and tests the requirements.
func (j *job) conclude(result algorithms.Result, requirements []requirement, text string, extra report.Fields) error {
	if result.CloseCall {
		j.status.notice("a probability is too close to the threshold, or to 0, to call in floating point; use --engine auto")
		extra["close_call"] = true
	}
	if err := j.writeCertificate(result.Certificate); err != nil {
		return err
	}
	if err := j.print(text, result.Answer, extra, statistics(result.Statistics)); err != nil {
		return err
	}
	return checkRequirements(requirements, result.Answer, j.words)
}

func statistics(counts *algorithms.Statistics) any {
	if counts == nil {
		return report.Fields{}
	}
	return counts
}

func (j *job) writeCertificate(certificate *proofs.Certificate) error {
	if j.certificate == "" {
		return nil
	}
	certificate.Setting = settingOf(j.load)
	return atomicfile.Write(j.certificate, func(w io.Writer) error { return proofs.Write(w, certificate) })
}

func writeStrategy(path string, strategy *model.Strategy) error {
	if path == "" {
		return nil
	}
	return atomicfile.Write(path, func(w io.Writer) error { return native.WriteStrategy(w, strategy) })
}
