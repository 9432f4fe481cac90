"""The questions. Each is one run of the command, whose flags are the keyword arguments."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ._command import Outcome
from ._errors import InputError
from ._game import Game, constants, load, read, scratch
from ._options import EngineOptions, File, GameOptions, Measure, Number, Options, RunOptions
from ._policy import Policy, policy_file
from ._results import (
    Answer,
    Change,
    Claim,
    Data,
    Level,
    Repair,
    Report,
    Synthesis,
    Value,
    answer_fields,
    level_texts,
    synthesis_fields,
    value_fields,
)
from ._strategy import Strategy

if TYPE_CHECKING:
    from typing_extensions import Unpack


def settled(game: Game | File, options: Mapping[str, Any]) -> tuple[Game, dict[str, Any]]:
    """Return the game under those options that say which game it is, and the other options."""
    if not isinstance(game, (Game, str, os.PathLike)):
        raise InputError(f"a game is a path, or comes from load, from_gymnasium or from_arrays; this is of type {type(game).__name__}")
    own = {key: value for key, value in options.items() if key in GameOptions.__annotations__}
    rest = {key: value for key, value in options.items() if key not in own}
    return (game if isinstance(game, Game) else load(game))._with(own), rest


def put(command: str, game: Game, folder: Path, options: Mapping[str, Any], *operands: File) -> Outcome:
    """Run a command, with the option ``strategy`` as any kind of policy."""
    if options.get("strategy") is not None:
        name, content = policy_file(game, options["strategy"])
        (folder / "policy").mkdir()
        (folder / "policy" / name).write_bytes(content)
        options = {**options, "strategy": folder / "policy" / name}
    return game._run(command, folder, options, *operands)


def is_axis(value: object) -> bool:
    """Report whether a constant or a budget has many values."""
    return ":" in value if isinstance(value, str) else hasattr(value, "__iter__") and getattr(value, "ndim", 1) > 0


def _ask(command: str, game: Game | File, options: Mapping[str, Any], *operands: File, wanted: str = "") -> tuple[Game, Data, bytes]:
    """Ask one question. Also return what it wrote to ``output``, for which a file called ``wanted`` stands in."""
    game, rest = settled(game, options)
    several = InputError("this asks several questions; use brink.sweep, or give single values and pick a property with name=")
    if any(map(is_axis, [*constants(game._options.get("const")).values(), rest.get("budget")])):
        raise several
    with scratch() as folder:
        output = rest["output"] = rest.get("output") or (folder / wanted if wanted else None)
        outcome = put(command, game, folder, rest, *operands)
        if len(outcome.objects) > 1:
            raise several
        data = outcome.answer()
        return game, data, read(output) if output else b""


def _strategy(game: Game, data: Data, written: bytes) -> Strategy | None:
    if not written.startswith(b"{"):  # nothing, or a CSV table
        return None
    if "player1" in data and "player" not in game._options:  # the property may have said who that is
        game = game._with({"player": data["player1"]})
    return Strategy(game, written)


def evaluate(
    game: Game | File,
    policy: Policy | None,
    objective: File | None = None,
    *,
    measure: Measure | Literal["both"] = "both",
    attack: File | None = None,
    **options: Unpack[Options],
) -> Answer:
    """Return the breaking points of a policy."""
    asked = {**options, "strategy": policy, "property": objective, "measure": measure, "attack": attack}
    return Answer(**answer_fields(_ask("eval", game, asked)[1]))


def synthesize(
    game: Game | File,
    objective: File | None = None,
    *,
    measure: Measure | Literal["both"] = "both",
    output: File | None = None,
    keep_strategy: bool = True,
    **options: Unpack[Options],
) -> Synthesis:
    """Return the greatest breaking points. With one ``measure``, the result has a strategy too."""
    asked = {**options, "property": objective, "measure": measure, "output": output}
    game, data, written = _ask("synth", game, asked, wanted="strategy.json" if keep_strategy and measure != "both" else "")
    return Synthesis(**synthesis_fields(data), strategy=_strategy(game, data, written))


def probability(
    game: Game | File,
    query: File | None = None,
    *,
    strategy: Policy | None = None,
    budget: Number | None = None,
    measure: Measure | None = None,
    output: File | None = None,
    keep_strategy: bool = False,
    **options: Unpack[Options],
) -> Value:
    """Return a probability or a reward: of a strategy or of the best one, undisturbed or within a budget."""
    asked = {**options, "property": query, "strategy": strategy, "budget": budget, "measure": measure, "output": output}
    game, data, written = _ask("prob", game, asked, wanted="strategy.json" if keep_strategy else "")
    return Value(**value_fields(data), strategy=_strategy(game, data, written))


def repair(
    game: Game | File,
    policy: Policy | None,
    objective: File | None = None,
    *,
    measure: Measure,
    to: Level | None = None,
    output: File | None = None,
    **options: Unpack[Options],
) -> Repair:
    """Return a strategy near the policy whose breaking point is at least ``to``, by default the greatest."""
    target = None if to is None else ",".join(level_texts(to))
    asked = {**options, "strategy": policy, "property": objective, "measure": measure, "to": target, "output": output}
    game, data, written = _ask("repair", game, asked, wanted="strategy.json")
    return Repair(
        **synthesis_fields(data),
        strategy=_strategy(game, data, written),
        before=Answer(**answer_fields(data["before"])),
        changed=data["changed"],
        changes=tuple(Change(c["state"], c["from"], c["to"]) for c in data["changes"]),
        cut_short=data["cut_short"],
    )


def explain(
    game: Game | File,
    policy: Policy | None,
    objective: File | None = None,
    *,
    measure: Measure | Literal["both"] = "both",
    grid: str | Sequence[str] | None = None,
    no_compare: bool = False,
    output: File | None = None,
    **options: Unpack[EngineOptions],
) -> Report:
    """Return a report on where and how a policy breaks. For None it is on the most resilient strategy."""
    axes = grid if grid is None or isinstance(grid, str) else ",".join(grid)
    asked = {
        **options,
        "strategy": policy,
        "property": objective,
        "measure": measure,
        "grid": axes,
        "no_compare": no_compare,
        "output": output,
    }
    _, data, page = _ask("explain", game, asked, wanted="report.html")
    return Report(**answer_fields(data), page=page.decode())


def check(
    game: Game | File,
    certificate: File,
    objective: File | None = None,
    *,
    strategy: Policy | None = None,
    pinned: bool = False,
    budget: Number | None = None,
    measure: Measure | None = None,
    require: str | Sequence[str] = (),
    **options: Unpack[RunOptions],
) -> Claim:
    """Return what a certificate proves, or raise Refuted."""
    asked = {
        **options,
        "property": objective,
        "strategy": strategy,
        "pinned": pinned,
        "budget": budget,
        "measure": measure,
        "require": require,
    }
    data = _ask("check", game, asked, certificate)[1]
    return Claim(**(answer_fields(data) | value_fields(data)), statement=data["statement"])
