package formats

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/brink/brink/formats/internal/policy"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/model"
)

// Strategy reads a strategy for the game: a native file, a CSV table, a list from PRISM's -exportstrat, or
// Storm's scheduler JSON.
func (m *Model) Strategy(path string) (*model.Strategy, error) {
	return m.StrategyContext(context.Background(), path)
}

// StrategyContext is [Model.Strategy], but stops waiting for the file when ctx ends.
func (m *Model) StrategyContext(ctx context.Context, path string) (*model.Strategy, error) {
	name, data, err := m.open(ctx, path)
	if err != nil {
		return nil, err
	}
	if err := m.Game.RequireController(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return source.Try(func() *model.Strategy { return m.readStrategy(name, m.text(name, data)) })
}

// readStrategy picks the reader, which raises its faults.
func (m *Model) readStrategy(name string, text []byte) *model.Strategy {
	target := policy.Target{Game: m.Game, Numbered: m.exported, ByStorm: m.byStorm, OwnOrder: m.ownOrder, Partial: m.partial, Options: m.peerOptions()}
	switch _, extension := splitName(name); {
	case !startsWith(text, "{") && policy.IsTable(text, m.Game):
		return policy.ReadTable(name, text, target)
	case startsWith(text, "["), startsWith(text, "null"):
		return policy.ReadStorm(name, text, target)
	case startsWith(text, "{"), extension == ".json" && !startsWith(text, "("):
		return source.Must(m.nativeReader().Strategy(name, text, m.Game, m.States))
	case (extension == ".csv" || extension == ".tsv") && !policy.IsList(text):
		return policy.ReadTable(name, text, target)
	}
	return policy.ReadPRISM(name, text, target)
}

// SaveStrategy writes a strategy as a table if path ends in .csv, and else as a strategy file. A table
// holds no modes and no clock; then it says so, and writes nothing.
func SaveStrategy(path string, strategy *model.Strategy) error {
	write := native.WriteStrategy
	if strings.EqualFold(filepath.Ext(path), ".csv") {
		write = policy.WriteTable
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, strategy) })
}
