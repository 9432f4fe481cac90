"""A table of transitions, and the game that it stands for."""

import json
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from json.encoder import encode_basestring as quote
from typing import Any, NamedTuple

import numpy as np

from ._column import Array, Column, objects
from ._errors import InputError
from ._events import applied
from ._floats import Recovery
from ._game import Game, Names
from ._numbers import text
from ._rows import Rows
from ._sources import Labels, Rewards, Transition, Variables
from ._strategy import plain


class _Copy(NamedTuple):
    """A state that was split off from one of the table's, since a transition with labels or an end enters it."""

    origin: int
    labels: tuple[str, ...]
    is_sink: bool


@dataclass(kw_only=True)
class Table:
    """States and moves, and by their places an entry for each transition. Among the moves the actions come first."""

    name: str
    states: list[Any]
    actions: list[Any]
    disturbances: list[str]
    initial: Any
    source: Array
    move: Array
    target: Array
    probability: Column
    reward: Column
    terminated: Array
    state_reward: Column | None = None
    time_limit: int | None = None

    def __post_init__(self) -> None:
        possible = np.array([p != 0 for p in self.probability.values], bool)[self.probability.codes]
        if not possible.all():
            self.source, self.move, self.target = self.source[possible], self.move[possible], self.target[possible]
            self.probability, self.reward, self.terminated = (
                self.probability.at(possible),
                self.reward.at(possible),
                self.terminated[possible],
            )

    def game(self, labels: Labels, costs: Mapping[str, int], rewards: Rewards, variables: Variables | None) -> Game:
        """Return the game. Its first states are the table's own, and the copies follow."""
        moves = [str(move) for move in (*self.actions, *self.disturbances)]
        if len(set(moves)) < len(moves):
            raise InputError(f"the actions and disturbances need different names, and have {moves}")
        if unknown := [name for name in costs if name not in self.disturbances]:
            raise InputError(f"{unknown[0]!r} has a cost, but is no disturbance")
        if "reward" in rewards:
            raise InputError('the structure "reward" is the table\'s own; give yours another name')
        recovery, size = Recovery(), len(self.states)
        entered, copies = self._split({name: test for name, test in labels.items() if callable(test)})
        names = [str(state) for state in self.states]
        names += [f"{names[copy.origin]}[{','.join(copy.labels + ('end',) * copy.is_sink)}]" for copy in copies]
        quoted = objects(list(map(quote, names)))
        origins = np.append(np.arange(size), np.array([copy.origin for copy in copies], int))
        start = self._start(recovery)

        rows = Rows(self.states, moves, len(self.actions), self.source, self.move, entered, self.probability, recovery)
        earnings, averaged = self._earnings(rows, rewards, recovery)
        bodies = (rows.moves(quoted, costs) + earnings)[origins]
        bodies[size:][np.array([copy.is_sink for copy in copies], bool)] = ""
        parts = zip(
            quoted.tolist(),
            bodies.tolist(),
            self._labels(labels, origins, copies),
            self._variables(variables)[origins].tolist(),
            strict=True,
        )
        head = {
            "format": "brink-game/1",
            "initial": {names[state]: p for state, p in start.items()},
            "labels": list({**labels, "terminated": None}),
            "rewards": ["reward", *rewards],
            "averaged": averaged,
        }
        lines = ",\n".join([f"{name}:{{{body}{marks}{values}}}" for name, body, marks, values in parts])
        recovery.report(self.name)
        file = self.name.rpartition("/")[2].replace(":", "-")
        content = f'{json.dumps(head)[:-1]}, "states": {{\n{lines}}}}}\n'.encode()
        return Game(
            file,
            {file: content},
            {"episode": self.time_limit} if self.time_limit else {},
            self._names(names, moves, entered, copies, list(start)),
        )

    @cached_property
    def _places(self) -> dict[Hashable, int]:
        return {state: place for place, state in enumerate(self.states)}

    def _place(self, state: Any, what: str) -> int:
        if not isinstance(state, Hashable) or state not in self._places:
            raise InputError(f"{what} has {state!r}, which is no state")
        return self._places[state]

    def _applied(self, call: Callable[[Transition], Any], convert: Callable[[Any], Any]) -> Column:
        results = applied(
            call,
            {
                "state": Column(self.source, self.states),
                "action": Column(self.move, [*self.actions, *self.disturbances]),
                "next_state": Column(self.target, self.states),
                "reward": self.reward,
                "terminated": Column(self.terminated.view(np.int8), [False, True]),
            },
        )
        return Column.of(list(map(convert, results.values))).at(results.codes)

    def _split(self, events: dict[str, Callable[[Transition], object]]) -> tuple[Array, list[_Copy]]:
        """Return the game's state that each transition enters, and the copies among those."""
        holds = [np.array(truths, bool)[codes] for codes, truths in (self._applied(test, bool) for test in events.values())]
        marked = np.flatnonzero(np.logical_or.reduce([self.terminated, *holds]))
        kind, first = self.target[marked], marked
        for flags in (*holds, self.terminated):
            _, first, kind = np.unique(2 * kind + flags[marked], return_index=True, return_inverse=True)
        entered = self.target.copy()
        entered[marked] = len(self.states) + kind
        columns = [column[marked[first]].tolist() for column in (self.target, self.terminated, *holds)]
        return entered, [
            _Copy(origin, tuple(name for name, flag in zip(events, flags, strict=True) if flag), is_sink)
            for origin, is_sink, *flags in zip(*columns, strict=True)
        ]

    def _start(self, recovery: Recovery) -> dict[int, str]:
        given = plain(self.initial)
        if isinstance(given, list) or (isinstance(given, tuple) and given not in self._places):
            if len(given) != len(self.states):
                raise InputError(f"the initial distribution has {len(given)} entries, and the model {len(self.states)} states")
            shares = {place: p for place, p in enumerate(given) if p}
        else:
            shares = {self._place(state, "initial"): p for state, p in (given.items() if isinstance(given, Mapping) else [(given, 1)]) if p}
        try:
            return dict(zip(shares, map(text, recovery.distribution(list(shares.values()))), strict=True))
        except InputError as error:
            raise InputError(f"the initial distribution: {error}") from None

    def _earnings(self, rows: Rows, further: Rewards, recovery: Recovery) -> tuple[Array, list[str]]:
        """Return each state's member "rewards", and the structures that have means."""
        structures = {"reward": self.reward} | {name: self._applied(earn, plain) for name, earn in further.items()}
        members, averaged = np.full(len(self.states), "", object), []
        if self.state_reward:
            members += objects([f'"reward":"{text(recovery.number(x))}",' for x in self.state_reward.values])[self.state_reward.codes]
            if any(self.reward.values):
                raise InputError("with a reward by state, a disturbance earns that too; give the reward by state and action")
        for name, earned in structures.items():
            texts, is_mean = rows.rewards(name, earned)
            members += texts
            averaged += [name] * is_mean
        return objects([member and f'"rewards":{{{member[:-1]}}},' for member in members.tolist()]), averaged

    def _labels(self, labels: Labels, origins: Array, copies: list[_Copy]) -> list[str]:
        """Return each state's member "labels"."""
        members = np.full(len(self.states), "", object)
        for name, given in labels.items():
            if not callable(given):
                if isinstance(given, str) or not np.iterable(given):
                    raise InputError(f"the label {name!r} is neither a function of a transition nor a collection of states")
                listed = list(plain(given))
                if len(listed) == len(self.states) and all(isinstance(plain(item), bool) for item in listed):
                    listed = [state for state, holds in zip(self.states, listed, strict=True) if holds]
                members[list({self._place(state, f"the label {name!r}") for state in listed})] += quote(name) + ","
        found = members[origins].tolist()
        ending = () if "terminated" in labels else ("terminated",)
        for place, copy in enumerate(copies, len(self.states)):
            found[place] += "".join([quote(name) + "," for name in copy.labels + ending * copy.is_sink])
        return [member and f'"labels":[{member[:-1]}],' for member in found]

    def _variables(self, variables: Variables | None) -> Array:
        """Return each state's member "vars", which closes its object."""
        if variables is None:
            return objects([f'"vars":{{"s":{state if type(state) is int else place}}}' for place, state in enumerate(self.states)])
        return objects(['"vars":' + json.dumps({name: plain(of(state)) for name, of in variables.items()}) for state in self.states])

    def _names(self, names: list[str], moves: list[str], entered: Array, copies: list[_Copy], start: list[int]) -> Names:
        size = len(self.states)
        visited = np.zeros(len(names), bool)
        visited[entered] = visited[start] = True
        split: dict[int, list[int]] = {}
        sinks: dict[Hashable, list[str]] = {}
        for place, copy in enumerate(copies, size):
            if copy.is_sink:
                sinks.setdefault(self.states[copy.origin], []).append(names[place])
            else:
                split.setdefault(copy.origin, [copy.origin]).append(place)
        for places in split.values():
            places.sort(key=lambda place: (not visited[place], len(copies[place - size].labels) if place >= size else 0))
        copied = {self.states[origin]: [names[place] for place in places] for origin, places in split.items()}
        rewards: dict[tuple[Hashable, str, str], set[float]] = {}
        is_split = np.zeros(size, bool)
        is_split[[origin for origin, places in split.items() if visited[places[1]]]] = True
        for i in np.flatnonzero(is_split[self.target]).tolist():
            key = self.states[self.source[i]], moves[self.move[i]], names[entered[i]]
            rewards.setdefault(key, set()).add(float(self.reward.values[self.reward.codes[i]]))
        unvisited = {self.states[place] for place in np.flatnonzero(~visited[:size]).tolist() if place not in split}
        return Names(
            dict(zip(self.states, names, strict=False)), copied, sinks, dict(zip(self.actions, moves, strict=False)), unvisited, rewards
        )
