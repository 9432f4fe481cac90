// Package modules holds a PRISM model as written, and lowers it to a network of guarded commands:
// it renames modules, composes them, and gives out players and rewards. It parses nothing.
package modules

import (
	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/prism/internal/lex"
)

// Model is a model as written.
type Model struct {
	At          expr.Position
	Kind        lex.Token // the model type, if it is given
	Definitions []*expr.Symbol
	Globals     []Variable
	Modules     []*Module
	Players     []Player
	Rewards     []Rewards
	Systems     []NamedSystem
	Init        *expr.Node
}

// Variable is the declaration of a variable.
type Variable struct {
	Name            lex.Token
	Kind            expr.Type
	Low, High, Init *expr.Node // nil where they are not given
}

// Module has either a base and renamings, or variables and commands.
type Module struct {
	Name, Base lex.Token
	Renamings  [][2]lex.Token
	Variables  []Variable
	Commands   []Command
}

// Command is a guarded command.
type Command struct {
	At      expr.Position
	Action  string
	Guard   *expr.Node
	Updates []Update
}

// Update is one outcome of a command.
type Update struct {
	Probability *expr.Node
	Assignments []Assignment
}

// Assignment is (x'=value).
type Assignment struct {
	Variable lex.Token
	Value    *expr.Node
}

// Player lists what a player owns.
type Player struct {
	Name             lex.Token
	Modules, Actions []lex.Token
}

// Rewards is a reward structure.
type Rewards struct {
	At    expr.Position
	Name  string
	Items []Reward
}

// Reward is one line of a reward structure.
type Reward struct {
	OfMove       bool
	Action       lex.Token
	Guard, Value *expr.Node
}

// Operator is the kind of a [System].
type Operator uint8

// The operators of a system block.
const (
	SystemModule    Operator = iota
	SystemReference          // "name"
	SystemFull               // a || b
	SystemListed             // a |[x,y]| b, and a ||| b with an empty list
	SystemRelabel            // a {x<-y}, and a / {x}, which renames x to nothing
)

// System is a process expression of a system block.
type System struct {
	Op          Operator
	Name        lex.Token // of a module or a reference; otherwise the operator
	Left, Right *System
	Listed      []lex.Token
	Renamings   [][2]lex.Token
}

// NamedSystem is a system block. Only the first may be without a name.
type NamedSystem struct {
	Name string
	Body *System
}
