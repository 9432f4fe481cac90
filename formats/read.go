package formats

import (
	"bytes"
	"context"
	"io"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/model"
)

func (m *Model) read(ctx context.Context, name string, data []byte, constants map[string]string) (err error) {
	if text := source.Text(data); !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		m.Game, m.scope, err = prism.Build(ctx, name, string(text), prism.Options{Constants: constants, Initial: m.options.Initial,
			MaxStates: m.options.MaxStates, Notice: m.options.Notice, Progress: m.options.Progress})
		return err
	}
	if m.Game, err = native.ReadGame(name, data); err == nil {
		m.scope = prism.NewScope(m.Game)
	}
	return err
}

// Strategy reads a strategy for the game.
func (m *Model) Strategy(path string) (*model.Strategy, error) {
	name, data, err := m.open(path)
	if err != nil {
		return nil, err
	}
	return native.ReadStrategy(name, data, m.Game, m.States)
}

// Save writes a game.
func Save(path string, game *model.Game) error {
	return atomicfile.Write(path, func(w io.Writer) error { return native.WriteGame(w, game) })
}
