"""Runs whole processes in turn, and measures their time and memory."""

import json
import os
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

QUICK_SECONDS = 3.0  # a command that takes longer is not repeated


@dataclass(frozen=True)
class Run:
    """What one process did. A time-out counts as its limit."""

    seconds: float
    peak_bytes: int
    timed_out: bool = False
    error: str = ""
    output: dict[str, Any] = field(default_factory=dict)

    @property
    def answered(self) -> bool:
        return bool(self.output)

    def get(self, path: str) -> str | None:
        """Returns the value under a key such as worst.transient."""
        found: Any = self.output
        for key in path.split("."):
            if not isinstance(found, dict) or key not in found:
                return None
            found = found[key]
        return str(found)


def run_once(command: Sequence[str], folder: Path, limit: float) -> Run:
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        started = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        finally:
            timer.cancel()
            process.kill()  # does nothing once it has ended
        seconds = time.perf_counter() - started
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        if seconds >= limit:
            return Run(limit, peak, timed_out=True)
        source = stderr if process.returncode else stdout
        source.seek(0)
        text = source.read().strip()
    if process.returncode:
        return Run(seconds, peak, error=f"exit {process.returncode}: " + text.rpartition("\n")[2])
    try:
        return Run(seconds, peak, output=json.loads(text[text.find("{") :]))  # Storm warns on standard output
    except json.JSONDecodeError:
        return Run(seconds, peak, error="the output is not JSON")


def alternate(commands: Sequence[Sequence[str]], folder: Path, limit: float, repeats: int) -> list[Run]:
    """Runs the commands in turn, the quick ones repeatedly, and returns the run of median time of each."""
    samples: list[list[Run]] = [[] for _ in commands]
    for _ in range(repeats):
        for command, runs in zip(commands, samples, strict=True):
            if not runs or runs[0].answered and runs[0].seconds < QUICK_SECONDS:
                runs.append(run_once(command, folder, limit))
    chosen = [typical(runs) for runs in samples]
    for command, run in zip(commands, chosen, strict=True):
        shown = shlex.join([Path(command[0]).name, *command[1:]])
        outcome = "time-out" if run.timed_out else run.error
        print(f"{run.seconds:8.3f} s {run.peak_bytes >> 20:5d} MiB  {shown}  {outcome}".rstrip(), file=sys.stderr)
    return chosen


def typical(runs: list[Run]) -> Run:
    """Returns a run that failed if there is one, so that repeating hides no failure."""
    failed = [run for run in runs if not run.answered]
    return failed[0] if failed else sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
