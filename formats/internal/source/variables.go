package source

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/model"
)

// MaxVariables is the most variables that a file may give its states.
const MaxVariables = 10_000

// maxGaps bounds the room taken by values that a file does not spell out.
const maxGaps = 1 << 26

// Table collects the values of variables whose ranges a file does not declare.
// Its zero value is ready.
type Table struct {
	columns []column
	index   map[string]int
	values  int
}

type column struct {
	model.Variable
	states []model.State // nil while the values are those of the states 0, 1, 2, …
	values []int64
}

// Column returns the place of a variable, which is declared on first mention.
func (t *Table) Column(name string) (int, error) {
	at, ok := t.index[name]
	if ok {
		return at, nil
	}
	if len(t.columns) == MaxVariables {
		return 0, Limitf("a model has at most %d variables", MaxVariables)
	}
	if t.index == nil {
		t.index = map[string]int{}
	}
	t.index[name] = len(t.columns)
	t.columns = append(t.columns, column{Variable: model.Variable{Name: name}})
	return len(t.columns) - 1, nil
}

// Set records a value, 0 or 1 for a Boolean. Each column takes its states in ascending order.
func (t *Table) Set(at int, s model.State, value int64, boolean bool) error {
	c := &t.columns[at]
	switch {
	case value == model.Unset:
		return fmt.Errorf("the value of %s is out of range", Quote(c.Name))
	case len(c.values) == 0 && boolean:
		c.Boolean, c.High = true, 1
	case len(c.values) == 0:
		c.Low, c.High = value, value
	case c.Boolean != boolean:
		return fmt.Errorf("the variable %s is a number in one state and true or false in another", Quote(c.Name))
	case c.state(len(c.values)-1) >= s:
		return fmt.Errorf("the variable %s has two values in one state", Quote(c.Name))
	}
	if c.states == nil && int(s) != len(c.values) {
		c.states = make([]model.State, len(c.values))
		for i := range c.states {
			c.states[i] = model.State(i)
		}
	}
	if c.states != nil {
		c.states = append(c.states, s)
	}
	c.Low, c.High, c.values = min(c.Low, value), max(c.High, value), append(c.values, value)
	t.values++
	return nil
}

func (c *column) state(i int) model.State {
	if c.states == nil {
		return model.State(i)
	}
	return c.states[i]
}

// Apply sets the valuations of a game of n states.
func (t *Table) Apply(b *model.Builder, n int) error {
	if n*len(t.columns)-t.values > maxGaps {
		return Limitf("the states leave their variables unset more than %d times", maxGaps)
	}
	var variables []model.Variable
	for _, c := range t.columns {
		c.Optional = len(c.values) < n
		variables = append(variables, c.Variable)
	}
	packed := model.NewValuations(variables)
	row, used := make([]int64, len(variables)), make([]int, len(variables))
	for s := range model.State(n) {
		for i := range t.columns {
			if c := &t.columns[i]; used[i] < len(c.values) && c.state(used[i]) == s {
				row[i] = c.values[used[i]]
				used[i]++
			} else {
				row[i] = model.Unset
			}
		}
		packed.Append(row)
	}
	b.SetValuations(packed)
	return nil
}

// MayRepeat reports whether there are variables and two of the states below n may agree on all of
// them. It compares 64-bit hashes, so a "no" is certain.
func (t *Table) MayRepeat(n int) bool {
	if len(t.columns) == 0 {
		return false
	}
	hashes := make([]uint64, n)
	for place, c := range t.columns {
		for i, value := range c.values {
			h := &hashes[c.state(i)]
			*h = mix(mix(*h+uint64(place)+1) + uint64(value))
		}
	}
	slices.Sort(hashes)
	return len(slices.Compact(hashes)) < n
}

// mix is the finaliser of SplitMix64.
func mix(h uint64) uint64 {
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}

// SetText is Set for a value that is written as an integer, true or false.
func (t *Table) SetText(at int, s model.State, text []byte) error {
	switch string(text) {
	case "true":
		return t.Set(at, s, 1, true)
	case "false":
		return t.Set(at, s, 0, true)
	}
	value, err := strconv.ParseInt(string(text), 10, 64)
	if err != nil {
		return fmt.Errorf("the value %s of %s is not a whole number, true or false", Quote(text), Quote(t.columns[at].Name))
	}
	return t.Set(at, s, value, false)
}

// AppendValue is the inverse of Table.SetText.
func AppendValue(buffer []byte, variable model.Variable, value int64) []byte {
	if variable.Boolean {
		return strconv.AppendBool(buffer, value != 0)
	}
	return strconv.AppendInt(buffer, value, 10)
}

// Valuation names a state by its values, as [model.Game.Name] does.
func Valuation(variables []model.Variable, values []int64) string {
	parts := make([]string, len(variables))
	for i, variable := range variables {
		parts[i] = variable.Name + "=" + string(AppendValue(nil, variable, values[i]))
	}
	return strings.Join(parts, ",")
}
