package main

import (
	"fmt"
	"os"
	"runtime/debug"
	"runtime/pprof"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/brink/brink/internal/suggest"
)

// version is set by scripts/release.
var version string

// newRootCommand returns the command line, and what to call once it has run.
func newRootCommand() (root *cobra.Command, finish func() error) {
	cobra.EnableCommandSorting = false
	root = &cobra.Command{
		Use:   "brink",
		Short: "How many disturbances does it take to break a strategy?",
		Long: `Brink computes breaking points: how many disturbances it takes to break a strategy
in an MDP or a stochastic game, in the worst case and on average, in exact arithmetic.

Exit status: 0 an answer; 1 a rejected certificate, a disagreement or a failed --require;
2 bad input or usage; 3 a limit reached, an interruption or a solver missing.`,
		Example:       example("eval", droneModel, droneObjective+" -s examples/along-the-fence.json"),
		Version:       versionText(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("brink {{.Version}}\n")
	root.SetFlagErrorFunc(flagError)
	root.AddCommand(newEvalCommand(), newSynthCommand(), newProbCommand(), newCheckCommand(), newExplainCommand(),
		newInfoCommand(), newConvertCommand(), newConformCommand())
	return root, addProfiling(root)
}

func versionText() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func addProfiling(root *cobra.Command) (finish func() error) {
	var file *os.File
	path := root.PersistentFlags().String("cpuprofile", "", "write a CPU profile to `FILE`")
	root.PersistentFlags().Lookup("cpuprofile").Hidden = true
	root.PersistentPreRunE = func(*cobra.Command, []string) (err error) {
		if *path == "" {
			return nil
		}
		if file, err = os.Create(*path); err != nil {
			return err
		}
		return pprof.StartCPUProfile(file)
	}
	return func() error {
		if file == nil {
			return nil
		}
		pprof.StopCPUProfile()
		return file.Close()
	}
}

func flagError(cmd *cobra.Command, err error) error {
	hint := ""
	if name, ok := strings.CutPrefix(err.Error(), "unknown flag: "); ok {
		var known []string
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { known = append(known, "--"+flag.Name) })
		hint = suggest.Closest(name, known)
	}
	return usageError(cmd, "%v%s", err, hint)
}

func usageError(cmd *cobra.Command, format string, args ...any) error {
	return fmt.Errorf("%s\nRun '%s --help' for usage", fmt.Sprintf(format, args...), cmd.CommandPath())
}

// operands accepts exactly the named arguments.
func operands(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return usageError(cmd, "%s is missing", names[len(args)])
		case len(args) > len(names):
			return usageError(cmd, "unexpected argument %q; put a property or a pattern in single quotes", args[len(names)])
		default:
			return nil
		}
	}
}

// Parts of the examples in the help.
const (
	droneModel     = `examples/drone.prism --const N=14,SKEW=0 --disturb 'gust_*'`
	droneObjective = `-p 'P>0.1 [F "home"]'`
)

func example(command string, lines ...string) string {
	return "  brink " + command + " " + strings.Join(lines, " \\\n      ")
}
