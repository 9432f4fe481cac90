package prism_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/brink/brink/formats/prism"
)

// Each expression is computed twice: with two and seven as constants, which folds it, and as variables.
var operandsAs = map[string]string{
	"constants": "const two = 2; const seven = 7; module m endmodule",
	"variables": "module m two : [0..9] init 2; seven : [0..9] init 7; endmodule",
}

func TestTrueExpressions(t *testing.T) {
	truths := []string{
		// Precedence and association.
		"1+two*3 = 7", "seven-two-1 = 4", "seven/two/two = 7/4", "-two^2 = 4", "two*3^two = 18", "two^3^two = 512",
		"seven - -two = 9", "!two=3", "two<3 = seven>3", "two=2 | two=3 & two=4", "!(two=2 | two=3 <=> two=4)",
		"two=3 => two=3 => two=3", "two=3 <=> two=2 => two=2", "(two=3 ? 1 : seven=7 ? 2 : 3) = 2",
		"(two=3 => false ? 1 : 0) = 1",
		"two*3%two = 2", "seven%4*two = 6", "-seven%3 = 2", "+two - +1 = 1",
		// Literals mean what they say.
		"0.1+0.2 = 0.3", "two/10 = .2", "two*1e-3 = 0.002", "1.5E+2 = 75*two", "010 = 5*two", "seven/two = 3.5",
		"123456789012345678901234567890 + two = 123456789012345678901234567892",
		// Functions.
		"min(seven,two,3) = 2", "max(two,seven,3) = 7", "min(two) = 2", "max(two,2.5) = 5/2",
		"floor(seven/two) = 3", "floor(-seven/two) = -4", "floor(seven/-two) = -4", "ceil(seven/two) = 4", "ceil(-seven/two) = -3",
		"round(seven/two) = 4", "round(-seven/two) = -3", "round(seven/3) = 2", "floor(seven) = 7",
		"mod(seven,two) = 1", "mod(-seven,3) = 2", "func(mod,seven,4) = 3", "func(max,two,seven) = 7",
		"pow(two,10) = 1024", "pow(two,0) = 1", "pow(0,two-2) = 1", "pow(-two,3) = -8", "pow(2.0,-two) = 1/4",
		"pow(9/4,1/two) = 3/2", "pow(8,two/3) = 4", "pow(-1.0,seven) = -1", "pow(0,1/two) = 0",
		"log(8,two) = 3", "log(1/8,two) = -3", "log(two,8) = 1/3", "log(1,seven) = 0", "log(343,seven) = 3",
		// Bounds decide what is asked of an irrational number.
		"floor(log(1000,two)) = 9", "ceil(log(seven,two)) = 3", "floor(100*pow(two,0.5)) = 141", "round(pow(seven,0.5)) = 3",
		"pow(two,0.5) < 1.41421356237309504881", "pow(two,0.5) > 1.41421356237309504880", "log(seven,10) != 0.845",
		// Words overflow into fractions.
		"pow(two,62)*4/8 = pow(two,61)", "floor((pow(two,62)+pow(two,62))/4) = pow(two,61)", "pow(two,64) > 0",
		"pow(two,62)*4 - pow(two,62)*3 = pow(two,62)", "mod(pow(seven,30),10) = 9",
		// What is not needed is not evaluated.
		"two=2 | 1/(two-2)>0", "!(two=3 & mod(1,two-2)=0)", "two=3 => pow(2,-two)>0", "(two=2 ? 1 : 1/(two-2)) = 1",
		// As word processors set them.
		"two ≤ 2 & seven ≥ 7 & two ≠ −2",
	}
	for kind, text := range operandsAs {
		_, scope := build(t, text, prism.Options{})
		for _, expression := range truths {
			for wanted, form := range []string{"!(%s)", "%s"} {
				set, err := scope.States(fmt.Sprintf(form, expression))
				if assert.NoError(t, err, "%s on %s", expression, kind) {
					assert.Equal(t, wanted, set.Len(), "%s on %s", expression, kind)
				}
			}
		}
	}
}

func TestFaultyExpressions(t *testing.T) {
	faults := map[string]string{
		"1/(two-2) > 0":           "column 2: division by zero",
		"pow(two-2,-1.0) > 0":     "division by zero",
		"mod(1,two-2) = 0":        "must be positive, not 0",
		"mod(1,-two) = 0":         "must be positive, not -2",
		"pow(two,-1) > 0":         "negative exponent",
		"pow(-two,0.5) > 0":       "not a real number",
		"log(two-2,2) > 0":        "undefined",
		"log(2,two-1) > 0":        "undefined",
		"pow(two,0.5)^2 = 2":      "not a rational number",
		"pow(two,0.0001) > 1":     "degree",
		"pow(two,10000000) > 1":   "bits",
		"mod(seven,1.5) = 0":      "needs integers",
		"two & true":              "needs truth values",
		"two + true > 0":          "needs numbers",
		"two = true":              "cannot mix",
		"(two ? 1 : 2) = 1":       "before ? must be of type bool",
		"two + 1":                 "must be of type bool, not int",
		"flor(two) = 2":           `"floor"`,
		"pow(two) = 2":            "two arguments, not 1",
		"sevn = 7":                `"seven"`,
		"two = 0,5":               "decimal comma",
		"min(two,) = 2":           "trailing comma",
		"two = 2 #":               "unexpected character '#'",
		"(two = 2":                `expected ")", found the end`,
		`"goal`:                   "not closed",
		"two = 2 \xff":            "0xFF",
		"deadlock":                "double quotes",
		"'deadlock'":              "double quotes",
		`"dedlock"`:               `"deadlock"`,
		"two = 2\n& seven = true": "line 2, column 9",
	}
	for kind, text := range operandsAs {
		_, scope := build(t, text, prism.Options{})
		for expression, cause := range faults {
			_, err := scope.States(expression)
			assert.ErrorContains(t, err, cause, "%s on %s", expression, kind)
		}
	}
}
