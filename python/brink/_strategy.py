"""Playing a strategy that Brink wrote. docs/formats.md specifies its memory."""

from __future__ import annotations

import dataclasses
import functools
import itertools
import json
import os
import random
import tempfile
from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from ._errors import InputError
from ._game import Game
from ._numbers import parse, text
from ._options import File


def plain(value: Any) -> Any:
    """Return an array, a tensor or one of their scalars as Python's lists and numbers."""
    return value.tolist() if hasattr(value, "tolist") else value


def write(path: File, content: bytes) -> None:
    """Replace a file whole or not at all."""
    with tempfile.TemporaryDirectory(dir=Path(path).parent) as folder:
        Path(folder, "new").write_bytes(content)
        os.replace(Path(folder, "new"), path)


def _holding(pairs: list[Any], reading: int | Fraction) -> Any:
    return next(choice for start, choice in reversed(pairs) if _number(start) <= reading)


def _number(written: int | str) -> int | Fraction:
    return written if isinstance(written, int) else parse(written)


class _Memory(NamedTuple):
    mode: str = ""
    spent: int = 0
    clock: int | Fraction = 0


@dataclasses.dataclass(frozen=True, repr=False)
class Strategy:
    """A strategy that Brink found. Call it for an action, or ``start`` a run if it has memory.

    In a game from a table it takes the table's observations and gives its actions. In a game from a file it takes
    a state's name or a mapping of its variables, and gives an action's name.
    """

    game: Game
    _file: bytes

    def __repr__(self) -> str:
        return f"<brink.Strategy for {self.game.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Strategy, (self.game, self._file)

    def __call__(self, observation: Any, *, spent: int = 0) -> Any:
        """Return the action in a state, once disturbances have cost ``spent``."""
        if self._follows:
            raise InputError("this strategy has modes or a clock: run = strategy.start(), and then run.step(observation)")
        state = self._states(observation)[0]
        return self._action(self._choose(state, _Memory(spent=spent), random.choices))

    @functools.cached_property
    def has_memory(self) -> bool:
        """Whether the choice depends on more than the state."""
        return self._follows or any(isinstance(choice, list) for choice in self._plan["choices"].values())

    def start(self, seed: int | None = None) -> Run:
        """Begin a run. The seed is for a strategy that randomises."""
        return Run(self, seed)

    def save(self, path: File) -> None:
        """Write a strategy file for the command's ``-s``."""
        if Path(path).suffix.lower() == ".csv":
            raise InputError(f"save writes JSON; for a table, give output={str(path)!r} with the question")
        write(path, self._file)

    @functools.cached_property
    def _plan(self) -> dict[str, Any]:
        plan: dict[str, Any] = {"choices": {}, "modes": {}, "updates": [], **json.loads(self._file)}
        for update in plan["updates"]:
            if "entered" in update:
                update["entered"] = set(update["entered"])
        return plan

    @property
    def _follows(self) -> bool:
        return bool(self._plan["modes"]) or "clock" in self._plan

    @functools.cached_property
    def _by_variables(self) -> dict[frozenset[tuple[str, int]], list[str]]:
        found: dict[frozenset[tuple[str, int]], list[str]] = {}
        for name, state in self.game._states.items():
            found.setdefault(frozenset(state.get("vars", {}).items()), []).append(name)
        return found

    def _states(self, observation: Any) -> Sequence[str]:
        """Return the states that an observation may stand for, the usual one first."""
        states: Sequence[str] | None
        if self.game._names:
            seen = plain(observation)
            states = self.game._names.of(seen) if isinstance(seen, Hashable) and seen in self.game._names.states else None
        elif isinstance(observation, Mapping):
            states = self._by_variables.get(frozenset(observation.items()))
            if states and len(states) > 1:
                raise InputError(f"{observation!r} fits several states; give a name, such as {states[0]!r}")
        else:
            states = [str(observation)] if str(observation) in self.game._states else None
        if not states:
            raise InputError(f"{self.game.name} has no state {observation!r}")
        return states

    def _choose(self, state: str, memory: _Memory, draw: Callable[..., list[Any]]) -> str | None:
        """Return the name of the action, or None where Player 1 has none."""
        own = self._plan["modes"].get(memory.mode, {}).get("choices", {})
        choice = own.get(state, self._plan["choices"].get(state))
        if choice is None:
            actions = list(self.game._states[state].get("actions", ()))
            if not actions or self.game._states[state].get("player") == 2:
                return None
            choice = actions[0]  # where a strategy is silent, its claim holds for every action
        if isinstance(choice, dict) and isinstance(choice.get("clock"), list):
            choice = _holding(choice["clock"], memory.clock)
        if isinstance(choice, list):
            choice = _holding(choice, memory.spent) if isinstance(choice[0], list) else choice[min(memory.spent, len(choice) - 1)]
        if isinstance(choice, dict):
            choice = draw(list(choice), [float(_number(p)) for p in choice.values()])[0]
        return str(choice)

    @functools.cached_property
    def _actions(self) -> dict[str | None, Hashable]:
        return {name: action for action, name in self.game._names.actions.items()} if self.game._names else {}

    def _action(self, name: str | None) -> Any:
        return self._actions.get(name, name)

    def _earned(self, structure: str | int, state: str, move: str) -> int | Fraction:
        rewards = self.game._states[state].get("rewards", {})
        earned = rewards.get(structure) if isinstance(structure, str) else rewards.get(f"#{structure}")
        if not isinstance(earned, dict):
            return _number(earned or 0)
        return _number(earned.get("", 0)) + _number(earned.get(move, 0))

    def _after(self, memory: _Memory, state: str, move: str, cost: int, entered: str) -> _Memory:
        clock = self._plan.get("clock")
        ticks = self._earned(clock["reward"], state, move) if isinstance(clock, dict) else int(clock == "steps")
        moved = _Memory(memory.mode, memory.spent + cost, memory.clock + ticks)
        return self._updated(moved, ("any", "disturbed" if cost else "undisturbed"), entered, (state, move))

    def _updated(self, memory: _Memory, events: tuple[str, ...], entered: str, step: tuple[str, str] | None) -> _Memory:
        for update in self._plan["updates"]:
            if (
                update.get("from", memory.mode) == memory.mode
                and update.get("on", "any") in events
                and entered in update.get("entered", (entered,))
                and _number(update.get("clock_from", 0)) <= memory.clock
                and ("clock_before" not in update or memory.clock < _number(update["clock_before"]))
                and all(step and self._earned(e["reward"], *step) == _number(e["amount"]) for e in update.get("earned", ()))
            ):
                return memory._replace(mode=update["to"])
        return memory


