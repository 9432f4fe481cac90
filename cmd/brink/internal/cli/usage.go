// Package cli holds what the commands share and cobra lacks: the types of flags, and errors of usage.
package cli

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/brink/brink/internal/suggest"
)

// UsageError returns an error that points to the help of a command.
func UsageError(cmd *cobra.Command, format string, args ...any) error {
	return fmt.Errorf("%s\nRun '%s --help' for usage", fmt.Sprintf(format, args...), cmd.CommandPath())
}

// Operands accepts exactly the named arguments.
func Operands(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return UsageError(cmd, "%s is missing", names[len(args)])
		case len(args) > len(names):
			return UsageError(cmd, "unexpected argument %q; put a property or a pattern in single quotes", args[len(names)])
		default:
			return nil
		}
	}
}

// unknownFlag finds the name in pflag's messages for --name and for -name, which is PRISM's habit.
var unknownFlag = regexp.MustCompile(`^unknown (?:flag: |shorthand flag: .* in )(-[^=]{2,})`)

// FlagError words an error of pflag, and suggests a name for an unknown flag.
func FlagError(cmd *cobra.Command, err error) error {
	parts := unknownFlag.FindStringSubmatch(err.Error())
	if parts == nil {
		return UsageError(cmd, "%v", err)
	}
	var known []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { known = append(known, "--"+flag.Name) })
	return UsageError(cmd, "unknown flag %s%s", parts[1], suggest.Closest(parts[1], known))
}

// BlankFlag names a flag that was given an empty text, as an unset shell variable leaves it.
func BlankFlag(cmd *cobra.Command) (name string) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if strings.TrimSpace(flag.Value.String()) == "" {
			name = flag.Name
		}
	})
	return name
}

// Example returns a command line for the help.
func Example(command string, lines ...string) string {
	return "  brink " + command + " " + strings.Join(lines, " \\\n      ")
}
