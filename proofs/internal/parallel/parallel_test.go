package parallel

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAllRangesAreWorkedOnUpToTheFirstFailure(t *testing.T) {
	for _, failing := range []int{0, 700, 999, 1000} {
		done := make([]bool, 1000)
		err := Ranges(len(done), 7, func(from, to int) error {
			for i := from; i < to; i++ {
				if done[i] = true; i >= failing {
					return fmt.Errorf("%d", i)
				}
			}
			return nil
		})
		require.NotContains(t, done[:failing], false)
		if failing == len(done) {
			require.NoError(t, err)
		} else {
			require.EqualError(t, err, strconv.Itoa(failing))
		}
	}
}
