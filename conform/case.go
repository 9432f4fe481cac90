package conform

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/conform/internal/sketch"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Task is what a case asks for.
type Task string

// The tasks.
const (
	Eval  Task = "eval"  // the breaking points of the case's strategy
	Synth Task = "synth" // the greatest breaking points
	Prob  Task = "prob"  // the value that the case's strategy, or else the best, keeps within a budget
)

// Case is a question about a tiny game, with the right answer.
type Case struct {
	// Name is that of a worked case and its task, or gives the seed, the number and the aim.
	Name      string
	Task      Task
	Game      *model.Game
	Objective model.Objective
	Property  string          // the objective or the query as it is written
	Strategy  *model.Strategy // nil for Synth
	Answer    model.Answer

	// For Prob, these take the place of Objective and Answer.
	Query   model.Query
	Measure model.Measure // Worst or Expected
	Budget  rational.Number
	Value   Value
}

// caseOf builds a sketch, and asks the oracle for the answer.
func caseOf(name string, k *sketch.Sketch) (Case, error) {
	c, err := questionOf(name, k)
	if err == nil {
		err = c.askOracle()
	}
	return c, err
}

func (c *Case) askOracle() (err error) {
	if c.Task == Prob {
		c.Value, err = Guarantee(c.Game, c.Query, c.Strategy, c.Measure, c.Budget)
	} else {
		c.Answer, err = bruteForce(c.Game, c.Objective, c.Strategy)
	}
	return err
}

func questionOf(name string, k *sketch.Sketch) (Case, error) {
	game, strategy, err := k.Build()
	if err != nil {
		return Case{}, err
	}
	c := Case{Name: name, Task: Synth, Game: game, Property: k.Property(), Strategy: strategy}
	var query model.Query
	if c.Objective, query, err = k.Meaning(game); k.Budget.Asked() {
		c.Task, c.Query, c.Measure, c.Budget = Prob, query, k.Budget.Measure, k.Budget.Amount
	} else if k.Evaluation {
		c.Task = Eval
	}
	return c, err
}

func (c Case) sketch() *sketch.Sketch {
	if c.Task != Prob {
		return sketch.Of(c.Game, c.Objective, c.Property, c.Strategy)
	}
	k := sketch.OfQuery(c.Game, c.Query, c.Strategy)
	k.Budget = sketch.Budget{Measure: c.Measure, Amount: c.Budget}
	return k
}

func (c Case) solver() (*oracle.Solver, error) {
	return oracle.For(c.Game, c.Objective.Query(), c.Strategy)
}

// WriteQuestion writes the case file that an implementation gets, which lacks the answer.
func (c Case) WriteQuestion(w io.Writer) error { return c.write(w, false) }

// Write writes the case file, with the answer.
func (c Case) Write(w io.Writer) error { return c.write(w, true) }

// String returns the case file, with the answer.
func (c Case) String() string {
	var text bytes.Buffer
	if err := c.Write(&text); err != nil {
		return fmt.Sprintf("%s: %v", c.Name, err)
	}
	return text.String()
}

func (c Case) write(w io.Writer, answered bool) error {
	var game, strategy bytes.Buffer
	if err := native.WriteGame(&game, c.Game); err != nil {
		return err
	}
	question, answer := fmt.Sprintf(`"objective": %s`, compact(c.Property)), any(c.Answer)
	if c.Task == Prob {
		question = fmt.Sprintf(`"query": %s, "measure": %q, "budget": %q`, compact(c.Property), c.Measure, c.Budget)
		answer = map[string]string{"value": c.Value.String()}
	}
	file := fmt.Appendf(nil, "{\"task\": %s,\n%s,\n\"game\": %s", compact(c.Task), question, bytes.TrimSpace(game.Bytes()))
	if c.Strategy != nil {
		if err := native.WriteStrategy(&strategy, c.Strategy); err != nil {
			return err
		}
		file = fmt.Appendf(file, ",\n\"strategy\": %s", bytes.TrimSpace(strategy.Bytes()))
	}
	if answered {
		file = fmt.Appendf(file, ",\n\"answers\": %s", compact(map[Task]any{c.Task: answer}))
	}
	_, err := w.Write(append(file, "}\n"...))
	return err
}

// compact returns the JSON of a value that always has one, with < and > left readable.
func compact(value any) []byte {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value)
	return bytes.TrimSpace(text.Bytes())
}
