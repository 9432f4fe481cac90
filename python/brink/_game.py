"""Games: the content of a model's files, with the flags that say which game they stand for."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import json
import re
import tempfile
from collections.abc import Hashable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._command import Outcome, flags, run
from ._errors import InputError
from ._options import File, GameOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclasses.dataclass(frozen=True)
class Names:
    """How a game that was made from a table calls the table's states and actions."""

    states: dict[Hashable, str]  # by observation, in the table's order
    split: dict[Hashable, list[str]]  # the observations that are several states, sinks aside; the usual one is first
    sinks: dict[Hashable, list[str]]  # the states in which an episode has ended with an observation
    actions: dict[Hashable, str]
    unvisited: set[Hashable]  # the observations in which no run goes on
    # By observation, move and state entered: the rewards on the way. Only for observations that are several states.
    rewards: dict[tuple[Hashable, str, str], set[float]]

    def of(self, observation: Hashable) -> list[str]:
        """Return the states of an observation, the usual one first."""
        return self.split.get(observation) or [self.states[observation]]


@dataclasses.dataclass(frozen=True, repr=False)
class Game:
    """An immutable model, from ``load``, ``from_gymnasium`` or ``from_arrays``. It pickles with its content."""

    name: str
    _files: dict[str, bytes] = dataclasses.field(hash=False)
    _options: dict[str, Any] = dataclasses.field(hash=False)
    _names: Names | None = dataclasses.field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<brink.Game {' '.join([self.name, *flags(self._options)])}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Game, (self.name, self._files, self._options, self._names)

    def info(self, **options: Unpack[GameOptions]) -> dict[str, Any]:
        """Return the sizes, labels, actions and disturbances, as ``brink info --json`` prints them."""
        with scratch() as folder:
            return self._with(options)._run("info", folder, {}).answer()

    def save(self, path: File, **options: Unpack[GameOptions]) -> None:
        """Write the game in the format that the extension names, as ``brink convert`` does."""
        with scratch() as folder:
            self._with(options)._run("convert", folder, {"output": path}).answer()

    def _with(self, options: Mapping[str, Any]) -> Game:
        """Return the game under further flags. Constants add to those that it has; other flags replace."""
        merged = {**self._options, **options}
        if "const" in options:
            new = constants(options["const"])  # their order is that of a sweep
            merged["const"] = {name: value for name, value in constants(self._options.get("const")).items() if name not in new} | new
        return dataclasses.replace(self, _options=merged) if options else self

    def _run(self, command: str, folder: Path, options: Mapping[str, Any], *operands: File) -> Outcome:
        home = folder / "model"
        home.mkdir()
        for name, content in self._files.items():
            (home / name).write_bytes(content)
        given = {**self._options, **options}
        progress = given.pop("progress", None)
        return run(
            [command, "--json", *flags(given), "--", str(home / self.name), *map(str, operands)],
            progress,
            [home, folder / "policy", folder],
        )

    @functools.cached_property
    def _states(self) -> dict[str, dict[str, Any]]:
        """The states as a game file has them."""
        with scratch() as folder:
            outcome = self._run("convert", folder, {"output": folder / "game.json"})
            dataclasses.replace(outcome, notices=[]).answer()  # the question itself gives those that matter
            states: dict[str, dict[str, Any]] = json.loads((folder / "game.json").read_bytes())["states"]
        return states


def constants(given: Mapping[str, Any] | str | None) -> dict[str, Any]:
    """Return constants as a mapping, also if they were given as for --const."""
    if not isinstance(given, str):
        return dict(given or {})
    pairs = [definition.partition("=") for definition in given.split(",")]
    return {name.strip(): value.strip() for name, _, value in pairs}


@contextlib.contextmanager
def scratch() -> Iterator[Path]:
    """Give a folder for the files of one run."""
    with tempfile.TemporaryDirectory(prefix="brink-") as folder:
        yield Path(folder)


def read(path: File) -> bytes:
    """Return the content of a user's file."""
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error


def load(path: File, **options: Unpack[GameOptions]) -> Game:
    """Return the game in a file of any format that Brink reads.

    The file is read now, but only built when a question is asked, so constants may stay open until then.
    """
    path = Path(path)
    files = {path.name: read(path)}
    packed = r"(\.gz|\.xz)?"
    if explicit := re.fullmatch(rf"(.*)\.tra{packed}", path.name, re.IGNORECASE):
        sibling = re.compile(rf"{re.escape(explicit[1])}(\.(sta|lab)|\d*\.(srew|trew|(?P<other>tra))){packed}", re.IGNORECASE)
        for beside in path.parent.iterdir():
            if match := sibling.fullmatch(beside.name):  # another model only has to be seen, to claim its rewards
                files.setdefault(beside.name, b"" if match["other"] else read(beside))
    return Game(path.name, files, {})._with(options)
