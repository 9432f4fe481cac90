package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Check finds out, before a long run, whether its files can be written, and that none of
// them replaces an input or another. Empty paths stand for files that were not asked for.
func Check(inputs []string, outputs ...string) error {
	for i, path := range outputs {
		if path == "" {
			continue
		}
		err := checkWritable(path)
		if anySameFile(path, inputs) {
			err = errors.New("it is an input of this command")
		} else if anySameFile(path, outputs[:i]) {
			err = errors.New("it is named for two outputs")
		}
		if err != nil {
			return cannotWrite(path, err)
		}
	}
	return nil
}

func checkWritable(path string) error {
	info, err := os.Stat(path)
	switch {
	case path == "-":
		return errors.New("standard output carries the answer; name a file")
	case err == nil && info.IsDir():
		return errors.New("it is a directory")
	case err == nil && !info.Mode().IsRegular():
		return nil // opening a pipe would wait for its reader
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	probe, err := os.CreateTemp(filepath.Dir(path), ".brink-*")
	if err != nil {
		return err
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

func anySameFile(path string, others []string) bool {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return false
	}
	absolute, _ := filepath.Abs(path)
	for _, other := range others {
		otherInfo, otherErr := os.Stat(other)
		if err == nil && otherErr == nil && os.SameFile(info, otherInfo) {
			return true
		}
		if otherAbsolute, err := filepath.Abs(other); err == nil && otherAbsolute == absolute {
			return true
		}
	}
	return false
}
