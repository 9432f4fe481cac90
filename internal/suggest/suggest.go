// Package suggest words the hint that follows an unknown name in an error message.
package suggest

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

const (
	mostListed  = 12
	longestName = 200 // edit distance is quadratic
)

// Closest returns `; did you mean "x"?` for the known name nearest to a misspelt one, or "".
func Closest(name string, known []string) string {
	if len(name) > longestName {
		return ""
	}
	best, bestDistance := "", len(name)/3+2
	for _, candidate := range known {
		if len(candidate) > longestName {
			continue
		}
		distance := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(candidate))
		if distance < bestDistance && distance < max(len(name), len(candidate)) {
			best, bestDistance = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// Among returns a list of the known names, such as ` (the labels are "a", "b")`, and then Closest.
func Among(name, plural string, known []string) string {
	if len(known) == 0 {
		return fmt.Sprintf(" (there are no %s)", plural)
	}
	var listed []string
	for _, candidate := range known[:min(len(known), mostListed)] {
		listed = append(listed, fmt.Sprintf("%q", candidate))
	}
	if len(known) > mostListed {
		listed = append(listed, fmt.Sprintf("and %d more", len(known)-mostListed))
	}
	return fmt.Sprintf(" (the %s are %s)%s", plural, strings.Join(listed, ", "), Closest(name, known))
}
