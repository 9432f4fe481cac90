"""brink.testing fails when it should."""

import json
import os
from fractions import Fraction

import pytest

import brink
from brink.testing import assert_resilient, conform

HOME = 'P>0.1 [F "home"]'
FEW = {"count": 10, "shard": "1/4"}


def test_assert_resilient(drone, fence):
    assert assert_resilient(drone, fence, HOME, worst=5, expected=3.48, const={"N": 14}).worst == 5
    for wanted in ({"worst": 6}, {"worst": 5, "expected": Fraction(7, 2)}, {"worst": brink.OMEGA}):
        with pytest.raises(AssertionError, match="fails: the breaking point is"):
            assert_resilient(drone, fence, HOME, const={"N": 14}, **wanted)
    with pytest.raises(TypeError, match="worst="):
        assert_resilient(drone, fence, HOME)


def test_assert_a_frequency(root):
    game, connects = brink.load(root / "examples/handshake.prism", disturb="reset"), 'P>0.5 [F "connected"]'
    best = brink.synthesize(game, connects, measure="worst")
    assert_resilient(game, best.strategy, connects, worst=best.worst)
    with pytest.raises(AssertionError, match="frequency 1/3"):
        assert_resilient(game, best.strategy, connects, worst=brink.BreakingPoint(brink.OMEGA, Fraction(1, 2)))


@pytest.mark.filterwarnings("ignore::brink.BrinkWarning")
def test_a_right_function_conforms(tmp_path):
    processes = set()

    def solver(case):
        processes.add(os.getpid())
        if case["task"] == "eval":
            (tmp_path / "game.json").write_text(json.dumps(case["game"]))
            answer = brink.evaluate(tmp_path / "game.json", case["strategy"], case["objective"])
            return (
                answer if len(case["game"]["states"]) % 2 else {"worst": {"transient": answer.worst.transient}, "expected": answer.expected}
            )
        return None

    report = conform(solver, count=10, shard="1/3")
    assert set(report["verdicts"]) == {"agreed", "not attempted"}
    assert processes == {os.getpid()}


@pytest.mark.parametrize(
    ("solver", "words"),
    [
        (lambda _: {"worst": {"transient": 1}}, r'(?s)cases failed.*shrunk to a [12]-state game.*"answers"'),
        (lambda _: 1 / 0, "ZeroDivisionError"),
        (lambda _: "one", "unreadable"),
        (lambda _: None, "nothing was attempted"),
    ],
)
def test_a_wrong_function_does_not(solver, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(AssertionError, match=words):
        conform(solver, **FEW)
    assert not list(tmp_path.iterdir())
