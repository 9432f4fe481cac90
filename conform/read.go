package conform

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// ReadQuestion reads a case file of any size, and leaves the answer empty. The name is for messages.
func ReadQuestion(name string, data []byte) (Case, error) { return readQuestion(name, data, "") }

// ReadCase reads a case file, and asks the oracle for the answer, whatever the file says of it.
func ReadCase(name string, data []byte) (Case, error) { return readCase(name, data, "") }

func readCase(name string, data []byte, task Task) (Case, error) {
	c, err := readQuestion(name, data, task)
	if err != nil {
		return Case{}, err
	}
	if err := c.askOracle(); err != nil {
		return Case{}, fmt.Errorf("%s: %w", name, err)
	}
	return c, nil
}

// readQuestion reads a case file, for the given task if there is one.
func readQuestion(name string, data []byte, task Task) (c Case, err error) {
	var file struct {
		Task                      Task
		Objective, Query, Measure string
		Budget                    literal
		Game, Strategy            json.RawMessage
	}
	data = decode(data)
	if err := json.Unmarshal(data, &file); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			line := 1 + bytes.Count(data[:syntax.Offset], []byte("\n"))
			return Case{}, fmt.Errorf("%s:%d: not a case file: %w", name, line, err)
		}
		return Case{}, fmt.Errorf(`%s: not a case file: it must be an object, with strings as "task" and "objective"`, name)
	}
	c = Case{Name: name, Task: cmp.Or(task, file.Task), Property: file.Objective}
	switch {
	case c.Task == Prob:
		if file.Game == nil || file.Query == "" {
			return Case{}, fmt.Errorf(`%s: a case for "prob" needs a "game" and a "query"`, name)
		}
		c.Property = file.Query
		if err := c.readBudget(file.Measure, string(file.Budget)); err != nil {
			return Case{}, fmt.Errorf("%s: %w", name, err)
		}
	case c.Task != Eval && c.Task != Synth:
		return Case{}, fmt.Errorf(`%s: "task" must be "eval", "synth" or "prob", not %.40q`, name, c.Task)
	case file.Game == nil || file.Objective == "":
		return Case{}, fmt.Errorf(`%s: a case needs a "game" and an "objective"`, name)
	case c.Task == Eval && file.Strategy == nil:
		return Case{}, fmt.Errorf(`%s: an evaluation needs a "strategy"`, name)
	}
	if c.Game, err = native.ReadGame(name+", game", file.Game); err != nil {
		return Case{}, err
	}
	scope := prism.NewScope(c.Game)
	if err := c.readObjective(scope); err != nil {
		return Case{}, fmt.Errorf("%s, objective: %w", name, err)
	}
	if c.Task != Synth && file.Strategy != nil {
		c.Strategy, err = native.ReadStrategy(name+", strategy", file.Strategy, c.Game, scope.States)
	}
	return c, err
}

// decode returns as UTF-8 a text that starts with a byte-order mark, as PowerShell writes it.
func decode(data []byte) []byte {
	text, _, _ := transform.Bytes(unicode.BOMOverride(transform.Nop), data) // bad bytes are replaced
	return text
}

func (c *Case) readObjective(scope *prism.Scope) error {
	property, err := prism.ParseProperty(c.Property)
	if err != nil {
		return err
	}
	if len(property.Players) > 0 {
		return errors.New("a case cannot choose players; its game says who Player 1 is")
	}
	if c.Task == Prob {
		c.Query, err = scope.Query(property)
	} else {
		c.Objective, err = scope.Objective(property)
	}
	return err
}

// readBudget reads what is by default a worst-case budget of 0.
func (c *Case) readBudget(measure, budget string) (err error) {
	if c.Measure = model.Worst; measure == model.Expected.String() {
		c.Measure = model.Expected
	} else if measure != "" && measure != model.Worst.String() {
		return fmt.Errorf(`"measure" must be "worst" or "expected", not %.40q`, measure)
	}
	if c.Budget, err = rational.Parse(cmp.Or(budget, "0")); err != nil || c.Budget.Sign() < 0 || c.Measure == model.Worst && !c.Budget.IsInt() {
		return fmt.Errorf(`"budget" must be a number from 0 on, and whole for the worst case, not %.40q`, budget)
	}
	return nil
}
