package namesakes

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNamesAreNumberedUntilTheyDiffer(t *testing.T) {
	names := []string{"go", "", "go", "stay", "go#1"}
	Number(names, "")
	assert.Equal(t, []string{"go#1#1", "#1", "go#2", "stay", "go#1#2"}, names)
}
