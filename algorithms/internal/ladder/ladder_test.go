package ladder_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/ladder"
)

func TestALadderStopsAtTheFirstPrecisionThatIsEnough(t *testing.T) {
	climb := func(rungs ladder.Ladder, outcome func(ladder.Precision) error) (last ladder.Precision, err error) {
		err = rungs.Climb(func(p ladder.Precision) error { last = p; return outcome(p) })
		return last, err
	}
	never := func(ladder.Precision) error { return ladder.ErrImprecise }
	last, err := climb(ladder.Accuracy{}.Deciding(10), never)
	assert.Equal(t, ladder.Fractions, last)
	require.ErrorIs(t, err, ladder.ErrImprecise)
	last, _ = climb(ladder.Accuracy{FloatsOnly: true}.Deciding(10), never)
	assert.Equal(t, ladder.Floats, last)
	last, err = climb(ladder.Accuracy{}.Deciding(10), func(ladder.Precision) error { return errors.ErrUnsupported })
	assert.Equal(t, ladder.Precision{Method: ladder.Enclose}, last)
	require.ErrorIs(t, err, errors.ErrUnsupported)
}
