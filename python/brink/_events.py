"""Applying a user's function to every transition.

Most such functions read a field or two, such as the reward. On a large table they are therefore called once for each
combination of the fields that they turn out to read.
"""

from collections.abc import Callable
from itertools import repeat
from typing import Any, NoReturn

import numpy as np

from ._column import Array, Column, objects
from ._sources import Transition

_LARGE = 100_000  # transitions


def _watched(call: Callable[[Transition], Any], fields: dict[str, Column], places: Array) -> tuple[list[Any], set[str]]:
    """Return the results at some transitions, and the fields read. Any other use of a transition counts as reading all."""
    read: set[str] = set()

    class Watched:
        def __getattribute__(self, name: str) -> Any:
            if name not in fields:
                give_up()
            read.add(name)
            return fields[name].values[fields[name].codes[place]]

    def give_up(*_: object) -> NoReturn:
        read.update(fields)
        raise TypeError

    for method in ("__eq__", "__hash__", "__repr__", "__iter__", "__getitem__", "__len__"):
        setattr(Watched, method, give_up)
    results, watched = [], Watched()
    try:
        for place in places.tolist():  # which Watched reads
            results.append(call(watched))  # type: ignore[arg-type]
    except Exception:  # noqa: BLE001 - if the fault is the function's own, a real transition raises it again
        read.update(fields)
    return results, read


def applied(call: Callable[[Transition], Any], fields: dict[str, Column]) -> Column:
    """Return the results of a pure function, given a column for each field of Transition."""
    size = len(fields["state"].codes)
    groups, examples, known = np.zeros(size, np.int64), np.zeros(1, np.int64), set[str]()
    while size >= _LARGE and len(examples) < size // 8:  # each round knows more fields
        results, read = _watched(call, fields, examples)
        if read <= known:
            return Column(groups, results)
        if len(read) == len(fields):
            break
        for name in read - known:
            groups, examples = _renumbered(groups * len(fields[name].values) + fields[name].codes)
        known |= read
    rows = zip(*(objects(column.values)[column.codes].tolist() for column in fields.values()), strict=True)
    return Column(np.arange(size), list(map(call, map(tuple.__new__, repeat(Transition), rows))))


def _renumbered(keys: Array) -> tuple[Array, Array]:
    """Number the distinct keys from 0, and return those numbers with a place of each."""
    if keys.max() < len(keys):
        numbers = (np.cumsum(np.bincount(keys) > 0) - 1)[keys]
    else:
        numbers = np.unique(keys, return_inverse=True)[1]
    places = np.empty(numbers.max() + 1, np.int64)
    places[numbers] = np.arange(len(keys))
    return numbers, places
