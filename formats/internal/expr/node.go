// Package expr has the expressions of a modelling language, whatever their syntax. All arithmetic is exact.
//
//	Node (as written) → Term (names resolved, typed, constants folded) → closures
//
// Any function here may raise a fault in the input, which [source.Catch] turns back into an error.
package expr

import (
	"strconv"
	"strings"

	"github.com/brink/brink/rational"
)

// Op is spelt as messages show it.
type Op string

// The leaves, and then the operations. And, Or, Min and Max take any number of operands.
const (
	OpLiteral  Op = "literal"
	OpName     Op = "name"     // only in nodes
	OpLabel    Op = "label"    // only in nodes
	OpPath     Op = "path"     // only in nodes: a temporal operator, which has no term
	OpVariable Op = "variable" // only in terms
	opIsSet    Op = "is set"   // only in terms: whether a state defines an optional variable
	OpFault    Op = "fault"    // has a type but no value; its name or text is the error of evaluating it
	OpNegate   Op = "unary -"

	OpIf       Op = "?"
	OpImplies  Op = "=>"
	OpIff      Op = "<=>"
	OpOr       Op = "|"
	OpAnd      Op = "&"
	OpNot      Op = "!"
	OpEqual    Op = "="
	OpUnequal  Op = "!="
	OpLess     Op = "<"
	OpAtMost   Op = "<="
	OpGreater  Op = ">"
	OpAtLeast  Op = ">="
	OpAdd      Op = "+"
	OpSubtract Op = "-"
	OpMultiply Op = "*"
	OpDivide   Op = "/"
	OpMin      Op = "min"
	OpMax      Op = "max"
	OpFloor    Op = "floor"
	OpCeil     Op = "ceil"
	OpRound    Op = "round"
	OpPow      Op = "pow"
	OpMod      Op = "mod"
	OpLog      Op = "log"
)

// Node is an expression as written. A chain of & or of | is one node.
type Node struct {
	Op    Op
	At    Position
	Args  []*Node
	Name  string          // of a name or a label; of a decimal number, its text
	Type  Type            // of a literal
	Value rational.Number // of a literal

	Text   string // as written
	Remark string // a notice for the user, if the node is used
}

// Number returns the literal for digits with an optional fraction and exponent, which make it a double.
func Number(at Position, text string) *Node {
	const maxDigits = 10_000 // also the size of the exponent
	digits, exponent, scaled := strings.Cut(strings.ToLower(text), "e")
	if len(digits) > maxDigits {
		FailLimit(at, "a number has more than %d digits", maxDigits)
	}
	if size, err := strconv.Atoi(exponent); scaled && (err != nil || size > maxDigits || size < -maxDigits) {
		FailLimit(at, "the exponent of a number is beyond ±%d", maxDigits)
	}
	value, err := rational.Parse(text)
	if err != nil {
		Fail(at, "%w", err)
	}
	n := &Node{Op: OpLiteral, At: at, Type: Int, Value: value}
	if scaled || strings.Contains(digits, ".") {
		n.Type, n.Name = Double, text
	}
	return n
}
