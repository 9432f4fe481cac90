"""Long vectors of few distinct numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count
from operator import itemgetter
from struct import Struct
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def objects(items: Sequence[Any]) -> Array:
    """Return a vector of the items, even if they are tuples. On texts, its + joins them one by one."""
    return np.fromiter(items, object, len(items))


def looked_up(places: Mapping[Any, int], keys: Sequence[Any]) -> Array:
    """Return the place of each key. These two calls have the least overhead for each item that Python offers."""
    found = itemgetter(*keys)(places) if len(keys) > 1 else [places[key] for key in keys]
    return np.frombuffer(Struct(f"{len(keys)}q").pack(*found), np.int64)


class Column(NamedTuple):
    """Values, as places in a list of the distinct ones. These keep their types, so a Fraction stays exact."""

    codes: Array
    values: list[Any]

    @staticmethod
    def of(given: Sequence[Any] | Array) -> Column:
        """Return the column of some values."""
        if isinstance(given, np.ndarray) and given.dtype != object:
            distinct, codes = np.unique(given, return_inverse=True)
            return Column(codes, list(distinct) if given.dtype == np.float32 else distinct.tolist())
        places: dict[Any, int] = defaultdict(count().__next__)
        return Column(looked_up(places, given.tolist() if isinstance(given, np.ndarray) else given), list(places))

    @staticmethod
    def joined(parts: Sequence[Column]) -> Column:
        """Return the columns one after the other."""
        whole = Column.of([value for part in parts for value in part.values])
        starts = np.cumsum([0] + [len(part.values) for part in parts])
        return Column(np.concatenate([whole.codes[start + part.codes] for part, start in zip(parts, starts, strict=False)]), whole.values)

    def at(self, places: Array) -> Column:
        """Return a part of the column, or the column in another order."""
        return Column(self.codes[places], self.values)
