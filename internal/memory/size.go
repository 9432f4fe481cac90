// Package memory keeps a process within the memory that it may use, so that it can stop in good order
// where the Go runtime or the kernel would end it.
//
// [Watch] sees memory grow. A single allocation can leap over a resource limit between two of its
// looks, and the runtime does not survive that; [Supervise] covers this case.
package memory

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Size is a number of bytes. It serves as a flag.
type Size uint64

const (
	mebibyte  Size = 1 << 20
	gibibyte  Size = 1 << 30
	unlimited Size = math.MaxInt64
	least          = 16 * mebibyte // the program itself needs about half of this
)

var sizeSyntax = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?(?:([KMGT])I?)?B?$`)

// Set reads a size like 500M, 4GB or 1.5GiB. Every unit is a power of 1024.
func (s *Size) Set(text string) error {
	parts := sizeSyntax.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(text)))
	if parts == nil {
		return errors.New("want a size like 500M or 4G")
	}
	bytes, _ := strconv.ParseFloat(parts[1], 64) // too large a number is infinite
	if parts[2] != "" {
		bytes = math.Ldexp(bytes, 10*(1+strings.Index("KMGT", parts[2])))
	}
	if bytes < float64(least) {
		return fmt.Errorf("want at least %v, with a unit as in 500M or 4G", least)
	}
	*s = Size(min(bytes, 1<<62))
	return nil
}

// Type names the value in a command's help.
func (*Size) Type() string { return "SIZE" }

func (s Size) String() string {
	switch {
	case s == 0:
		return ""
	case s < gibibyte:
		return fmt.Sprintf("%d MiB", s/mebibyte)
	}
	return strings.TrimSuffix(fmt.Sprintf("%.1f", float64(s)/float64(gibibyte)), ".0") + " GiB"
}

// Limit is how much memory a process may use, and what says so.
type Limit struct {
	Size   Size
	Source string
}

// Exceeded returns the reason for a stop at the limit.
func (l Limit) Exceeded() string {
	return fmt.Sprintf("out of memory: the run needs more than the %v that %s allows", l.Size, l.Source)
}

// Allowed returns the least of the resource limits, the cgroup's limit and either the wanted size or,
// if that is zero, the machine's memory.
func Allowed(wanted Size) Limit {
	limit := Limit{unlimited, "the system"}
	lower := func(size Size, source string) {
		if 0 < size && size < limit.Size {
			limit = Limit{size, source}
		}
	}
	lower(wanted, "--max-memory")
	if size, err := memlimit.FromSystem(); err == nil && wanted == 0 {
		lower(Size(size), "this machine")
	}
	if size, err := memlimit.FromCgroup(); err == nil {
		lower(Size(size), "the cgroup")
	}
	lower(leftByResourceLimits(), "ulimit")
	return limit
}
