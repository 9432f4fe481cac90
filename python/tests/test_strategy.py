"""A played strategy must earn exactly what the command says of its file."""

import copy
import json
from fractions import Fraction
from itertools import pairwise

import pytest

import brink


def chance(game, run, state, steps, holds, seen=()):
    """The probability that the states of an undisturbed run satisfy `holds`, over all its branches."""
    seen = (*seen, state)
    if len(seen) > steps:
        return holds(seen)
    action = run.step(state)
    outcomes = {state: 1} if action is None else game[state]["actions"][action]
    return sum(Fraction(p) * chance(game, copy.copy(run), target, steps, holds, seen) for target, p in outcomes.items())


def load(tmp_path, states):
    (tmp_path / "game.json").write_text(json.dumps({"format": "brink-game/1", "initial": "s", "states": states}))
    return brink.load(tmp_path / "game.json")


ROADS = {
    "s": {
        "actions": {"slow": {"t": "1"}, "fast": {"G": "1/2", "s": "1/4", "B": "1/4"}},
        "rewards": {"fuel": {"slow": "3/2", "fast": "1/2"}},
    },
    "t": {"actions": {"on": {"G": "2/3", "s": "1/3"}, "back": {"s": "1"}}, "labels": ["town"], "rewards": {"fuel": 1}},
    "G": {"labels": ["goal"]},
    "B": {},
}


def fuel_suffices(seen):
    if "G" not in seen:
        return False
    way = seen[: seen.index("G") + 1]
    return sum(1 if a == "t" else 1.5 if b == "t" else 0.5 for a, b in pairwise(way)) <= 3.5


@pytest.mark.parametrize(
    ("path", "holds"),
    [
        ('F<=5 "goal"', lambda seen: "G" in seen[:6]),
        ('F{"fuel"}<=3.5 "goal"', fuel_suffices),
        ('F<=4 ("town" & (X (!"goal" & (F<=1 "goal"))))', lambda seen: any(seen[i : i + 3] == ("t", "s", "G") for i in range(5))),
        ('(X X "town") | (F[3,4] ("town" & (X "goal")))', lambda seen: seen[2] == "t" or ("t", "G") in (seen[3:5], seen[4:6])),
        ('F<=6 ("town" & (F{"fuel"}<=1 "goal"))', lambda seen: any(seen[i : i + 2] == ("t", "G") for i in range(7))),
    ],
)
def test_clocks_and_modes(tmp_path, path, holds):
    best = brink.probability(load(tmp_path, ROADS), f"Pmax=? [{path}]", keep_strategy=True)
    assert best.strategy.has_memory
    assert 0 < best.value == chance(ROADS, best.strategy.start(), "s", 8, holds)


def test_a_counter(root, tmp_path):
    case = json.loads((root / "testdata/worked/controller-needs-memory.json").read_text())
    (tmp_path / "game.json").write_text(json.dumps(case["game"]))
    best = brink.synthesize(tmp_path / "game.json", case["objective"], measure="worst", output=tmp_path / "best.json")
    assert best.strategy.has_memory
    for state, choices in json.loads((tmp_path / "best.json").read_text())["choices"].items():
        if isinstance(choices, list):
            assert [best.strategy(state, spent=n) for n in range(len(choices) + 1)] == [*choices, choices[-1]]


def test_a_run_counts_the_costs_that_it_is_told(tmp_path):
    state = {"actions": {"a": "s", "b": "s", "c": "s"}, "disturbances": {"light": "s", "heavy": "s"}, "costs": {"heavy": 40}}
    plan = {"format": "brink-strategy/1", "choices": {"s": [[0, "a"], [2, "b"], [42, {"a": "1/2", "c": "1/2"}]]}}
    run = brink.Strategy(load(tmp_path, {"s": state, "far": {}}), json.dumps(plan).encode()).start(seed=1)
    assert [run.step("s", disturbance=d) for d in (None, "light", None, "light")] == ["a", "a", "a", "b"]
    with pytest.raises(brink.InputError, match="name the disturbance"):
        run.step("s", disturbance=True)
    with pytest.raises(brink.InputError, match="does not lead from state s to far"):
        run.step("far")
    assert {run("s", disturbance="heavy") for _ in range(30)} == {"a", "c"}
