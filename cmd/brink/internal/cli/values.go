package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/brink/brink/internal/memory"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/internal/sweep"
	"github.com/brink/brink/rational"
)

// value is a flag that a function reads. It shows as the text that it was given.
type value[T any] struct {
	target     *T
	kind, text string
	parse      func(string) (T, error)
}

// Value returns a flag that sets the target to what parse makes of its text. The kind names it in the help.
func Value[T any](target *T, kind string, parse func(string) (T, error)) pflag.Value {
	return &value[T]{target: target, kind: kind, parse: parse}
}

func (v *value[T]) String() string { return v.text }
func (v *value[T]) Type() string   { return v.kind }

func (v *value[T]) Set(text string) (err error) {
	v.text = text
	*v.target, err = v.parse(text)
	return err
}

// AddChoice adds a flag that takes one of the values, by its name.
func AddChoice[T fmt.Stringer](cmd *cobra.Command, name string, target *T, values ...T) {
	var names []string
	for _, v := range values {
		names = append(names, v.String())
	}
	parse := func(text string) (T, error) {
		if i := slices.Index(names, text); i >= 0 {
			return values[i], nil
		}
		return *target, fmt.Errorf("no such choice%s", suggest.Among(text, "choices", names))
	}
	cmd.Flags().Var(&value[T]{target, "NAME", (*target).String(), parse}, name, "one of "+strings.Join(names, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)))
}

// ParsePrecision reads a positive number up to 1.
func ParsePrecision(text string) (rational.Number, error) {
	x, err := rational.Parse(text)
	if err != nil || x.Sign() <= 0 || x.Cmp(rational.One()) > 0 {
		return x, errors.New("want a number above 0 and at most 1, like 1e-6")
	}
	return x, nil
}

// ParseTolerance reads a number from 0 up to, but not including, 1.
func ParseTolerance(text string) (rational.Number, error) {
	x, err := rational.Parse(text)
	if err != nil || x.Sign() < 0 || x.Cmp(rational.One()) >= 0 {
		return x, errors.New("want a number from 0 to below 1, like 1e-6")
	}
	return x, nil
}

// Budgets are one budget or a range of them, and how they were written.
type Budgets struct {
	Values []rational.Number
	Text   string
}

// ParseBudgets reads one budget or a range.
func ParseBudgets(text string) (Budgets, error) {
	values, err := sweep.ParseRange(text)
	if err == nil && (values[0].Sign() < 0 || !slices.IsSortedFunc(values, rational.Number.Cmp)) {
		err = errors.New("budgets must not be negative, and a range of them must ascend")
	}
	return Budgets{values, text}, err
}

// ParseTimeout reads a duration whose unit defaults to seconds.
func ParseTimeout(text string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration < 0 {
		return 0, errors.New("want a time like 90, 90s or 5m")
	}
	return duration, nil
}

// Shard is one of several parts of a run. The zero value is all of it.
type Shard struct{ Index, Count int }

// ParseShard reads I/N.
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if indexErr != nil || countErr != nil || count < 1 || index < 0 || index > count {
		return Shard{}, errors.New("want I/N with I from 1 to N, like 2/8")
	}
	return Shard{index, count}, nil
}

// AddMemoryFlag adds --max-memory.
func AddMemoryFlag(cmd *cobra.Command, size *memory.Size) {
	cmd.Flags().Var(size, "max-memory", "stop before using more than `SIZE`, like 4G (default: all that this process may use)")
}
