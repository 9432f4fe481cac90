package main

import (
	"cmp"
	"os"
	"runtime/debug"
	"runtime/pprof"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/brink/brink/cmd/brink/internal/campaign"
	"github.com/brink/brink/cmd/brink/internal/cli"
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

A disturbance is a move that an adversary plays in place of the controller's own, such as a gust
of wind. Say which actions those are with --disturb, or let it force any action with --tremble.
A strategy is broken once it no longer meets its objective, such as P>0.9 [F "home"].

Exit status: 0 an answer; 1 a rejected certificate, a disagreement or a failed --require;
2 bad input or usage; 3 a limit reached, an interruption or a solver missing.`,
		Example:       cli.Example("eval", droneModel, droneObjective+" -s examples/along-the-fence.json"),
		Version:       versionText(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("brink {{.Version}}\n")
	root.SetFlagErrorFunc(cli.FlagError)
	root.AddCommand(newEvalCommand(), newSynthCommand(), newRepairCommand(), newProbCommand(), newCheckCommand(), newExplainCommand(),
		newInfoCommand(), newConvertCommand(), campaign.NewCommand())
	root.SetGlobalNormalizationFunc(stormSpellings)
	requireShell(root)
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

// stormSpellings lets Storm's names stand for the flags that mean the same.
func stormSpellings(_ *pflag.FlagSet, name string) pflag.NormalizedName {
	return pflag.NormalizedName(cmp.Or(map[string]string{"constants": "const", "prop": "property"}[name], name))
}

// requireShell makes "brink completion" fail without a shell that it knows; cobra would print help,
// which the caller then sources.
func requireShell(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		if cmd.Name() == "completion" {
			cmd.Example = "  source <(brink completion bash)"
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cli.UsageError(cmd, "name a shell") }
		}
	}
}

// Parts of the examples in the help.
const (
	droneModel     = `examples/drone.prism --const N=14,SKEW=0 --disturb 'gust_*'`
	droneObjective = `-p 'P>0.1 [F "home"]'`
)
