package source

import (
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAFaultIsCaughtWithItsPlaceAndItsCause(t *testing.T) {
	lines := NewLines("part", []byte("\nword\n"))
	lines.Next()
	n, err := Try(func() int {
		return In("whole", func() int {
			lines.Check(nil)
			lines.Check(io.EOF)
			return 1
		})
	})
	assert.Zero(t, n)
	assert.EqualError(t, err, "whole: part:2: EOF")
	assert.ErrorIs(t, err, io.EOF)
}

func TestAnyOtherPanicIsNotTakenForBadInput(t *testing.T) {
	assert.PanicsWithValue(t, io.EOF, func() { _ = Catch(func() { panic(io.EOF) }) })
}
