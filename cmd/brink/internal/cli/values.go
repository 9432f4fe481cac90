package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/brink/brink/internal/memory"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/internal/sweep"
	"github.com/brink/brink/rational"
)

// choice is a flag whose value is one of a few names.
type choice[T fmt.Stringer] struct {
	value  *T
	values []T
	names  []string
}

// AddChoice adds a flag that takes one of the values, by its name.
func AddChoice[T fmt.Stringer](cmd *cobra.Command, name string, value *T, values ...T) {
	c := &choice[T]{value: value, values: values}
	for _, v := range values {
		c.names = append(c.names, v.String())
	}
	cmd.Flags().Var(c, name, "one of "+strings.Join(c.names, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.names, cobra.ShellCompDirectiveNoFileComp)))
}

func (c *choice[T]) String() string { return (*c.value).String() }
func (c *choice[T]) Type() string   { return "NAME" }

func (c *choice[T]) Set(text string) error {
	for i, name := range c.names {
		if name == text {
			*c.value = c.values[i]
			return nil
		}
	}
	return fmt.Errorf("no such choice%s", suggest.Among(text, "choices", c.names))
}

// Precision is a flag that holds a positive number up to 1, or zero for exact answers.
type Precision struct {
	rational.Number
	text string
}

// Type names the value in the help.
func (p *Precision) Type() string   { return "EPS" }
func (p *Precision) String() string { return p.text }

// Set reads the value.
func (p *Precision) Set(text string) error {
	value, err := rational.Parse(text)
	if err != nil || value.Sign() <= 0 || value.Cmp(rational.One()) > 0 {
		return errors.New("want a number above 0 and at most 1, like 1e-6")
	}
	*p = Precision{value, text}
	return nil
}

// Budgets is a flag that holds one budget or a range of them.
type Budgets struct {
	Values []rational.Number
	Text   string
}

// Type names the value in the help.
func (b *Budgets) Type() string   { return "B" }
func (b *Budgets) String() string { return b.Text }

// Set reads the value.
func (b *Budgets) Set(text string) error {
	values, err := sweep.ParseRange(text)
	if err == nil && (values[0].Sign() < 0 || !slices.IsSortedFunc(values, rational.Number.Cmp)) {
		err = errors.New("budgets must not be negative, and a range of them must ascend")
	}
	*b = Budgets{values, text}
	return err
}

// Timeout is a duration whose unit defaults to seconds. Zero means none.
type Timeout time.Duration

// Type names the value in the help.
func (t *Timeout) Type() string { return "TIME" }

func (t *Timeout) String() string {
	if *t == 0 {
		return ""
	}
	return time.Duration(*t).String()
}

// Set reads the value.
func (t *Timeout) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration < 0 {
		return errors.New("want a time like 90, 90s or 5m")
	}
	*t = Timeout(duration)
	return nil
}

// Shard is a flag of the form I/N.
type Shard struct{ Index, Count int }

// Type names the value in the help.
func (s *Shard) Type() string { return "I/N" }

func (s *Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Set reads the value.
func (s *Shard) Set(text string) error {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if indexErr != nil || countErr != nil || count < 1 || index < 0 || index > count {
		return errors.New("want I/N with I from 1 to N, like 2/8")
	}
	*s = Shard{index, count}
	return nil
}

// Tolerance is a flag that holds a number from 0 up to, but not including, 1.
type Tolerance struct{ rational.Number }

// Type names the value in the help.
func (t *Tolerance) Type() string { return "T" }

// Set reads the value.
func (t *Tolerance) Set(text string) error {
	value, err := rational.Parse(text)
	if err != nil || value.Sign() < 0 || value.Cmp(rational.One()) >= 0 {
		return errors.New("want a number from 0 to below 1, like 1e-6")
	}
	t.Number = value
	return nil
}

// AddMemoryFlag adds --max-memory.
func AddMemoryFlag(cmd *cobra.Command, size *memory.Size) {
	cmd.Flags().Var(size, "max-memory", "stop before using more than `SIZE`, like 4G (default: all that this process may use)")
}
