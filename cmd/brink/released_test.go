package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/internal/cases"
)

// Release 3a898f1 wrote the files in testdata/released, and gave the answers there. Never write them anew.
func TestFilesOfTheFirstRelease(t *testing.T) { checkRows(t, ownRows(t, "released")) }

// No command reads an attack.
func TestAttacksOfTheFirstRelease(t *testing.T) {
	t.Chdir(filepath.Join(cases.Root(t), "testdata", "released"))
	m, err := formats.Load(t.Context(), "courier.json", formats.Options{})
	require.NoError(t, err)
	strategy, err := m.Strategy("worst.strategy.json")
	require.NoError(t, err)
	for _, name := range []string{"worst.attack.json", "expected.attack.json"} {
		stored, err := os.ReadFile(name)
		require.NoError(t, err)
		attack, err := native.ReadAttack(name, stored, m.Game, strategy)
		require.NoError(t, err)
		var again strings.Builder
		require.NoError(t, native.WriteAttack(&again, m.Game, strategy, attack))
		require.JSONEq(t, string(stored), again.String())
	}
}
