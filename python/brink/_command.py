"""Running the binary."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._errors import BrinkError, failure, warn
from ._numbers import text

Progress = bool | Callable[[str], object] | None


def binary() -> str:
    """Return the path of the binary: that in BRINK_BINARY, or else the one inside this package."""
    bundled = Path(__file__).with_name("bin") / ("brink.exe" if sys.platform == "win32" else "brink")
    path = os.environ.get("BRINK_BINARY") or str(bundled)
    if not os.path.isfile(path):
        raise BrinkError(f"there is no binary at {path}; install the package with pip, or set BRINK_BINARY")
    return path


def flags(options: Mapping[str, Any]) -> list[str]:
    """Spell keyword arguments as flags. A list repeats its flag, and so does a mapping, as NAME=VALUE."""
    words = []
    for key, given in options.items():
        flag = "--" + key.replace("_", "-")
        if isinstance(given, Mapping):
            words += [f"{flag}={name}={text(value)}" for name, value in given.items()]
        elif isinstance(given, (list, tuple)):
            words += [f"{flag}={text(value)}" for value in given]
        elif given is not None and given is not False:
            words.append(f"{flag}={text(given)}")
    return words


@contextlib.contextmanager
def progress_line(progress: Progress) -> Iterator[Callable[[str], object]]:
    """Give the function that shows progress: by default a line that is rewritten, on a terminal or in a notebook."""
    if callable(progress):
        yield progress
        return
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    width, start = 0, time.monotonic()

    def show(description: str) -> None:
        nonlocal width
        if progress:
            line = f"{time.monotonic() - start:.0f}s {description}"[:79]
            print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)
            width = max(width, len(line))

    try:
        yield show
    finally:
        if width:
            print("\r" + " " * width, end="\r", file=sys.stderr, flush=True)


@contextlib.contextmanager
def started(arguments: Sequence[str], **streams: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """Start the binary, and end it on any exception, Ctrl-C included."""
    with subprocess.Popen([binary(), *arguments], **streams) as child:
        try:
            yield child
        except BaseException:
            try:
                child.terminate()  # which lets it end an SMT solver, and remove half-written files
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(1)
            finally:
                child.kill()
                child.wait()
            raise


@dataclass
class Outcome:
    """What one run of the binary said."""

    status: int = 0
    objects: list[dict[str, Any]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    message: str = ""

    def answer(self) -> dict[str, Any]:
        """Give the notices as warnings, and return the last object or raise the error."""
        for notice in self.notices:
            warn(notice)
        data = self.objects[-1] if self.objects else {}
        if self.status:
            raise failure(self.status, self.message, data)
        return data


def run(arguments: Sequence[str], progress: Progress, scratch: Sequence[Path]) -> Outcome:
    """Run the binary to its end. Messages name the files in the scratch folders without the folder."""

    def tidy(message: str) -> str:
        for folder in scratch:
            message = message.replace(f"{folder}{os.sep}", "")
        return message

    outcome, errors = Outcome(), []
    environment = {**os.environ, "BRINK_PROGRESS": "lines"}
    with tempfile.TemporaryFile() as output, progress_line(progress) as show:
        with started(arguments, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, env=environment) as child:
            for said in child.stderr or ():
                line = tidy(said.decode(errors="replace").rstrip())
                kind, _, rest = line.partition(": ")
                if kind == "progress":
                    show(rest)
                elif kind == "notice":
                    outcome.notices.append(rest)
                elif not line.endswith("--help' for usage"):
                    errors.append(line.removeprefix("brink: "))
            outcome.status = child.wait()
        output.seek(0)
        outcome.objects = [json.loads(line) for line in output if line.endswith(b"\n")]
    for data in outcome.objects:
        if "error" in data:
            data["error"] = tidy(data["error"])
    outcome.message = "\n".join(errors)
    return outcome
