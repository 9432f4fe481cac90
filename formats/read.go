package formats

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/drn"
	"github.com/brink/brink/formats/internal/explicit"
	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/internal/umb"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
)

type format int

const (
	prismLanguage format = iota
	janiModel
	nativeGame
	prismExplicit
	stormDRN
	unifiedBinary
)

var formatByExtension = map[string]format{
	".json": nativeGame, ".tra": prismExplicit, ".pexp": prismExplicit, ".drn": stormDRN, ".umb": unifiedBinary,
}

// splitName returns a path without its extension, and that in lower case. It looks past ".gz" and ".xz".
func splitName(path string) (stem, extension string) {
	for range 2 {
		extension = strings.ToLower(filepath.Ext(path))
		if path = path[:len(path)-len(filepath.Ext(path))]; extension != ".gz" && extension != ".xz" {
			break
		}
	}
	return path, extension
}

// recognise goes by content, and by the extension only where that is like no format, so that the
// right reader words the error. It returns a text format's content as source.Text does.
func (m *Model) recognise(name string, data []byte) (format, []byte) {
	if source.IsTar(data) {
		return unifiedBinary, data
	}
	text := m.text(name, data)
	switch _, extension := splitName(name); {
	case isJANI(name, text):
		return janiModel, text
	case startsWith(text, "{"):
		return nativeGame, text
	case drn.Resembles(text):
		return stormDRN, text
	case explicit.Resembles(text):
		return prismExplicit, text
	default:
		return formatByExtension[extension], text
	}
}

// text is source.Text. JSON has no comments, so there a guessed encoding changes a name, and gets a notice.
func (m *Model) text(name string, data []byte) []byte {
	text := source.Text(data)
	if startsWith(text, "{") && source.IsLegacy(data) {
		m.options.Notice(name + " is not UTF-8, and is read as Windows-1252; if a name looks wrong, save it as UTF-8")
	}
	return text
}

func startsWith(text []byte, prefix string) bool {
	return bytes.HasPrefix(bytes.TrimSpace(text), []byte(prefix))
}

// read sets the game, not yet configured, and its scope.
func (m *Model) read(ctx context.Context, name string, data []byte, constants map[string]string) (err error) {
	kind, data := m.recognise(name, data)
	switch _, extension := splitName(name); {
	case len(bytes.TrimSpace(data)) == 0:
		return fmt.Errorf("%s: the file is empty", name)
	case slices.Contains([]string{".sta", ".lab", ".srew", ".trew"}, extension):
		return fmt.Errorf("%s has no transitions; give the .tra file, and the others are found beside it", name)
	case kind == janiModel && checkJANI(name, data) != nil:
		return checkJANI(name, data)
	case kind == prismLanguage || kind == janiModel:
		m.partial = m.options.Initial != ""
		m.Game, m.scope, err = prism.Build(ctx, name, string(data), prism.Options{Constants: constants,
			Initial: m.options.Initial, MaxStates: m.options.MaxStates, NoRecovery: m.options.NoRecovery,
			Properties: m.options.Properties, AllRewards: m.options.AllRewards, Notice: m.options.Notice, Progress: m.options.Progress})
		return err
	case len(constants) > 0:
		return fmt.Errorf("%s: --const names the unknown constant %q; only a model in the PRISM language or in JANI has constants",
			name, slices.Min(slices.Collect(maps.Keys(constants))))
	}
	if m.Game, err = source.Try(func() *model.Game { return m.readListed(ctx, kind, name, data) }); err != nil {
		return err
	}
	m.ownOrder = kind == nativeGame || kind == stormDRN || kind == unifiedBinary && !umb.ByPRISM(data)
	if kind != nativeGame {
		m.exported = m.Game
	}
	if err := m.pickInitial(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	m.scope = prism.NewScope(m.Game)
	return nil
}

func (m *Model) peerOptions() peer.Options {
	const mostStates = 1 << 29
	limit := min(cmp.Or(m.options.MaxStates, prism.DefaultMaxStates), mostStates)
	return peer.Options{MaxStates: limit, NoRecovery: m.options.NoRecovery, Notice: m.options.Notice}
}

func (m *Model) nativeReader() native.Reader {
	return native.Reader{NoRecovery: m.options.NoRecovery, Notice: m.options.Notice}
}

// readListed reads the formats that list their states, or raises a fault.
func (m *Model) readListed(ctx context.Context, kind format, name string, data []byte) *model.Game {
	options := m.peerOptions()
	switch kind {
	case prismExplicit:
		return explicit.Read(ctx, name, data, siblingOf(ctx, name), options)
	case stormDRN:
		m.byStorm = drn.ByStorm(data)
		return drn.Read(ctx, name, data, options)
	case unifiedBinary:
		return umb.Read(ctx, name, data, options)
	}
	game := source.Must(m.nativeReader().Game(ctx, name, data))
	if err := options.CheckStates(game.NumStates(), game.NumStates()); err != nil {
		source.Failf("%s: %w", name, err)
	}
	return game
}

// siblingOf reads the files beside a .tra.
func siblingOf(ctx context.Context, path string) explicit.Sibling {
	return func(ending string) *source.Lines {
		names := siblings(path, ending)
		if path == stdinName || len(names) == 0 {
			return nil
		}
		name, data, err := open(ctx, names[0], nil)
		source.Raise(err)
		return source.NewLines(name, source.Text(data))
	}
}

// siblings returns the files beside a .tra with an ending, in either case and compressed or not.
// Where there is an m1.tra, m1.srew is no sibling of m.tra.
func siblings(path, ending string) []string {
	stem, _ := splitName(path)
	if number, _, _ := strings.Cut(ending, "."); number != "" && len(siblings(stem+number+".tra", ".tra")) > 0 {
		return nil
	}
	var names []string
	for _, packed := range []string{"", ".gz", ".xz"} {
		names = append(names, stem+ending+packed, stem+strings.ToUpper(ending+packed), stem+strings.ToUpper(ending)+packed)
	}
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return !isFile(name) })
}
