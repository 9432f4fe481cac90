package guard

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

// Status owns standard error: notices always, and a line of progress on a terminal or under BRINK_PROGRESS=lines.
type Status struct {
	*console
	point *string // names the point of a sweep that it speaks for; such a status shows no progress
}

// At returns the status for one point of a sweep.
func (s *Status) At(point string) *Status { return &Status{s.console, &point} }

// InSweep reports whether the status is that of one point.
func (s *Status) InSweep() bool { return s.point != nil }

type console struct {
	out     io.Writer
	current atomic.Pointer[string]
	bounds  atomic.Pointer[func() string] // what stands before the description
	said    sync.Map

	mutex  sync.Mutex // guards out and what follows
	bar    *progressbar.ProgressBar
	closed bool
}

func newStatus(out io.Writer) *Status {
	s := &Status{console: &console{out: out}}
	s.Progress("reading the model")
	if os.Getenv("BRINK_PROGRESS") == "lines" {
		go s.repeat(quietPeriod, s.printLine)
	} else if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		go s.repeat(redrawPeriod, func() { s.redraw(int(file.Fd())) })
	}
	return s
}

// Progress only records the description, since engines call it very often.
func (s *Status) Progress(description string) {
	if s.point == nil {
		s.current.Store(&description)
	}
}

// ShowBounds records how to say what has been proved.
func (s *Status) ShowBounds(text func() string) { s.bounds.Store(&text) }

func (s *Status) description() string {
	description := report.Printable(*s.current.Load())
	if bounds := s.bounds.Load(); bounds != nil {
		return (*bounds)() + description
	}
	return description
}

// repeat shows the progress, under the mutex, from the end of the quiet period until the status is closed.
func (s *Status) repeat(period time.Duration, show func()) {
	for wait, open := quietPeriod, true; open; wait = period {
		time.Sleep(wait)
		s.mutex.Lock()
		if open = !s.closed; open {
			show()
		}
		s.mutex.Unlock()
	}
}

// printLine is redraw for a program that shows the progress itself.
func (s *Status) printLine() { _, _ = io.WriteString(s.out, "progress: "+s.description()+"\n") }

// redraw shows the latest description.
func (s *Status) redraw(terminal int) {
	if s.bar == nil {
		s.bar = progressbar.NewOptions(-1, progressbar.OptionSetWriter(s.out), progressbar.OptionSpinnerType(9),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionUseANSICodes(true))
	}
	description := s.description()
	if width, _, err := term.GetSize(terminal); err == nil && width > spinnerWidth {
		description = fmt.Sprintf("%.*s", width-spinnerWidth, description)
	}
	s.bar.Describe(description)
}

// Notice says a thing once, however many points of a sweep have it to say.
func (s *Status) Notice(text string) {
	if _, said := s.said.LoadOrStore(text, true); !said {
		if s.point != nil && *s.point != "" {
			text = *s.point + ": " + text
		}
		_ = s.beside(s.out, "notice: "+report.Printable(text)+"\n")
	}
}

// beside writes a text that the line of progress must not run into.
func (s *Status) beside(w io.Writer, text string) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.clear()
	_, err := io.WriteString(w, text)
	return err
}

// Close removes the line of progress for good. Notices may follow.
func (s *Status) Close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.clear()
	s.bar, s.closed = nil, true
}

func (s *Status) clear() {
	if s.bar != nil {
		_ = s.bar.Clear()
	}
}