class _Step(NamedTuple):
    observation: Any
    state: str
    action: str | None


class Run:
    """One run of a strategy, with its memory. Show it every state of the run, in order."""

    def __init__(self, strategy: Strategy, seed: int | None = None) -> None:
        self._strategy, self._dice = strategy, random.Random(seed)
        self._memory = _Memory(strategy._plan.get("initial", ""))
        self._last: _Step | None = None

    def step(self, observation: Any, reward: float | None = None, *, disturbance: Any = None) -> Any:
        """Return the action in the state that the run has come to, or None if Player 1 has none there.

        ``reward`` is that of the step before, which is needed where a label depends on it. ``disturbance`` is
        the one that overrode the last action: its name, the action that a tremble forced, or True for some one.
        """
        strategy, observation, disturbance = self._strategy, plain(observation), plain(disturbance)
        states, names = strategy._states(observation), strategy.game._names
        state = states[0]
        if self._last is None:
            self._memory = strategy._updated(self._memory, ("start",), state, None)
        elif strategy.has_memory:
            ways = self._ways(self._last, states, reward, disturbance)
            if any(memory != ways[0][1] for _, memory in ways):
                raise InputError(
                    f"the strategy must know how the run came from state {self._last.state} to {state}: "
                    "give the reward, and name the disturbance"
                )
            if not ways and names:
                ways = self._ways(self._last, names.sinks.get(observation, ()), reward, disturbance)
            if not ways:
                raise InputError(
                    f"the last move does not lead from state {self._last.state} to {state}; "
                    "start anew for each episode, and name each disturbance"
                )
            state, self._memory = ways[0]
        self._last = _Step(observation, state, strategy._choose(state, self._memory, self._dice.choices))
        return strategy._action(self._last.action)

    __call__ = step

    def _ways(self, last: _Step, states: Sequence[str], reward: float | None, disturbance: Any) -> list[tuple[str, _Memory]]:
        """Return those of the states that the last step may have entered, each with the memory after it."""
        source, names = self._strategy.game._states[last.state], self._strategy.game._names
        disturbed = disturbance is not None and disturbance is not False
        moves, played = source.get("actions", {"": last.state}), last.action
        if disturbed:
            moves = source.get("disturbances", {})
            played = None if disturbance is True else (names.actions if names else {}).get(disturbance, text(disturbance))
        ways = []
        for state, (move, outcomes) in itertools.product(states, moves.items()):
            earned = names.rewards.get((last.observation, move, state)) if names else None
            enters = state == outcomes if isinstance(outcomes, str) else state in outcomes
            if enters and played in (None, move) and (reward is None or earned is None or float(reward) in earned):
                cost = source.get("costs", {}).get(move, 1) if disturbed else 0
                ways.append((state, self._strategy._after(self._memory, last.state, move, cost, state)))
        return ways
