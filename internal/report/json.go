package report

import (
	"encoding/json"
	"io"
	"strconv"
	"strings"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Fields are the keys that follow the main part of a JSON answer.
type Fields map[string]any

// JSON writes one object, on one line, with the keys of all the parts in order. Each part must
// encode as an object, or be nil.
func JSON(w io.Writer, parts ...any) error {
	var members []string
	for _, part := range parts {
		var object strings.Builder
		encoder := json.NewEncoder(&object)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(part); err != nil {
			return err
		}
		if text := object.String(); text != "null\n" && text != "{}\n" {
			members = append(members, text[len("{"):len(text)-len("}\n")])
		}
	}
	_, err := io.WriteString(w, "{"+strings.Join(members, ",")+"}\n")
	return err
}

// JSONValue returns the value of a query as JSON answers hold it.
func (w Wording) JSONValue(f Figure) string {
	if f.Point.Regime == model.Unbreakable {
		return Infinity
	}
	return w.JSONNumber(f.Point.Value)
}

// JSONNumber returns x as a fraction or, if approximate, as a decimal.
func (w Wording) JSONNumber(x rational.Number) string {
	if w.Approximate {
		return strconv.FormatFloat(x.Float64(), 'g', 12, 64)
	}
	return x.String()
}
