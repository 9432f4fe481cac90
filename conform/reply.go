package conform

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/brink/brink/model"
)

// Reply is what an implementation says about a case. Whatever is left empty was not attempted.
type Reply struct {
	Worst, Expected Pair
	Attained        *bool  // of the expected breaking point
	Value           string // for Prob: a fraction, a decimal or "infinity"
}

// Pair is a breaking point as text: each half a fraction, a decimal, "omega" or "unbreakable".
type Pair struct {
	Transient, Frequency string
}

// ReplyOf returns the reply that gives an answer.
func ReplyOf(answer model.Answer) Reply {
	var reply Reply
	if p := answer.Worst; p != nil {
		reply.Worst = Pair{p.Transient(), p.Frequency()}
	}
	if p := answer.Expected; p != nil {
		reply.Expected, reply.Attained = Pair{p.Transient(), p.Frequency()}, &answer.Attained
	}
	return reply
}

// keys names the numbers of a reply, in the order of [Reply.numbers].
var keys = [...]string{"worst.transient", "worst.frequency", "expected.transient", "expected.frequency", "value"}

func (r Reply) numbers() [len(keys)]string {
	return [...]string{r.Worst.Transient, r.Worst.Frequency, r.Expected.Transient, r.Expected.Frequency, r.Value}
}

// errUnreadable is wrapped by the error for output that is no reply.
var errUnreadable = errors.New("unreadable output")

// parseReply reads a program's output: one JSON object, alone or on the last line after a log.
func parseReply(output []byte) (Reply, error) {
	output = bytes.TrimSpace(decode(output))
	object := output
	if !json.Valid(object) {
		object = bytes.TrimSpace(output[bytes.LastIndexByte(output, '\n')+1:])
	}
	type pair struct {
		Transient, Frequency literal
		Attained             *bool
	}
	var file struct {
		Worst, Expected pair
		Value           literal
	}
	if !bytes.HasPrefix(object, []byte("{")) {
		return Reply{}, fmt.Errorf("%w: no JSON object in %.200q", errUnreadable, output)
	}
	if err := json.Unmarshal(object, &file); err != nil {
		return Reply{}, fmt.Errorf("%w: %.200q does not have the shape of an answer", errUnreadable, object)
	}
	return Reply{
		Worst:    Pair{string(file.Worst.Transient), string(file.Worst.Frequency)},
		Expected: Pair{string(file.Expected.Transient), string(file.Expected.Frequency)},
		Attained: file.Expected.Attained,
		Value:    string(file.Value),
	}, nil
}

// literal is the text of a JSON string or number; empty for null.
type literal string

func (l *literal) UnmarshalJSON(data []byte) error {
	if string(data) == `""` || json.Unmarshal(data, (*string)(l)) != nil {
		*l = literal(data) // for the judge to read, or to refuse
	}
	return nil
}
