package smt

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"runtime"
	"sync"
	"time"

	"github.com/brink/brink/internal/procgroup"
)

// process is a running solver and its pipes.
type process struct {
	command   *exec.Cmd
	input     io.WriteCloser
	lines     *bufio.Reader
	complaint firstBytes // of its standard error; read only after stop

	stopping sync.Once
	stopped  chan struct{}
	exit     error
}

func startProcess(command []string) (p *process, err error) {
	p = &process{command: exec.Command(command[0], command[1:]...), stopped: make(chan struct{})}
	p.command.Stderr, p.command.WaitDelay = &p.complaint, time.Second
	procgroup.Isolate(p.command)
	dieWithParent(p.command.SysProcAttr)
	if p.input, err = p.command.StdinPipe(); err != nil {
		return nil, err
	}
	output, err := p.command.StdoutPipe()
	if err != nil {
		return nil, errors.Join(err, p.input.Close())
	}
	p.lines = bufio.NewReader(output)
	started := make(chan error)
	go func() {
		runtime.LockOSThread() // on Linux the process dies with the thread that started it
		defer runtime.UnlockOSThread()
		err := p.command.Start()
		if started <- err; err == nil {
			<-p.stopped
		}
	}()
	return p, <-started
}

// send writes without waiting, because the solver may answer before it has read everything.
// If the write fails, the solver has ended or will not answer, and the reader finds out.
func (p *process) send(script []byte) (sent <-chan struct{}) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		_, _ = p.input.Write(script)
	}()
	return done
}

// readLine returns the next line that is not blank, or the beginning of one that is very long.
func (p *process) readLine() (string, error) {
	for {
		line, err := p.lines.ReadSlice('\n')
		if line = bytes.TrimSpace(line); len(line) > 0 {
			return string(line), nil
		}
		if err != nil {
			return "", err
		}
	}
}

// stop ends the process and all that it started. It closes the pipes, which frees a blocked reader.
func (p *process) stop() {
	p.stopping.Do(func() {
		_ = procgroup.Kill(p.command) // it may have ended by itself
		p.exit = p.command.Wait()
		close(p.stopped)
	})
}

// obituary stops the process and says how it ended.
func (p *process) obituary() string {
	p.stop()
	text := "ended without an answer"
	if p.exit != nil {
		text += fmt.Sprintf(" (%v)", p.exit)
	}
	if complaint := bytes.TrimSpace(p.complaint); len(complaint) > 0 {
		text += fmt.Sprintf(", saying %q", complaint)
	}
	return text
}

// quoted is how much of a solver's output an error repeats.
const quoted = 200

// firstBytes keeps the beginning of what is written to it.
type firstBytes []byte

func (b *firstBytes) Write(data []byte) (int, error) {
	*b = append(*b, data[:min(len(data), quoted-len(*b))]...)
	return len(data), nil
}
