"""Exceptions and warnings."""

import inspect
import warnings
from typing import Any


class BrinkError(Exception):
    """The base of Brink's errors. ``data`` is the JSON that the command printed before it failed, if any."""

    def __init__(self, message: str, data: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.data = data or {}


class InputError(BrinkError, ValueError):
    """Bad input or usage."""


class Refuted(BrinkError):
    """A certificate was rejected, or a requirement fails."""


class Stopped(BrinkError):
    """A limit was reached. ``data`` has the bounds that were proved, as ``at_least`` and ``at_most``."""


class BrinkWarning(UserWarning):
    """A notice: something was assumed, or is probably not what was meant."""


def failure(status: int, message: str, data: dict[str, Any] | None = None) -> BrinkError:
    """Return the error for an exit status of the command."""
    kind = {1: Refuted, 2: InputError, 3: Stopped}.get(status, BrinkError)
    return kind(message or f"brink ended with status {status}", data)


def warn(message: str) -> None:
    """Warn in the name of the nearest caller outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, BrinkWarning, stacklevel=level)
