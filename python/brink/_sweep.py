"""Many questions: in one run of the command, or spread over an executor."""

from __future__ import annotations

import contextlib
import inspect
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ._command import Outcome, progress_line
from ._errors import InputError, failure, warn
from ._game import Game, constants, scratch
from ._numbers import parse, text
from ._options import File
from ._policy import is_written, policy_file
from ._questions import evaluate, is_axis, probability, put, settled, synthesize
from ._results import Answer, Data, Synthesis, Value, answer_fields, synthesis_fields, value_fields

if TYPE_CHECKING:
    from concurrent.futures import Executor

Result = TypeVar("Result")

_MOST_POINTS = 100_000
_QUESTIONS: dict[object, tuple[str, Callable[[Data], Any]]] = {
    evaluate: ("eval", lambda data: Answer(**answer_fields(data))),
    synthesize: ("synth", lambda data: Synthesis(**synthesis_fields(data))),
    probability: ("prob", lambda data: Value(**value_fields(data))),
}
_FLAGS = {"policy": "strategy", "objective": "property", "query": "property"}


@dataclass(frozen=True)
class Point(Generic[Result]):
    """One question of a sweep. It has a result, or else an error that says why not."""

    const: dict[str, Any]  # the constants that vary
    name: str | None  # the property, if there are several
    budget: Fraction | None
    result: Result | None
    error: str | None = None
    unmet: str | None = None  # the requirements that the result fails


def sweep(
    question: Callable[..., Result], game: Game | File, *arguments: Any, executor: Executor | None = None, **options: Any
) -> list[Point[Result]]:
    """Ask ``evaluate``, ``synthesize`` or ``probability`` at many points, with that function's arguments.

    A constant or the budget may be a list, a range or a text such as ``"0.1:0.1:0.9"``, and the property a list or
    a file. The points come in the command's order: by constants, then by property, then by budget.
    """
    if question not in _QUESTIONS:
        raise InputError("a sweep starts with its question: brink.evaluate, brink.synthesize or brink.probability")
    command, result_of = _QUESTIONS[question]
    bound = inspect.signature(question).bind(game, *arguments, **options).arguments
    given = {_FLAGS.get(key, key): value for key, value in bound.items() if key not in ("game", "options")}
    game, asked = settled(game, given | bound.get("options", {}))
    if asked.get("strategy") is not None and (game._names or is_written(asked["strategy"])):
        asked["strategy"] = policy_file(game, asked["strategy"])  # once, and so that it need not pickle
    tasks = list(_tasks(game, asked, spread=executor is not None))
    if len(tasks) > 1 and (files := [key for key in ("csv", "plot", "shard", "output", "attack", "certificate", "dump") if asked.get(key)]):
        raise InputError(f"{files[0]}= needs a sweep that is one run of the command: ranges, and no executor")
    outcomes = _outcomes(command, tasks, executor, asked.get("progress"))
    for notice in dict.fromkeys(notice for outcome in outcomes for notice in outcome.notices):
        warn(notice)
    points = [_point(task.place, data, result_of) for task, outcome in zip(tasks, outcomes, strict=True) for data in _rows(outcome)]
    failed = [point.error for point in points if point.error]
    if failed and (len(failed) == len(points) or not any(outcome.objects for outcome in outcomes)):
        raise failure(outcomes[0].status, failed[0])
    if failed:
        warn(f"{len(failed)} of {len(points)} points have no result; the first: {failed[0]}")
    elif trouble := next((outcome for outcome in outcomes if outcome.status > 1), None):
        warn(trouble.message)
    return points


@dataclass(frozen=True)
class _Task:
    game: Game
    options: dict[str, Any]
    place: Data  # the keys that the command would print for this point, if it did the sweeping


def _range(axis: object) -> str | None:
    """Return an axis as the command's range, if it is one."""
    if isinstance(axis, range) and axis and axis.step > 0:
        return f"{axis.start}:{axis.step}:{axis[-1]}"
    return axis if isinstance(axis, str) else None


