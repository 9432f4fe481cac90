package conform

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Save writes each finding to a folder of its own in dir: case.json with the right answer,
// game.json and strategy.json for other commands, certificate.json, and replay.sh. The function
// replay returns the command that tries a case file again; if it is nil there is no script.
//
// The answer is the oracle's and the certificate is the auto engine's. It is an error, which leaves
// the other files in place, if the two differ.
func (r *Report) Save(ctx context.Context, dir string, replay func(caseFile string) []string) error {
	var err error
	for i := range r.Findings {
		f := &r.Findings[i]
		f.Dir = filepath.Join(dir, f.Case.fileName())
		err = errors.Join(err, f.save(ctx, replay))
	}
	return err
}

func (f *Finding) save(ctx context.Context, replay func(string) []string) error {
	if err := os.MkdirAll(f.Dir, 0o777); err != nil {
		return err
	}
	c, caseFile := f.Case, filepath.Join(f.Dir, "case.json")
	write := func(name string, fill func(io.Writer) error) error {
		return atomicfile.Write(filepath.Join(f.Dir, name), fill)
	}
	err := errors.Join(
		atomicfile.Write(caseFile, c.Write),
		write("game.json", func(w io.Writer) error { return native.WriteGame(w, c.Game) }),
		write("certificate.json", func(w io.Writer) error { return c.writeCertificate(ctx, w) }),
	)
	if c.Strategy != nil {
		err = errors.Join(err, write("strategy.json", func(w io.Writer) error { return native.WriteStrategy(w, c.Strategy) }))
	}
	if replay != nil {
		f.Replay = shellQuote(replay(caseFile))
		err = errors.Join(err, write("replay.sh", func(w io.Writer) error {
			_, err := fmt.Fprintf(w, "#!/bin/sh\n# Run this in the folder in which the case was found.\nexec %s\n", f.Replay)
			return err
		}))
	}
	return err
}

func (c Case) writeCertificate(ctx context.Context, w io.Writer) error {
	reply, certificate, err := c.ask(ctx, algorithms.Options{Certificate: true})
	if err != nil {
		return err
	}
	if verdict, detail := c.judge(reply, rational.Number{}); verdict != Agreed {
		return fmt.Errorf("brute force and Brink's auto engine differ, which is a fault of Brink: %s", detail)
	}
	return proofs.Write(w, certificate)
}

var shellWord = regexp.MustCompile(`^[\w./:,@%+-]+$`)

// shellQuote returns the line that a POSIX shell splits into exactly these words.
func shellQuote(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !shellWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
