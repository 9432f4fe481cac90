package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/brink/brink/internal/report"
)

const (
	quietPeriod  = 500 * time.Millisecond // a run that ends sooner shows no progress
	redrawPeriod = 100 * time.Millisecond
	spinnerWidth = 16 // the spinner and the clock, which share the line with the description
)

// status owns standard error: notices always, and a line of progress only on a terminal.
type status struct {
	*console
	point *string // names the point of a sweep that it speaks for; such a status shows no progress
}

// at returns the status for one point of a sweep.
func (s *status) at(point string) *status { return &status{s.console, &point} }

type console struct {
	out     io.Writer
	current atomic.Pointer[string]
	bounds  atomic.Pointer[func() string] // what stands before the description
	said    sync.Map

	mutex  sync.Mutex // guards out and what follows
	bar    *progressbar.ProgressBar
	closed bool
}

func newStatus(out io.Writer) *status {
	s := &status{console: &console{out: out}}
	s.progress("reading the model")
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		go func() {
			for time.Sleep(quietPeriod); s.redraw(int(file.Fd())); {
				time.Sleep(redrawPeriod)
			}
		}()
	}
	return s
}

// progress only records the description, since engines call it very often.
func (s *status) progress(description string) {
	if s.point == nil {
		s.current.Store(&description)
	}
}

// showBounds records how to say what has been proved.
func (s *status) showBounds(text func() string) { s.bounds.Store(&text) }

// redraw shows the latest description, and reports whether the run goes on.
func (s *status) redraw(terminal int) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return false
	}
	if s.bar == nil {
		s.bar = progressbar.NewOptions(-1, progressbar.OptionSetWriter(s.out), progressbar.OptionSpinnerType(9),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionUseANSICodes(true))
	}
	description := report.Printable(*s.current.Load())
	if bounds := s.bounds.Load(); bounds != nil {
		description = (*bounds)() + description
	}
	if width, _, err := term.GetSize(terminal); err == nil && width > spinnerWidth {
		description = fmt.Sprintf("%.*s", width-spinnerWidth, description)
	}
	s.bar.Describe(description)
	return true
}

// notice says a thing once, however many points of a sweep have it to say.
func (s *status) notice(text string) {
	if _, said := s.said.LoadOrStore(text, true); !said {
		if s.point != nil && *s.point != "" {
			text = *s.point + ": " + text
		}
		_ = s.beside(s.out, "notice: "+report.Printable(text)+"\n")
	}
}

// beside writes a text that the line of progress must not run into.
func (s *status) beside(w io.Writer, text string) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.clear()
	_, err := io.WriteString(w, text)
	return err
}

// close removes the line of progress for good. Notices may follow.
func (s *status) close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.clear()
	s.bar, s.closed = nil, true
}

func (s *status) clear() {
	if s.bar != nil {
		_ = s.bar.Clear()
	}
}
