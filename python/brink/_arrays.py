"""Reading NumPy's and SciPy's matrices. SciPy itself is not imported."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._column import Array, Column
from ._errors import InputError
from ._table import Table


def _is_sparse(matrix: Any) -> bool:
    return hasattr(matrix, "tocoo")


def _matrix(given: Any) -> Any:
    try:
        return given if _is_sparse(given) else np.asarray(given)
    except ValueError as error:
        raise InputError(f"not a matrix: {error}") from error


def _stack(given: Any) -> list[Any] | None:
    """Return a matrix for each action, or None if this is no such stack."""
    if _is_sparse(given) or not np.iterable(given) or _matrix(next(iter(given), ())).ndim != 2:
        return None
    matrices = list(map(_matrix, given))
    if not _is_sparse(matrices[0]) and len(matrices) == matrices[0].shape[1] != matrices[0].shape[0]:
        return list(_matrix(matrices).swapaxes(0, 1))  # [state, action, next_state] is the only reading that fits
    return matrices


def _entries(matrix: Any) -> tuple[Array, Array, Array]:
    if _is_sparse(matrix):
        entries = matrix.tocoo()
        return entries.row, entries.col, entries.data
    rows, columns = np.nonzero(matrix)
    return rows, columns, matrix[rows, columns]


def _earned(given: Any, size: int, rows: Array, columns: Array, what: str) -> Array:
    """Return the rewards of a move's transitions, from a number, a vector or a matrix."""
    matrix = _matrix(given)
    if matrix.shape not in ((), (size,), (size, size)):
        raise InputError(f"the reward of {what} has the shape {matrix.shape}, and there are {size} states")
    if matrix.ndim < 2 or not len(rows):
        return np.asarray(np.broadcast_to(matrix if matrix.ndim < 2 else 0, size)[rows])
    return np.asarray((matrix.tocsr() if _is_sparse(matrix) else matrix)[rows, columns]).ravel()


def read_arrays(
    transitions: Any, reward: Any, disturbances: Mapping[str, Any], disturbance_rewards: Mapping[str, Any], initial: Any
) -> Table:
    """Return the table of the matrices."""
    matrices = _stack(transitions)
    if not matrices:
        raise InputError("the transitions are a matrix for each action: transitions[action][state, next_state]")
    size, actions = matrices[0].shape[0], list(range(len(matrices)))
    if unknown := [name for name in disturbance_rewards if name not in disturbances]:
        raise InputError(f"{unknown[0]!r} has a reward, but is no disturbance")
    earnings, of_states = _stack(reward), None
    if earnings is None:
        flat = np.zeros((size, len(actions)), int) if reward is None else _matrix(reward.toarray() if _is_sparse(reward) else reward)
        if flat.shape not in ((size,), (size, len(actions))):
            raise InputError(f"the reward has the shape {flat.shape}, and not {(size,)}, {(size, len(actions))} or that of the transitions")
        earnings, of_states = ([0] * len(actions), Column.of(flat)) if flat.ndim == 1 else (list(flat.T), None)
    elif len(earnings) != len(actions):
        raise InputError(f"there are {len(actions)} actions, and rewards for {len(earnings)}")
    matrices += map(_matrix, disturbances.values())
    earnings += [disturbance_rewards.get(name, 0) for name in disturbances]
    moves = [f"action {action}" for action in actions] + [f"the disturbance {name!r}" for name in disturbances]
    parts = []
    for move, (what, matrix, earned) in enumerate(zip(moves, matrices, earnings, strict=True)):
        if matrix.shape != (size, size):
            raise InputError(f"the matrix of {what} has the shape {matrix.shape}, and not {(size, size)}")
        rows, columns, values = _entries(matrix)
        parts.append((rows, np.full(len(rows), move), columns, Column.of(values), Column.of(_earned(earned, size, rows, columns, what))))
    source, move_of, target, probabilities, rewards = zip(*parts, strict=True)
    return Table(
        name="arrays",
        states=list(range(size)),
        actions=actions,
        disturbances=list(disturbances),
        initial=initial,
        source=np.concatenate(source, dtype=np.int64),
        move=np.concatenate(move_of),
        target=np.concatenate(target, dtype=np.int64),
        probability=Column.joined(probabilities),
        reward=Column.joined(rewards),
        terminated=np.zeros(sum(map(len, source)), bool),
        state_reward=of_states,
    )
