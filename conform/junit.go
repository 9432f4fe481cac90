package conform

import (
	"encoding/xml"
	"fmt"
	"io"
)

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string     `xml:"name,attr"`
	Class   string     `xml:"classname,attr"`
	Time    string     `xml:"time,attr"`
	Failure *junitNote `xml:"failure"`
	Error   *junitNote `xml:"error"`
	Skipped *junitNote `xml:"skipped"`
}

type junitNote struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// WriteJUnit writes every result as JUnit XML. A wrong reply is a failure; a crash, a hang and
// unreadable output are errors; close calls and cases that were not attempted are skipped. Cases
// within the tolerance of a tie have the class conform.near-tie.
func (r *Report) WriteJUnit(w io.Writer) error {
	suite := junitSuite{Name: "brink conform"}
	for _, result := range r.Results {
		suite.add(result, r.shrunk(result.Name))
	}
	if err := r.Err(); err != nil && suite.Failures+suite.Errors == 0 {
		suite.add(Result{Name: "something is attempted", Verdict: Wrong, Detail: err.Error()}, "")
	}
	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: suite}, "", " ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	return err
}

// shrunk describes the finding that came of a case, if one did.
func (r *Report) shrunk(name string) string {
	for _, f := range r.Findings {
		if f.Name == name {
			return fmt.Sprintf("\n\nShrunk: %s\n%s", f.line(), f.Case)
		}
	}
	return ""
}

func (s *junitSuite) add(result Result, shrunk string) {
	c := junitCase{Name: result.Name, Class: "conform", Time: fmt.Sprintf("%.3f", result.Duration.Seconds())}
	if result.NearTie {
		c.Class = "conform.near-tie"
	}
	note := &junitNote{result.line(), result.Detail + shrunk}
	switch result.Verdict {
	case Agreed:
	case NotAttempted, CloseCall:
		c.Skipped, s.Skipped = note, s.Skipped+1
	case Wrong:
		c.Failure, s.Failures = note, s.Failures+1
	default:
		c.Error, s.Errors = note, s.Errors+1
	}
	s.Tests, s.Cases = s.Tests+1, append(s.Cases, c)
}
