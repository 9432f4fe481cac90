"""The command's flags as keyword arguments, for type checkers. docs/commands.md says what each does."""

import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Literal, TypedDict

from ._command import Progress

File = str | os.PathLike[str]
Number = int | float | Fraction | str
Measure = Literal["worst", "expected"]


class GameOptions(TypedDict, total=False):
    """Which game a file stands for."""

    const: Mapping[str, Number] | str
    disturb: str | Sequence[str] | Mapping[str, int]
    tremble: bool
    player: str | int | Sequence[str | int]
    initial: str
    no_recovery: bool
    max_states: int


class RunOptions(GameOptions, total=False):
    """What every question takes."""

    name: str | int
    timeout: float | str
    max_memory: int | str
    progress: Progress


class EngineOptions(RunOptions, total=False):
    """How it is solved."""

    engine: Literal["auto", "reference", "float"]
    precision: Number
    smt: str
    dump: File


class Options(EngineOptions, total=False):
    """What becomes of the answer."""

    certificate: File
    require: str | Sequence[str]
