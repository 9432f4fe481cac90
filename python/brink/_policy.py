"""Writing a user's policy as a strategy file."""

import json
import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ._errors import InputError
from ._floats import Recovery
from ._game import Game, Names, read
from ._numbers import text
from ._options import File
from ._strategy import Run, Strategy, plain

Policy = Strategy | File | Mapping[Any, Any] | Iterable[Any] | Callable[[Any], Any]


class PolicyFile(NamedTuple):
    """A policy as the command reads it."""

    name: str
    content: bytes


def is_written(policy: object) -> bool:
    """Report whether a policy is a file already, so that no game is needed to write it."""
    return isinstance(policy, (PolicyFile, Strategy, str, os.PathLike)) or (
        isinstance(policy, Mapping) and str(policy.get("format")).startswith("brink-strategy/")
    )


def policy_file(game: Game, policy: Any) -> PolicyFile:
    """Return the file for any kind of policy."""
    if isinstance(policy, PolicyFile):
        return policy
    if isinstance(policy, Strategy):
        return PolicyFile("strategy", policy._file)
    if isinstance(policy, (str, os.PathLike)):
        return PolicyFile(Path(policy).name, read(policy))
    if isinstance(policy, Run):
        raise InputError("give the strategy itself, and not one of its runs")
    if not is_written(policy):
        if hasattr(policy, "to_dict") and getattr(policy, "ndim", 0) == 1:
            policy = policy.to_dict()  # a pandas Series goes by its index
        recovery = Recovery()
        choices = _table_choices(game._names, policy, recovery) if game._names else _file_choices(game, policy, recovery)
        recovery.report("the policy")
        policy = {"format": "brink-strategy/1", "choices": choices}
    return PolicyFile("policy", json.dumps(policy, default=text).encode())


def _table_choices(names: Names, policy: Any, recovery: Recovery) -> dict[str, Any]:
    if isinstance(policy, Mapping):
        if unknown := [key for key in policy if key not in names.states]:
            raise InputError(f"the policy has a choice for {unknown[0]!r}, which is no state")
        given = {state: policy[state] for state in names.states if state in policy or hasattr(policy, "__missing__")}
    elif callable(policy):
        given = {state: policy(state) for state in names.states if state not in names.unvisited}
    elif isinstance(rows := plain(policy), Sequence):
        if len(rows) != len(names.states):
            raise InputError(f"the policy has {len(rows)} rows, and the model {len(names.states)} states")
        given = dict(zip(names.states, rows, strict=True))
    else:
        raise InputError(f"a policy is a sequence, a matrix, a mapping or a callable, and not a {type(policy).__name__}")
    choices = {}
    for state, choice in given.items():
        if choice is not None and state not in names.unvisited:
            choices.update(dict.fromkeys(names.of(state), _choice(state, choice, names.actions, recovery)))
    return choices


def _file_choices(game: Game, policy: Any, recovery: Recovery) -> dict[str, Any]:
    if callable(policy):
        policy = {
            name: policy(dict(state["vars"]) if "vars" in state else name)
            for name, state in game._states.items()
            if len(state.get("actions", ())) > 1 and state.get("player") != 2
        }
    if not isinstance(policy, Mapping):
        raise InputError("for a game from a file, a policy is a mapping from states' names, a callable or a file")
    return {str(state): _choice(state, choice, None, recovery) for state, choice in policy.items() if choice is not None}


def _choice(state: object, choice: Any, actions: dict[Hashable, str] | None, recovery: Recovery) -> str | dict[str, str]:
    """Return an action's name, or the probabilities by name. Without ``actions``, Brink checks the names."""

    def name(action: Any) -> str:
        if actions is None and isinstance(action, (str, int)):
            return str(action)
        if actions is None or not isinstance(action, Hashable) or action not in actions:
            raise InputError(f"{action!r} is no action")
        return actions[action]

    try:
        choice = plain(choice)
        if actions and (isinstance(choice, list) or (isinstance(choice, tuple) and choice not in list(actions))):
            if len(choice) != len(actions):
                raise InputError(f"expected an action or {len(actions)} probabilities, and got {len(choice)} values")
            choice = dict(zip(actions, choice, strict=True))
        if not isinstance(choice, Mapping):
            return name(choice)
        shares = recovery.distribution(list(choice.values()))
        return {name(action): text(p) for action, p in zip(choice, shares, strict=True) if p}
    except InputError as error:
        raise InputError(f"the policy in state {state}: {error}") from None
