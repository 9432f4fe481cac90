// Package namesakes tells apart the moves of a state, by one rule for strategy files and certificates.
package namesakes

import (
	"slices"
	"strconv"
)

// Number adds "#1", "#2", … to the names that are shared or blank, in place, until all differ.
func Number(names []string, blanks ...string) {
	// It ends, since each round lengthens the names that collide and parts them for good.
	for changed := true; changed; {
		uses, places := map[string]int{}, map[string]int{}
		for _, name := range names {
			uses[name]++
		}
		changed = false
		for i, name := range names {
			if uses[name] > 1 || slices.Contains(blanks, name) {
				places[name]++
				names[i], changed = name+"#"+strconv.Itoa(places[name]), true
			}
		}
	}
}
