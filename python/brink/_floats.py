"""Reading floats as the fractions that they stand for."""

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._errors import InputError, warn
from ._numbers import text

_NOISE = 2.0**-51  # what a few operations, such as 1 - p, add to the error of a double
_SINGLE_NOISE = 1e-7
_GREATEST_MISS = 1e-5  # by which rounding may keep a row from summing to 1


def _nearby(x: float, margin: float, most: int) -> Fraction | None:
    """Return the first convergent of x within the margin, unless its denominator exceeds ``most``.

    It is never a zero that x is not, which would remove a transition.
    """
    rest, divisor = x.as_integer_ratio()
    above, below, last_above, last_below = 1, 0, 0, 1
    while True:  # the denominators grow, and the last convergent is x
        whole, remainder = divmod(rest, divisor)
        above, below, last_above, last_below = whole * above + last_above, whole * below + last_below, above, below
        if below > most:
            return None
        if abs(above / below - x) <= margin and (above or not x):
            return Fraction(above, below)
        rest, divisor = divisor, remainder


class Recovery:
    """Reads the numbers of one model or policy, and keeps examples for its one warning."""

    def __init__(self) -> None:
        self._example = ""
        self._adjusted = False

    def number(self, given: Any) -> Fraction:
        """Return an exact number as it is, and a float as a simple fraction or a short decimal within its error."""
        if not isinstance(given, float) and isinstance(given, numbers.Rational):
            return Fraction(int(given.numerator), int(given.denominator))
        try:
            if isinstance(given, (str, Decimal)):
                return Fraction(given)
            x = float(str(given) if type(given).__name__ == "float32" else given)  # its own shortest digits
            margin = _NOISE * max(1, abs(x))
            exact = _nearby(x, margin, 10**6)
        except (TypeError, ValueError, ArithmeticError):
            raise InputError(f"{given!r} is not a finite number") from None
        if exact is None:
            short = round(x, 12)
            exact = Fraction(*Decimal(repr(short if short and abs(short - x) <= margin else x)).as_integer_ratio())
        self._remember(x, exact)
        return exact

    def distribution(self, given: Sequence[Any]) -> list[Fraction]:
        """Return probabilities that sum to exactly 1. Only a row with a float may be changed to get there."""
        row = [self.number(p) for p in given]
        if any(p.numerator < 0 for p in row):
            raise InputError(f"the probability {float(min(row)):g} is negative")
        common = math.lcm(*[p.denominator for p in row])
        weights = [p.numerator * (common // p.denominator) for p in row]
        lacking = common - sum(weights)
        if not lacking:
            return row
        miss = abs(lacking / common)
        if miss > _GREATEST_MISS or all(isinstance(p, (numbers.Rational, str, Decimal)) for p in given):
            raise InputError(f"the probabilities sum to {float(sum(row)):.15g}, not 1")
        if miss > 1e-12:  # single precision, or digits that were cut off
            near = [_nearby(float(p), max(miss, _SINGLE_NOISE), 1000) for p in row]
            simple = [p for p in near if p is not None]
            if len(simple) == len(row) and sum(simple) == 1:
                for before, after in zip(row, simple, strict=True):
                    self._remember(float(before), after)
                return simple
        largest = weights.index(max(weights))
        row[largest], self._adjusted = Fraction(weights[largest] + lacking, common), True
        return row

    def _remember(self, x: float, exact: Fraction) -> None:
        if not self._example and Decimal(repr(x)).as_integer_ratio() != (exact.numerator, exact.denominator):
            self._example = f"{x!r} as {text(exact)}"

    def report(self, subject: str) -> None:
        """Warn, if some number was read as other than the decimal that Python shows for it."""
        changes = []
        if self._example:
            changes.append(f"exact fractions were recovered, such as {self._example}")
        if self._adjusted:
            changes.append("where probabilities just missed a sum of 1, the largest took up the difference")
        if changes:
            warn(f"{subject} has rounded numbers; " + "; ".join(changes))
