package policy

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/brink/brink/formats/internal/source"
)

var (
	// A spreadsheet keeps a word, a tuple, a numbered move and a short whole number as they are,
	keptAsWritten = regexp.MustCompile(`^([\pL_]|\([^)]*\pL|#[0-9])|^(0|[1-9][0-9]{0,14})$`)
	// but not a truth value or a date; and pandas takes some words for a missing value.
	convertedWord = regexp.MustCompile(`^((?i:true|false|nan|null|n/a)|NA|None)$|` +
		`^(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\pL*[-/ .]?[0-9][-/ .,0-9]*$`)
	zeroFraction = regexp.MustCompile(`^([-+]?[0-9]+)[.,](0+)$`)
	plainSigns   = strings.NewReplacer("\u2212", "-", "\u2013", "-")
)

// asText puts an apostrophe before what a spreadsheet would take for a formula, a number or a date.
func asText(name string) string {
	if keptAsWritten.MatchString(name) && !convertedWord.MatchString(name) && name == strings.TrimSpace(name) {
		return name
	}
	return "'" + name
}

// spellings returns the names that a cell may stand for, the likeliest first.
func spellings(cell string) []string {
	trimmed := strings.TrimSpace(cell)
	names := []string{strings.TrimPrefix(cell, "'"), strings.TrimPrefix(trimmed, "'"), trimmed}
	if whole, err := wholeNumber(cell); err == nil {
		names = append(names, whole)
	}
	return slices.Compact(names)
}

// plain returns a cell without the marks and the typography of a spreadsheet.
func plain(cell string) string {
	text := strings.TrimPrefix(strings.TrimSpace(cell), "'")
	if formula, ok := strings.CutPrefix(text, `="`); ok {
		text = strings.TrimSuffix(formula, `"`)
	}
	return plainSigns.Replace(text)
}

// wholeNumber drops the zeros of "3.0" and "3,00", and leaves any other text.
func wholeNumber(cell string) (string, error) {
	text := plain(cell)
	parts := zeroFraction.FindStringSubmatch(text)
	switch {
	case parts == nil:
		return text, nil
	case len(parts[2]) == 3 && parts[1] != "0":
		return "", fmt.Errorf("%s may be %s or %[2]s000; write a whole number without a point or a comma", source.Quote(text), parts[1])
	}
	return parts[1], nil
}

// decimal returns a probability that has a decimal comma, or is in percent, as plain text.
func decimal(cell string) []byte {
	text := strings.Replace(plain(cell), ",", ".", 1)
	if percent, ok := strings.CutSuffix(text, "%"); ok {
		text = strings.TrimSpace(percent) + "e-2"
	}
	return []byte(text)
}

// nameIndex finds the name that a cell stands for. Another letter case counts if only one name fits.
type nameIndex struct{ exact, folded map[string]int }

// fold also joins the accents that macOS stores apart.
func fold(name string) string { return strings.ToLower(norm.NFC.String(name)) }

func newNameIndex(count int, name func(int) string) nameIndex {
	index := nameIndex{make(map[string]int, count), make(map[string]int, count)}
	for i := range count {
		text := name(i)
		lower := fold(text)
		_, taken := index.folded[lower]
		if index.exact[text], index.folded[lower] = i, i; taken {
			index.folded[lower] = -1
		}
	}
	return index
}

// find returns a place, or -1.
func (n nameIndex) find(cell string) int {
	names := spellings(cell)
	for _, name := range names {
		if at, ok := n.exact[name]; ok {
			return at
		}
	}
	for _, name := range names {
		if at, ok := n.folded[fold(name)]; ok {
			return at
		}
	}
	return -1
}
