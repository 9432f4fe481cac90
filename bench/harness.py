"""The commands of both tools, and the record of targets and wrong answers."""

import json
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Any

from measure import Run, alternate

BENCH = Path(__file__).resolve().parent
ROOT = BENCH.parent
SHARED_MODELS = ROOT.parent / "shared" / "models"
ANSWER_KEYS = ["value", "worst.transient", "worst.frequency", "expected.transient", "expected.frequency"]

Row = dict[str, Any]  # of answers.json


@dataclass
class Harness:
    scratch: Path
    limit: float
    repeats: int
    only: str
    storm_setting: str
    has_storm: bool
    targets: list[list[str]] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def brink(self, *arguments: str) -> list[str]:
        return [str(self.scratch / "brink"), *arguments, "--json"]

    def storm(self, *arguments: str, setting: str | None = None) -> list[str]:
        chosen = self.storm_setting if setting is None else setting
        return [sys.executable, str(BENCH / "storm.py"), *arguments, f"--setting={chosen}"]

    def measure(self, *commands: Sequence[str], folder: Path = ROOT) -> list[Run]:
        return alternate(commands, folder, self.limit, self.repeats)

    def wants(self, name: str) -> bool:
        return self.only in name

    def shared_rows(self) -> list[Row]:
        answers = SHARED_MODELS / "answers.json"
        if not answers.exists():
            print("Skipped the rows of `../shared/models/answers.json`, which is absent.\n")
            return []
        return [row for row in json.loads(answers.read_text()) if self.wants(row_name(row))]

    def target(self, text: str, measured: str, met: bool, runs: Sequence[Run]) -> None:
        """Records a target. It is missed unless all the runs that it rests on have answered."""
        self.targets.append([text, measured, "met" if met and all(run.answered for run in runs) else "missed"])

    def judge(self, name: str, run: Run, wanted: Mapping[str, object], tolerance: float = 0) -> str:
        """Compares an answer with the wanted values, and returns a word for a table."""
        if run.timed_out:
            return "time-out"
        problems = [run.error] if run.error else []
        for key, value in wanted.items() if run.answered else []:
            if not same(run.get(key), str(value), tolerance):
                problems.append(f"{key} is {str(run.get(key))[:40]}, not {str(value)[:40]}")
        self.faults += [f"{name}: {problem}" for problem in problems]
        return "FAILED" if run.error else "WRONG" if problems else "holds" if wanted else "not compared"

    def judge_row(self, row: Row, run: Run, tool: str = "Brink") -> str:
        name = f"{tool} on {row_name(row)}"
        verdict = self.judge(name, run, row.get("exact", {}))
        if "near" in row and verdict in ("holds", "not compared"):
            return self.judge(name, run, row["near"], row["tolerance"])
        return verdict


def answers_of(run: Run) -> dict[str, str]:
    return {key: value for key in ANSWER_KEYS if (value := run.get(key)) is not None}


def answer_cell(run: Run, verdict: str) -> str:
    """Returns the answers of a run, with long fractions as decimals, and the verdict on them."""
    shown = ", ".join(v if len(v) < 12 else f"{float(Fraction(v)):.9g}…" for v in answers_of(run).values())
    return f"{shown}: {verdict}" if run.answered else verdict


def same(found: str | None, wanted: str, tolerance: float) -> bool:
    try:
        return found == wanted or abs(Fraction(found or "") - Fraction(wanted)) <= tolerance
    except ValueError:  # omega or unbreakable
        return False


def row_name(row: Row) -> str:
    """Shortens the arguments of a row to what tells it from the others."""
    command, model, *rest = row["args"]
    flags = dict(pairwise(rest))
    detail = f"`{' '.join(flags['-p'].split())}`" if command == "prob" else flags.get("--measure", "")
    return " ".join(part for part in [command, Path(model).stem, flags.get("--const", ""), detail] if part)
