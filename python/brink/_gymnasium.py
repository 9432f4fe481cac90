"""Reading the transition table of a Gymnasium environment. Gymnasium itself is not imported."""

import numbers
import operator
from collections import deque
from collections.abc import Iterable, Mapping
from struct import Struct
from typing import Any

import numpy as np

from ._column import Column, looked_up
from ._errors import InputError, warn
from ._strategy import plain
from ._table import Table

_TRANSFORMERS = {"ObservationWrapper": "observations", "ActionWrapper": "actions", "RewardWrapper": "rewards"}


def _keyed(table: Any) -> Mapping[Any, Any]:
    return table if isinstance(table, (dict, Mapping)) else dict(enumerate(table))


def _flattened(parts: Iterable[Iterable[Any]]) -> list[Any]:
    whole: list[Any] = []
    deque(map(whole.extend, parts), maxlen=0)  # twice as fast as itertools.chain on short parts
    return whole


def _ordered(keys: Any) -> list[Any]:
    found = list(keys)
    return sorted(map(int, found)) if all(issubclass(kind, numbers.Integral) for kind in set(map(type, found))) else found


def _time_limit(env: Any) -> int | None:
    """Return the least time limit of the wrappers, and warn of those that the table does not show."""
    limits = []
    while env is not getattr(env, "unwrapped", env):
        kinds = [kind.__name__ for kind in type(env).__mro__]
        if "TimeLimit" in kinds:
            limits.append(env._max_episode_steps)
        for changed in filter(None, map(_TRANSFORMERS.get, kinds)):
            warn(f"the wrapper {kinds[0]} changes the {changed}; the game has those of the unwrapped environment")
        env = env.env
    return min(limits, default=None)


def read_environment(env: Any, disturbances: Mapping[str, Any], initial: Any) -> Table:
    """Return the table of an environment, with the disturbances as further moves."""
    core = getattr(env, "unwrapped", env)
    name = getattr(getattr(env, "spec", None), "id", None) or type(core).__name__
    if hasattr(core, "num_envs"):
        raise InputError(f"this is a vector of {name} environments; give a single one")
    if getattr(core, "P", None) is None:
        raise InputError(
            f"{name} has no transition table: Brink needs every probability, as P[state][action] = "
            "[(probability, next_state, reward, terminated), ...], and cannot learn them from steps"
        )
    if getattr(core, "fickle_passenger", False):
        raise InputError(f"the transition table of {name} leaves out the fickle passenger, so it is not that environment's model")
    if initial is None and (initial := getattr(core, "initial_state_distrib", getattr(core, "isd", None))) is None:
        raise InputError(f"{name} has no initial_state_distrib; give a state or a distribution as initial=")
    try:
        by_state = _keyed(core.P)
        states = _ordered(by_state)
        choices = [choice if type(choice) is dict else _keyed(choice) for choice in map(by_state.__getitem__, states)]
        keys = _flattened(choices)
        actions = _ordered(dict.fromkeys(keys))
        rows = _flattened(map(operator.methodcaller("values"), choices))
    except TypeError as error:
        raise InputError(f"P of {name} is no table P[state][action]: {error}") from error
    place = {state: i for i, state in enumerate(states)}
    owners = [np.repeat(np.arange(len(states)), list(map(len, choices)))]
    moves = [looked_up({action: i for i, action in enumerate(actions)}, keys)]
    for move, (disturbance, given) in enumerate(disturbances.items(), len(actions)):
        outcomes = {state: given(state) for state in states} if callable(given) else _keyed(given)
        if unknown := [state for state in outcomes if state not in place]:
            raise InputError(f"the disturbance {disturbance!r} starts in {unknown[0]!r}, which is no state")
        rows += [row or () for row in outcomes.values()]
        owners.append(np.array([place[state] for state in outcomes], np.int64))
        moves.append(np.full(len(outcomes), move))
    try:
        lengths = np.fromiter(map(len, rows), np.int64, len(rows))
        cells = _flattened(_flattened(rows))
        if len(cells) != 4 * lengths.sum():
            raise TypeError("some have another length")
        targets = looked_up(place, cells[1::4])
        probability, reward = Column.of(cells[0::4]), Column.of(cells[2::4])
    except TypeError as error:
        raise InputError(f"a move of {name} is a list of outcomes (probability, next_state, reward, terminated): {error}") from error
    except KeyError as error:
        raise InputError(f"a move of {name} leads to {plain(error.args[0])!r}, which is no state") from None
    return Table(
        name=name,
        states=states,
        actions=actions,
        disturbances=list(disturbances),
        initial=initial,
        time_limit=_time_limit(env),
        source=np.repeat(np.concatenate(owners), lengths),
        move=np.repeat(np.concatenate(moves), lengths),
        target=targets,
        probability=probability,
        reward=reward,
        terminated=np.frombuffer(Struct(f"{len(targets)}?").pack(*cells[3::4]), bool),
    )
