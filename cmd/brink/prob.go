package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
)

func newProbCommand() *cobra.Command {
	var f flags
	var output string
	cmd := &cobra.Command{
		Use:   "prob MODEL -p QUERY [-o STRATEGY]",
		Short: "Compute an exact probability, undisturbed",
		Long: `Compute Pmax=?, Pmin=? or P=? exactly, for a chain, an MDP or a game, in which Player 2
opposes Player 1. Disturbances are left out.`,
		Example: example("prob", droneModel, `-p 'Pmax=? [F "home"]' -o likeliest.json`),
		Args:    takesProperties,
	}
	f.addPropertyFlags(cmd, "the `QUERY`, like 'Pmax=? [F \"home\"]'")
	cmd.Flags().StringVarP(&output, "output", "o", "", "write a strategy that attains the value to `FILE`, .json or .csv")
	f.addModelFlags(cmd)
	f.addRequireFlag(cmd, "value>0.9")
	f.addCertificateFlag(cmd)
	f.addEngineFlags(cmd)
	f.addSweepFlags(cmd)
	return f.runs(cmd, func(ctx context.Context, j *job) error {
		return j.ask(ctx, output, ofValue, func(ctx context.Context, j *job) ([]reply, error) { return j.probability(ctx, output) })
	})
}

func ofValue(r requirement) error {
	if r.subject != report.Value {
		return errors.New("prob computes no breaking point; write it like 'value>0.9'")
	}
	return nil
}

func (j *job) probability(ctx context.Context, output string) ([]reply, error) {
	query, err := j.model.Query()
	if err != nil {
		return nil, err
	}
	j.noticeDecided(query)
	result, err := algorithms.Probability(ctx, j.model.Game, query, j.solve)
	if err != nil {
		return nil, err
	}
	j.seconds.Solve = j.lap()
	j.writeStrategy(output, result.Strategy)
	if err := j.writeCertificate(result.Certificate); err != nil {
		return nil, err
	}
	value := struct {
		Value       string `json:"value"`
		Approximate bool   `json:"approximate,omitempty"`
	}{j.words.JSONNumber(result.Value), result.Approximate}
	figure := report.Exactly(report.Value, model.BreakingPoint{Value: result.Value})
	return []reply{{j.words.Probability(j.model.Headline(), result.Value), []any{value, statistics(result.Statistics)}, []report.Figure{figure}}}, nil
}
