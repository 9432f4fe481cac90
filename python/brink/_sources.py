"""Games from tables of transitions: Gymnasium's, and the matrices of MDP toolboxes.

NumPy is imported on first use, so that the command starts without it.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from ._game import Game


class Transition(NamedTuple):
    """One outcome of a move. For a disturbance, ``action`` is its name."""

    state: Any
    action: Any
    next_state: Any
    reward: float
    terminated: bool


Labels = Mapping[str, Callable[[Transition], object] | Iterable[Any]]
Rewards = Mapping[str, Callable[[Transition], Any]]
Variables = Mapping[str, Callable[[Any], int]]


def from_gymnasium(
    env: Any,
    labels: Labels | None = None,
    *,
    disturbances: Mapping[str, Any] | None = None,
    costs: Mapping[str, int] | None = None,
    initial: Any = None,
    rewards: Rewards | None = None,
    variables: Variables | None = None,
) -> Game:
    """Return the game of an environment that has the table ``P[state][action]``.

    labels: for each name, a test of a Transition, which labels the state that it enters; or a collection of states.
    disturbances: for each name, a mapping, a sequence or a function from a state to outcomes as the table has them.
    costs: of the disturbances; by default 1.
    initial: a state or a distribution, in place of the environment's.
    rewards: structures beside ``"reward"``, each a function of a Transition.
    variables: functions of a state, for properties and maps; by default ``s`` is the state's number.
    """
    from ._gymnasium import read_environment

    return read_environment(env, disturbances or {}, initial).game(labels or {}, costs or {}, rewards or {}, variables)


def from_arrays(
    transitions: Any,
    reward: Any = None,
    *,
    labels: Labels | None = None,
    disturbances: Mapping[str, Any] | None = None,
    costs: Mapping[str, int] | None = None,
    disturbance_rewards: Mapping[str, Any] | None = None,
    initial: Any = 0,
    rewards: Rewards | None = None,
    variables: Variables | None = None,
) -> Game:
    """Return the game with the probabilities ``transitions[action][state, next_state]``, dense or sparse.

    reward: by ``[state]``, by ``[state, action]``, or in the shape of the transitions.
    disturbances: for each name, a matrix. Here and for an action, a row of zeros means that the state lacks the move.
    disturbance_rewards: for each name, a number, a vector by state, or a matrix.
    The other arguments are those of ``from_gymnasium``.
    """
    from ._arrays import read_arrays

    table = read_arrays(transitions, reward, disturbances or {}, disturbance_rewards or {}, initial)
    return table.game(labels or {}, costs or {}, rewards or {}, variables)
