package formats

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/brink/brink/formats/internal/drn"
	"github.com/brink/brink/formats/internal/explicit"
	"github.com/brink/brink/formats/internal/umb"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/model"
)

// Save writes a game in the format that the extension names: .json, .tra (with .sta and .lab beside
// it), .pexp, .drn or .umb. If the format cannot hold the game, it says why and writes nothing.
func Save(path string, game *model.Game) error {
	var write func(io.Writer, *model.Game) error
	switch extension := strings.ToLower(filepath.Ext(path)); extension {
	case ".json":
		write = native.WriteGame
	case ".drn":
		write = drn.Write
	case ".umb":
		write = umb.Write
	case ".tra", ".pexp":
		w, err := explicit.NewWriter(game)
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
		if extension == ".pexp" {
			return atomicfile.Write(path, w.Combined)
		}
		return saveExplicit(path, w, len(game.Variables()) > 0)
	default:
		return fmt.Errorf("cannot write %s: the extension names the format, and is .json, .tra, .pexp, .drn or .umb", path)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, game) })
}

// saveExplicit removes the .sta of an earlier model, which would be read as this one's.
func saveExplicit(path string, w *explicit.Writer, hasVariables bool) error {
	stem, _ := splitName(path)
	if err := atomicfile.Write(path, w.Transitions); err != nil {
		return err
	}
	if err := atomicfile.Write(stem+".lab", w.Labels); err != nil {
		return err
	}
	if hasVariables {
		return atomicfile.Write(stem+".sta", w.States)
	}
	if err := os.Remove(stem + ".sta"); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
