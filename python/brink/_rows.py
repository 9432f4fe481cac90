"""Writing the moves of a table as parts of a game file. A row is the transitions of one move in one state.

Work for each transition is NumPy's. Python sees only each distinct number, and each distinct pattern of a row.
"""

from collections.abc import Mapping
from fractions import Fraction
from json.encoder import encode_basestring as quote
from typing import Any

import numpy as np

from ._column import Array, Column, objects
from ._errors import InputError
from ._floats import Recovery
from ._numbers import text


def _changes(*keys: Array) -> Array:
    """Mark the first of each run of equal keys."""
    first = np.ones(len(keys[0]), bool)
    first[1:] = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
    return first


def _pieces(columns: list[Array], starts: Array, ends: Array) -> Column:
    """Return the content of each range of the columns, as the bytes of 32-bit numbers."""
    cells, lengths = np.stack(columns, axis=1, dtype=np.int32, casting="unsafe"), ends - starts
    pieces = np.empty(len(starts), object)
    for length in np.flatnonzero(np.bincount(lengths)).tolist():
        alike = np.flatnonzero(lengths == length)
        block = cells.take(starts[alike, None] + np.arange(length), axis=0).reshape(len(alike), -1)
        pieces[alike] = block.view(f"V{block[0].nbytes}").ravel()
    return Column.of(pieces.tolist())


def _runs(*keys: Array) -> tuple[Array, Array]:
    """Return the starts and the ends of the runs of equal keys."""
    starts = np.flatnonzero(_changes(*keys))
    return starts, np.append(starts, len(keys[0]))[1:]


class Rows:
    """The transitions in order of state, move and state entered. Its methods return members of JSON objects, by state."""

    def __init__(
        self,
        states: list[Any],
        moves: list[str],
        actions: int,
        source: Array,
        move: Array,
        entered: Array,
        probability: Column,
        recovery: Recovery,
    ) -> None:
        self._states, self._moves, self._recovery = states, moves, recovery
        self._order = np.argsort((source * len(moves) + move) * (entered.max(initial=0) + 1) + entered, kind="stable")
        source, move, entered = source[self._order], move[self._order], entered[self._order]
        self._starts, self._ends = _runs(source, move)
        self._state, self._move = source[self._starts], move[self._starts]
        self._disturbs = self._move >= actions
        fresh = _changes(source, move, entered)  # the others repeat a successor
        self._entered = entered[fresh]
        self._patterns = _pieces([move, probability.codes[self._order], fresh], self._starts, self._ends)
        read = [self._read(i, pattern, probability.values) for i, pattern in enumerate(self._patterns.values)]
        self._templates, self._shares = [template for template, _ in read], [shares for _, shares in read]

    def _read(self, place: int, pattern: bytes, probabilities: list[Any]) -> tuple[str, list[Fraction]]:
        """Return the text of a row, with %s for each successor, and the probability of each transition."""
        cells = memoryview(pattern).cast("i")
        try:
            shares = self._recovery.distribution([probabilities[code] for code in cells[1::3]])
        except InputError as error:
            state = self._states[self._state[np.argmax(self._patterns.codes == place)]]
            raise InputError(f"move {self._moves[cells[0]]} in state {state}: {error}") from None
        merged: list[Fraction] = []
        for share, fresh in zip(shares, cells[2::3], strict=True):
            merged.append(share if fresh else merged.pop() + share)
        outcomes = "%s" if len(merged) == 1 else "{" + ",".join([f'%s:"{text(share)}"' for share in merged]) + "}"
        return quote(self._moves[cells[0]]).replace("%", "%%") + ":" + outcomes, shares

    def _gathered(self, key: str, rows: Array, members: Column) -> Array:
        """Return `"key":{…},` with the members of some rows, and nothing for a state that has none of them."""
        owners = self._state[rows]
        starts, ends = _runs(owners)
        lists, head = _pieces([members.codes[rows]], starts, ends), quote(key) + ":{"
        joined = [head + ",".join(map(members.values.__getitem__, memoryview(codes).cast("i"))) + "}," for codes in lists.values]
        texts = np.full(len(self._states), "", object)
        texts[owners[starts]] = objects(joined)[lists.codes]
        return texts

    def moves(self, names: Array, costs: Mapping[str, int]) -> Array:
        """Return the actions, the disturbances and their costs, given the quoted names of the states."""
        rows = Column(self._patterns.codes, self._templates)
        templates = self._gathered("actions", ~self._disturbs, rows) + self._gathered("disturbances", self._disturbs, rows)
        texts = objects(("\n".join(templates.tolist()) % tuple(names[self._entered].tolist())).split("\n"))
        prices = Column(self._move, [f'{quote(move)}:"{text(costs.get(move, 1))}"' for move in self._moves])
        texts += self._gathered("costs", np.array([move in costs for move in self._moves], bool)[self._move], prices)
        return texts

    def rewards(self, name: str, earned: Column) -> tuple[Array, bool]:
        """Return what the moves earn under a structure, and whether some of that is a mean over outcomes."""
        codes, exact = earned.codes[self._order], [self._recovery.number(x) for x in earned.values]
        of_row = codes[self._starts]
        mixed = np.flatnonzero(np.minimum.reduceat(codes, self._starts) != np.maximum.reduceat(codes, self._starts))
        averaged = False
        if len(mixed):
            kinds = _pieces([np.repeat(self._patterns.codes, self._ends - self._starts), codes], self._starts[mixed], self._ends[mixed])
            of_row[mixed] = len(exact) + kinds.codes
            for kind in kinds.values:
                cells = memoryview(kind).cast("i")
                amounts = [exact[code] for code in cells[1::2]]
                exact.append(sum((p * x for p, x in zip(self._shares[cells[0]], amounts, strict=True)), Fraction(0)))
                averaged = averaged or len(set(amounts)) > 1
        earns = np.array([bool(x) for x in exact], bool)[of_row]
        pairs = Column.of(of_row[earns] * len(self._moves) + self._move[earns])
        of_row[earns] = pairs.codes
        members = [f'{quote(self._moves[pair % len(self._moves)])}:"{text(exact[pair // len(self._moves)])}"' for pair in pairs.values]
        return self._gathered(name, earns, Column(of_row, members)), averaged
