package conform

import (
	"path/filepath"
	"regexp"
	"strings"
)

func (f *Finding) script() string { return filepath.Join(f.Dir, "replay.sh") }

var shellWord = regexp.MustCompile(`^[\w./:,@%+-]+$`)

// shellQuote returns the line that a POSIX shell splits into exactly these words.
func shellQuote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !shellWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
