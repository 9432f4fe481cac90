package formats_test

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/formats/native"
)

func TestTheManualsExamplesAreRead(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```json(.*?)```").FindAllStringSubmatch(content(t, "../docs/formats.md"), -1)
	require.Len(t, blocks, 4)
	m := load(t, write(t, "game.json", blocks[0][1]), formats.Options{})
	require.EqualValues(t, 1, strategyOf(t, m, write(t, "s.json", blocks[1][1])).Horizon())
	require.Equal(t, []string{"calm", "wary"}, strategyOf(t, m, write(t, "s.json", blocks[2][1])).Modes())
	require.Len(t, m.Game.Rewards(), 2)
	attack, err := native.ReadAttack("attack", []byte(blocks[3][1]), m.Game, nil)
	require.NoError(t, err)
	require.Len(t, attack.Plans, 2)
}
