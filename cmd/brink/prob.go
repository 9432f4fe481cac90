package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/brink/brink/algorithms"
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
	cmd.Flags().StringVarP(&output, "output", "o", "", "write a strategy that attains the value to `FILE`")
	f.addModelFlags(cmd)
	f.addCertificateFlag(cmd)
	f.addEngineFlags(cmd)
	return f.runs(cmd, func(ctx context.Context, j *job) error { return j.probability(ctx, output) })
}

func (j *job) probability(ctx context.Context, output string) error {
	if err := j.prepare(ctx, output); err != nil {
		return err
	}
	query, err := j.model.Query()
	if err != nil {
		return err
	}
	j.noticeDecided(query)
	result, err := algorithms.Probability(ctx, j.model.Game, query, j.solve)
	if err != nil {
		return err
	}
	j.seconds.Solve = j.lap()
	if err := writeStrategy(output, result.Strategy); err != nil {
		return err
	}
	if err := j.writeCertificate(result.Certificate); err != nil {
		return err
	}
	value := struct {
		Value       string `json:"value"`
		Approximate bool   `json:"approximate,omitempty"`
	}{j.words.JSONNumber(result.Value), result.Approximate}
	return j.print(j.words.Probability(j.model.Headline(), result.Value), value, statistics(result.Statistics))
}
