"""Helpers for tests. They raise AssertionError, and need no test framework."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import subprocess
import tempfile
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._command import flags, started
from ._errors import Refuted, failure
from ._game import Game, scratch
from ._numbers import text
from ._options import EngineOptions, File
from ._policy import Policy
from ._questions import evaluate
from ._results import Answer, BreakingPoint, Level, Value, level_texts
from ._strategy import plain

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["assert_resilient", "conform"]


def assert_resilient(
    game: Game | File,
    policy: Policy | None,
    objective: File | None = None,
    *,
    worst: Level | None = None,
    expected: Level | None = None,
    **options: Unpack[EngineOptions],
) -> Answer:
    """Assert that the policy's breaking points are at least these, and return them.

    ``worst=3`` says that two disturbances never break it. Under ``precision`` only proved bounds decide.
    """
    __tracebackhide__ = True
    wanted = {measure: level_texts(level) for measure, level in (("worst", worst), ("expected", expected)) if level is not None}
    if not wanted:
        raise TypeError("say what must hold, with worst= or expected=")
    require = [
        f"{measure}{half}>={least}" for measure, level in wanted.items() for half, least in zip(("", ".frequency"), level, strict=False)
    ]
    try:
        return evaluate(
            game,
            policy,
            objective,
            measure="worst" if expected is None else "expected" if worst is None else "both",
            require=require,
            **options,
        )
    except Refuted as error:
        raise AssertionError(f"{objective}: {error}") from None


def conform(solver: Callable[[dict[str, Any]], Any], **options: Any) -> dict[str, Any]:
    """Assert that a function agrees with brute force, and return the report of ``brink conform --json``.

    The function gets each case as docs/validating.md shows it, in this process. It returns a reply as shown there, one of
    Brink's own results, or None to pass over the case. The options are the command's; files are kept only with ``out``.
    """
    __tracebackhide__ = True
    report: dict[str, Any] = {}
    with scratch() as folder, tempfile.TemporaryFile() as errors:
        arguments = ["conform", "--stdio", "--json", *flags({"out": folder, **options})]
        with started(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors) as child:
            assert child.stdin and child.stdout
            for line in child.stdout:
                if "case" in (said := json.loads(line)):
                    _tell(child.stdin.fileno(), _reply(solver, said["case"]))
                else:
                    report = said
        errors.seek(0)
        message = errors.read().decode(errors="replace").strip().removeprefix("brink: ")
        if child.returncode == 1:
            summary = [line for line in report["summary"].splitlines() if str(folder) not in line]
            cases = [Path(finding["dir"], "case.json").read_text(encoding="utf-8") for finding in report["findings"]]
            raise AssertionError("\n".join([message, *summary, *cases]))
    if child.returncode:
        raise failure(child.returncode, message)
    return report


def _tell(pipe: int, line: str) -> None:
    """Write past any buffer, so that nothing is left to fail later if Brink has stopped waiting."""
    with contextlib.suppress(OSError), open(pipe, "wb", closefd=False) as stream:
        stream.write(line.encode() + b"\n")


def _reply(solver: Callable[[dict[str, Any]], Any], case: dict[str, Any]) -> str:
    try:
        return json.dumps(_encoded(solver(case)) or {})
    except Exception:  # noqa: BLE001 - any fault of the solver is a verdict on this case
        return json.dumps({"error": traceback.format_exc()})


def _encoded(reply: Any) -> Any:
    if isinstance(reply, (Answer, Value)):
        return reply.data
    if isinstance(reply, BreakingPoint):
        reply = dataclasses.asdict(reply)
    if isinstance(reply, Mapping):
        return {key: _encoded(value) for key, value in reply.items() if value is not None}
    return reply if reply is None or isinstance(reply := plain(reply), bool) else text(reply)
