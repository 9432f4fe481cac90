// Package commalist takes apart the value of --const.
package commalist

// Split cuts at the commas outside parentheses.
func Split(entry string) (parts []string) {
	depth, start := 0, 0
	for i, c := range entry {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ',' && depth == 0:
			parts, start = append(parts, entry[start:i]), i+1
		}
	}
	return append(parts, entry[start:])
}
