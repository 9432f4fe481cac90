"""Results, read from the command's JSON."""

from __future__ import annotations

import functools
import html
import numbers
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ._numbers import OMEGA, UNBREAKABLE, Amount, Infinite, brief, parse, parse_amount, parse_value, text
from ._options import File
from ._strategy import Strategy, write

Data = dict[str, Any]


@functools.total_ordering
@dataclass(frozen=True, eq=False)
class BreakingPoint:
    """A transient and a frequency, ordered by resilience.

    It also compares with a number n, OMEGA and UNBREAKABLE, which stand for (n, 0), (OMEGA, 0) and unbreakable.
    Under ``precision``, ``lower`` and ``upper`` enclose the transient or, if that is OMEGA, the frequency; the
    number itself is then a decimal between them.
    """

    transient: Amount
    frequency: Amount = Fraction(0)
    attained: bool | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None

    def _pair(self) -> tuple[Any, Any]:
        return self.transient, self.frequency if self.transient is OMEGA else 0

    def __eq__(self, other: object) -> bool:
        pair = _pair_of(other)
        return NotImplemented if pair is None else self._pair() == pair

    def __lt__(self, other: BreakingPoint | Amount | float) -> bool:
        pair = _pair_of(other)
        return NotImplemented if pair is None else self._pair() < pair

    def __hash__(self) -> int:
        return hash(self._pair() if self._pair()[1] else self.transient)

    def __float__(self) -> float:
        return float(self.transient)

    def __str__(self) -> str:
        if self.transient is UNBREAKABLE:
            return "unbreakable"
        number = brief(self.frequency if self.transient is OMEGA else self.transient)
        if self.lower is not None and self.upper is not None and self.lower != self.upper:
            number = f"between {float(self.lower):.12g} and {float(self.upper):.12g}"
        return f"omega, frequency {number}" if self.transient is OMEGA else number

    def __repr__(self) -> str:
        return f"<BreakingPoint {self}>"


def _pair_of(value: object) -> tuple[Any, Any] | None:
    if isinstance(value, BreakingPoint):
        return value._pair()
    return (value, 0) if isinstance(value, (Infinite, numbers.Real)) else None


Level = BreakingPoint | Amount | float | str


def level_texts(level: Level) -> list[str]:
    """Write a wanted breaking point: its transient and, if that is positive, its frequency."""
    if not isinstance(level, BreakingPoint):
        return text(level).split(",")
    transient, frequency = level._pair()
    if level.lower is not None:  # the decimal may lie above the true number
        transient, frequency = (OMEGA, level.lower) if transient is OMEGA else (level.lower, 0)
    return [text(transient), text(frequency)] if frequency else [text(transient)]


@dataclass(frozen=True, kw_only=True)
class _Result:
    data: Data = field(compare=False, repr=False)  # all that the command printed

    @property
    def approximate(self) -> bool:
        """Whether the float engine answered, so that the numbers are not proved."""
        return bool(self.data.get("approximate"))


@dataclass(frozen=True, kw_only=True)
class Answer(_Result):
    """Breaking points. A measure that was not asked for is None."""

    worst: BreakingPoint | None
    expected: BreakingPoint | None


@dataclass(frozen=True)
class Undisturbed:
    """The price of resilience, in floats: a strategy's undisturbed value and steps, beside those of the best one."""

    value: float
    steps: float
    best_value: float
    best_steps: float


@dataclass(frozen=True, kw_only=True)
class Synthesis(Answer):
    """The greatest breaking points and, if one measure was asked for, a strategy that has it."""

    strategy: Strategy | None = None
    undisturbed: Undisturbed | None = None


@dataclass(frozen=True)
class Change:
    """A state whose choice a repair changed, in the command's words."""

    state: str
    before: str
    after: str


@dataclass(frozen=True, kw_only=True)
class Repair(Synthesis):
    """A repaired strategy with its breaking point. The changes come the most important first."""

    before: Answer
    changed: int
    changes: tuple[Change, ...] = field(repr=False)
    cut_short: bool


@dataclass(frozen=True, kw_only=True, order=True)
class Value(_Result):
    """A probability or a reward, which is a float only if it is infinite. ``precision`` adds bounds around it."""

    value: Fraction | float
    lower: Fraction | None = field(default=None, compare=False)
    upper: Fraction | None = field(default=None, compare=False)
    strategy: Strategy | None = field(default=None, compare=False)


@dataclass(frozen=True, kw_only=True)
class Claim(Answer):
    """What an accepted certificate proves: breaking points, or a value."""

    statement: str
    value: Fraction | float | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None


@dataclass(frozen=True, kw_only=True)
class Report(Answer):
    """An explanation, which a notebook shows inline. ``page`` is HTML, unless ``output`` asked for another form."""

    page: str = field(repr=False)

    def save(self, path: File) -> None:
        """Write the page."""
        write(path, self.page.encode())

    def _repr_html_(self) -> str | None:
        if not self.page.startswith("<"):
            return None
        style = "width:100%;height:48em;border:0;resize:vertical"  # a frame keeps the page's style out of the notebook
        return f'<iframe sandbox title="Brink report" style="{style}" srcdoc="{html.escape(self.page)}"></iframe>'


def _bounds(data: Data) -> Data:
    return {key: parse(data[key]) for key in ("lower", "upper") if key in data}


def _point(data: Data | None) -> BreakingPoint | None:
    if data is None:
        return None
    return BreakingPoint(parse_amount(data["transient"]), parse_amount(data["frequency"]), data.get("attained"), **_bounds(data))


def answer_fields(data: Data) -> Data:
    """Return the fields of an Answer."""
    return {"data": data, "worst": _point(data.get("worst")), "expected": _point(data.get("expected"))}


def synthesis_fields(data: Data) -> Data:
    """Return the fields of a Synthesis, but for the strategy."""
    price = data.get("undisturbed")
    undisturbed = Undisturbed(*(float(price[key]) for key in ("value", "steps", "best_value", "best_steps"))) if price else None
    return {**answer_fields(data), "undisturbed": undisturbed}


def value_fields(data: Data) -> Data:
    """Return the fields of a Value, but for the strategy."""
    return {"data": data, "value": parse_value(data["value"]) if "value" in data else None, **_bounds(data)}