def _values(axis: Any) -> list[Any]:
    if not isinstance(axis, str):
        return list(axis)
    try:
        start, *steps, end = map(Fraction, axis.split(":"))
        (step,) = steps or [Fraction(1)]
        count = (end - start) // step + 1
    except (ValueError, ZeroDivisionError):
        count = 0
    if not 0 < count <= _MOST_POINTS:
        raise InputError(f"{axis!r} is no range from:to or from:step:to of 1 to {_MOST_POINTS} values")
    return [start + i * step for i in range(count)]


def _tasks(game: Game, asked: dict[str, Any], spread: bool) -> Iterator[_Task]:
    """Leave to the command what it can sweep by itself, since its points share their work."""
    axes = {name: axis for name, axis in constants(game._options.get("const")).items() if is_axis(axis)}
    properties = asked.get("property")
    listed, budget = isinstance(properties, (list, tuple)), asked.get("budget")
    budgets = [budget] if not is_axis(budget) else [_range(budget)] if _range(budget) else _values(budget)
    if not spread and not listed and len(budgets) == 1 and all(map(_range, axes.values())):
        game, axes = game._with({"const": {name: _range(axis) for name, axis in axes.items()}}), {}
    for *values, one, budget in itertools.product(*map(_values, axes.values()), properties if listed else [properties], budgets):  # type: ignore[arg-type]
        const = dict(zip(axes, values, strict=True))
        place = {"const": const, "name": str(one) if listed else None, "budget": None if is_axis(budget) else budget}
        yield _Task(game._with({"const": const}), {**asked, "property": one, "budget": budget}, place)


def _work(command: str, game: Game, options: dict[str, Any]) -> Outcome:
    with scratch() as folder:
        try:
            return put(command, game, folder, options)
        except InputError as error:  # from a policy that does not fit this point
            return Outcome(2, message=str(error))


def _outcomes(command: str, tasks: list[_Task], executor: Executor | None, progress: Any) -> list[Outcome]:
    if executor is None and len(tasks) == 1:
        return [_work(command, tasks[0].game, tasks[0].options)]
    outcomes: list[Outcome] = []
    with progress_line(progress) as show, contextlib.ExitStack() as cleanup:
        waits: list[Callable[[], Outcome]] = []
        for task in tasks:
            work = command, task.game, {**task.options, "progress": False}
            if executor is None:
                waits.append(lambda work=work: _work(*work))  # type: ignore[misc]
            else:
                future = executor.submit(_work, *work)
                cleanup.callback(future.cancel)
                waits.append(future.result)
        for wait in waits:
            show(f"{len(outcomes)} of {len(tasks)} tasks done")
            outcomes.append(wait())
    return outcomes


def _rows(outcome: Outcome) -> list[Data]:
    """Return the objects of a run as those of a sweep, which have their own errors."""
    if len(outcome.objects) > 1 or not outcome.status or any("error" in data or "unmet" in data for data in outcome.objects):
        return outcome.objects
    (data,) = outcome.objects or [{}]
    return [{**data, "unmet" if outcome.status == 1 else "error": str(failure(outcome.status, outcome.message))}]


def _constant(value: object) -> int | Fraction | str:
    written = text(value)
    try:
        number = parse(written)
    except (ArithmeticError, ValueError):
        return {"true": True, "false": False}.get(written, written)
    return int(number) if number.denominator == 1 else number


def _point(place: Data, data: Data, result_of: Callable[[Data], Result]) -> Point[Result]:
    const, budget = place["const"] | data.get("const", {}), data.get("budget", place["budget"])
    return Point(
        {name: _constant(value) for name, value in const.items()},
        data.get("name", place["name"]),
        None if budget is None else parse(text(budget)),
        None if "error" in data else result_of(data),
        data.get("error"),
        data.get("unmet"),
    )
