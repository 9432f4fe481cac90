package report

import (
	"bytes"
	"encoding/json"
	"io"
	"strconv"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Fields are the keys that follow the main part of a JSON answer.
type Fields map[string]any

// JSON writes one object, on one line, with the keys of all the parts in order. Each part must
// encode as an object.
func JSON(w io.Writer, parts ...any) error {
	var members [][]byte
	for _, part := range parts {
		var object bytes.Buffer
		encoder := json.NewEncoder(&object)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(part); err != nil {
			return err
		}
		if inner := object.Bytes()[len("{") : object.Len()-len("}\n")]; len(inner) > 0 {
			members = append(members, inner)
		}
	}
	_, err := io.WriteString(w, "{"+string(bytes.Join(members, []byte(",")))+"}\n")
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
