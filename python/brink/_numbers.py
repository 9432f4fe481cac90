"""Exact numbers and their text. Digits pass through Decimal, since int and str refuse more than 4,300."""

import enum
import functools
import math
import numbers
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

_LONG = 1 << 256


@functools.total_ordering
class Infinite(enum.Enum):
    """What lies above every number in a breaking point: OMEGA, and then UNBREAKABLE."""

    OMEGA = "omega"
    UNBREAKABLE = "unbreakable"

    def __lt__(self, other: object) -> bool:
        if not isinstance(other, (Infinite, numbers.Real)):
            return NotImplemented
        return self is Infinite.OMEGA and other is Infinite.UNBREAKABLE

    def __float__(self) -> float:
        return math.inf

    def __str__(self) -> str:
        return self.value

    def __repr__(self) -> str:
        return self.name


OMEGA, UNBREAKABLE = Infinite.OMEGA, Infinite.UNBREAKABLE
Amount = Fraction | Infinite


class LongFraction(Fraction):
    """A Fraction that prints and pickles at any length: ``str`` has all its digits, and ``repr`` a decimal."""

    __slots__ = ()

    def __str__(self) -> str:
        return text(self)

    def __repr__(self) -> str:
        return f"<Fraction of about {brief(self)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return parse, (text(self),)


def parse(written: str) -> Fraction:
    """Read a fraction or a decimal."""
    above, _, below = written.partition("/")
    numerator, denominator = Decimal(above).as_integer_ratio()
    denominator *= int(Decimal(below or 1))
    return (LongFraction if max(abs(numerator), denominator) >= _LONG else Fraction)(numerator, denominator)


def parse_amount(written: str) -> Amount:
    """Read one half of a breaking point."""
    return Infinite(written) if written in ("omega", "unbreakable") else parse(written)


def parse_value(written: str) -> Fraction | float:
    """Read a probability or a reward. Only infinity is a float."""
    return math.inf if written == "infinity" else parse(written)


def text(value: object) -> str:
    """Write a value as the command reads it."""
    if type(value).__name__ in ("bool", "bool_"):  # NumPy's too
        return str(value).lower()
    if isinstance(value, (int, Fraction)):
        whole = str(Decimal(int(value.numerator)))
        return whole if value.denominator == 1 else f"{whole}/{Decimal(int(value.denominator))}"
    return "infinity" if isinstance(value, float) and value == math.inf else str(value)


def brief(value: Amount | float) -> str:
    """Write a value for people: a short fraction as it is, and a long one as a decimal."""
    if isinstance(value, Fraction) and value.denominator > 10**6:
        return f"{Context(prec=9).divide(value.numerator, value.denominator)}…"
    return text(value)
