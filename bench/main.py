"""Measures Brink against Storm's exact mode, plain sweeps and its own float engine, and prints Markdown tables.

Progress goes to standard error. The exit status is 1 if an answer is wrong or a command fails.
"""

import argparse
import importlib.metadata
import importlib.util
import os
import platform
import re
import sys
from collections.abc import Callable
from pathlib import Path

import against_storm
import against_sweeps
import alone
import objectives
from harness import Harness
from measure import QUICK_SECONDS
from tables import table

SUITES: dict[str, Callable[[Harness], None]] = {
    "qvbs": against_storm.qvbs,
    "drone": against_storm.worst_case,
    "rewards": objectives.rewards,
    "layers": objectives.layers,
    "deadlines": objectives.deadlines,
    "sweeps": against_sweeps.sweeps,
    "shapes": against_sweeps.shapes,
    "expected": alone.expected,
    "linear": alone.linear,
    "frequency": alone.frequency,
    "large": alone.large,
    "stretch": alone.stretch,
    "storm-settings": against_storm.storm_settings,
}
NEED_STORM = {"qvbs", "drone", "rewards", "storm-settings"}
FULL_RUN = [name for name in SUITES if name != "storm-settings"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description=__doc__,
        epilog="suites:\n" + "\n".join(f"  {name:16}{suite.__doc__}" for name, suite in SUITES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("suites", nargs="*", metavar="SUITE", help="default: a full run")
    parser.add_argument("--only", default="", metavar="TEXT", help="keep the rows whose name contains TEXT")
    parser.add_argument("--limit", type=float, default=100, metavar="SECONDS", help="for one process (%(default)s)")
    parser.add_argument("--repeats", type=int, default=3, metavar="N", help="of a quick command (%(default)s)")
    parser.add_argument("--storm-setting", default=against_storm.FASTEST_SETTING, metavar="OPTIONS")
    parser.add_argument("--scratch", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := [name for name in options.suites if name not in SUITES]:
        parser.error(f"unknown suite {unknown[0]}; the suites are {', '.join(SUITES)}")
    if options.limit <= 0 or options.repeats < 1:
        parser.error("--limit and --repeats must be positive")
    return options


def describe(harness: Harness) -> str:
    cpu_info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpu_info.read_text()) if cpu_info.exists() else None
    storm = "stormpy is not installed."
    if harness.has_storm:
        storm = f"Storm is stormpy {importlib.metadata.version('stormpy')}, exact, with `{harness.storm_setting}`."
    return (
        f"{os.cpu_count()} cores, {named[1] if named else platform.machine()}, {platform.system()}. {storm}\n"
        f"Times are seconds for the whole process, within a limit of {harness.limit:g} s. The commands of a row "
        f"alternate; under {QUICK_SECONDS:g} s, a figure is the median of {harness.repeats}. MiB is peak memory.\n"
    )


def main() -> int:
    options = parse_arguments()
    sys.set_int_max_str_digits(0)
    has_storm = importlib.util.find_spec("stormpy") is not None
    harness = Harness(options.scratch, options.limit, options.repeats, options.only, options.storm_setting, has_storm)
    print(describe(harness))
    for name in options.suites or FULL_RUN:
        if name in NEED_STORM and not has_storm:
            print(f"Skipped the suite {name}, which needs stormpy.\n")
        else:
            SUITES[name](harness)
    table("Targets", ["Target", "Measured", "Result"], harness.targets)
    for fault in harness.faults:
        print(f"- Fault: {fault}")
    return 1 if harness.faults else 0


if __name__ == "__main__":
    sys.exit(main())
