package formats

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/formats/internal/drn"
	"github.com/brink/brink/formats/internal/explicit"
	"github.com/brink/brink/formats/internal/umb"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/model"
)

// Save writes a game in the format that the extension names: .json, .tra (with .sta, .lab, .srew and
// .trew beside it), .pexp, .drn or .umb. If the format cannot hold the game, it says why and writes
// nothing. [Losses] tells what it leaves out.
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
		return saveExplicit(path, w, game)
	default:
		return fmt.Errorf("cannot write %s: the extension names the format, and is .json, .tra, .pexp, .drn or .umb", path)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, game) })
}

// saveExplicit removes the files of an earlier model, which would be read as this one's.
func saveExplicit(path string, w *explicit.Writer, game *model.Game) error {
	stem, _ := splitName(path)
	files := map[string]func(io.Writer) error{".lab": w.Labels}
	if len(game.Variables()) > 0 {
		files[".sta"] = w.States
	}
	rewards := game.Rewards()
	for i, r := range rewards {
		number := i + 1
		if len(rewards) == 1 {
			number = 0
		}
		if other := stem + strconv.Itoa(number) + ".tra"; number > 0 && len(siblings(other, ".tra")) > 0 {
			return fmt.Errorf("cannot write %s: the files of its reward structure %d would be those of %s; choose another name", path, number, other)
		}
		for kind, write := range w.Rewards(r) {
			files[explicit.RewardEndings(number)[kind]] = write
		}
	}
	if err := atomicfile.Write(path, w.Transitions); err != nil {
		return err
	}
	for _, ending := range slices.Sorted(maps.Keys(files)) {
		if err := atomicfile.Write(stem+ending, files[ending]); err != nil {
			return err
		}
	}
	for _, ending := range earlierEndings(path) {
		if files[ending] != nil {
			continue
		}
		for _, name := range siblings(path, ending) {
			if err := os.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}

// earlierEndings returns those of the optional files that may lie beside a .tra.
func earlierEndings(path string) []string {
	endings := []string{".sta"}
	for number := 0; ; number++ {
		pair := explicit.RewardEndings(number)
		if number > 0 && len(siblings(path, pair[0]))+len(siblings(path, pair[1])) == 0 {
			return endings
		}
		endings = append(endings, pair[:]...)
	}
}
