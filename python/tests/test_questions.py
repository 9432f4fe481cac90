"""Questions about files, their results, and their failures."""

import html
import os
import pickle
import signal
import sys
from fractions import Fraction

import psutil
import pytest

import brink
from brink import OMEGA, UNBREAKABLE, BreakingPoint

HOME = 'P>0.1 [F "home"]'
SLOW = {"const": {"N": 150, "SKEW": 3}, "measure": "expected"}


def test_the_headline(drone, fence):
    answer = brink.evaluate(drone, fence, HOME, const={"N": 14})
    assert (answer.worst.transient, answer.worst.frequency, answer.expected.attained) == (5, 0, True)
    assert repr(answer) == "Answer(worst=<BreakingPoint 5>, expected=<BreakingPoint 3.48143654…>)"
    bounds = brink.evaluate(drone, fence, HOME, const="N=14", precision=1e-4).expected
    assert bounds.lower < answer.expected < bounds.upper
    assert brink.evaluate(drone, fence, HOME, const="N=14", engine="float").approximate


def test_breaking_points_are_ordered():
    ascending = [
        0,
        BreakingPoint(Fraction(1, 2)),
        2.5,
        BreakingPoint(Fraction(10**400)),
        OMEGA,
        BreakingPoint(OMEGA, Fraction(1, 3)),
        BreakingPoint(OMEGA, Fraction(1, 2)),
        UNBREAKABLE,
    ]
    for i, a in enumerate(ascending):
        for j, b in enumerate(ascending):
            assert (a < b, a <= b, a == b, a >= b, a > b) == (i < j, i <= j, i == j, i >= j, i > j), (a, b)
    assert len({BreakingPoint(UNBREAKABLE, UNBREAKABLE), UNBREAKABLE, BreakingPoint(OMEGA), OMEGA, BreakingPoint(Fraction(2)), 2}) == 3
    assert Fraction(7) < OMEGA
    assert pickle.loads(pickle.dumps(OMEGA)) is OMEGA


def test_numbers_of_any_length():
    p, limit = 1 - Fraction(1, 10**200), sys.get_int_max_str_digits()
    chain = brink.from_arrays([[[p, 1 - p], [0, 1]]])
    result = brink.probability(chain, "P=? [G<=100 s=0]")
    assert result.value == p**100
    assert len(str(result.value)) == len(f"{result.value}") == 40_002
    assert "about 1.00000000" in repr(result)
    assert all(pickle.loads(pickle.dumps(result, protocol)) == result for protocol in range(pickle.HIGHEST_PROTOCOL + 1))
    assert sys.get_int_max_str_digits() == limit


def test_policies_for_a_file(drone, tmp_path):
    options = {"const": {"N": 5}, "measure": "expected"}
    best = brink.synthesize(drone, HOME, **options)
    best.strategy.save(tmp_path / "best.json")
    brink.synthesize(drone, HOME, output=tmp_path / "best.csv", **options)
    assert best.strategy({"x": 0, "y": 0}) == best.strategy("x=0,y=0")
    for policy in (
        pickle.loads(pickle.dumps(best)).strategy,
        tmp_path / "best.json",
        str(tmp_path / "best.csv"),
        lambda v: best.strategy(v),
    ):
        assert brink.evaluate(drone, policy, HOME, **options).expected == best.expected
    rules = {"format": "brink-strategy/1", "rules": [{"do": "north"}]}
    assert brink.evaluate(drone, rules, HOME, **options) == brink.evaluate(drone, lambda _: "north", HOME, **options)


@pytest.mark.parametrize("extension", ["json", "tra", "drn", "umb"])
def test_a_game_keeps_its_files(root, tmp_path, extension, recwarn):
    source = brink.load(root / "examples/drone.prism", const={"N": 4, "SKEW": 0})
    source.save(tmp_path / f"m.{extension}")
    game = pickle.loads(pickle.dumps(brink.load(tmp_path / f"m.{extension}")))
    for file in tmp_path.iterdir():
        file.unlink()
    assert brink.probability(game, 'Pmax=? [F<=9 "home"]') == brink.probability(source, 'Pmax=? [F<=9 "home"]')


def test_certificates(drone, fence, tmp_path):
    proof = tmp_path / "proof.json"
    answer = brink.evaluate(drone, fence, HOME, const={"N": 7}, certificate=proof)
    claim = brink.check(drone, proof, HOME, strategy=fence, const={"N": 7}, pinned=True, require="worst>=6")
    assert (claim.worst, claim.expected, claim.value) == (answer.worst, answer.expected, None)
    with pytest.raises(brink.Refuted) as rejected:
        brink.check(drone, proof, 'P>0.9 [F "home"]', strategy=fence, const={"N": 7}, pinned=True)
    assert rejected.value.data["accepted"] is False
    value = brink.probability(drone, 'Pmax=? [F "home"]', const={"N": 4}, certificate=proof).value
    assert brink.check(drone, proof, 'Pmax=? [F "home"]', const={"N": 4}, pinned=True).value == value


def test_a_report_shows_inline(drone, fence, tmp_path):
    report = brink.explain(drone, fence, HOME, const={"N": 7}, grid=("x", "y"))
    assert report.worst == 6
    assert "<svg" in report.page
    assert f'srcdoc="{html.escape(report.page)}"' in report._repr_html_()
    report.save(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == report.page


def test_errors_have_the_commands_message(drone, fence, tmp_path):
    (tmp_path / "bad.prism").write_text("mdp module")
    with pytest.raises(brink.InputError, match=r"^bad\.prism:1:"):
        brink.probability(tmp_path / "bad.prism", "Pmax=? [F true]")
    with pytest.raises(brink.InputError, match=r"^bad\.prism:1:"):
        brink.sweep(brink.probability, tmp_path / "bad.prism", "Pmax=? [F true]", budget=range(2))
    with pytest.raises(brink.InputError, match=r"^policy:1:"):
        brink.evaluate(drone, {"x=0,y=0": "up"}, HOME, const={"N": 4})
    with pytest.raises(brink.InputError, match="from_gymnasium"):
        brink.synthesize([], HOME)
    with pytest.raises(brink.InputError, match=r"cannot read .*missing"):
        brink.load(tmp_path / "missing")
    with pytest.raises(brink.InputError, match=r"unknown flag --trembel.*--tremble"):
        brink.synthesize(drone, HOME, trembel=True)
    with pytest.raises(brink.InputError, match=r"brink\.sweep"):
        brink.synthesize(drone, HOME, const={"N": range(4, 6)})
    with pytest.raises(brink.Refuted, match="worst>=7 fails") as unmet:
        brink.evaluate(drone, fence, HOME, const={"N": 7}, require="worst>=7")
    assert pickle.loads(pickle.dumps(unmet.value)).data["worst"]["transient"] == "6"
    with pytest.raises(brink.Stopped, match="timed out"):
        brink.synthesize(drone, HOME, timeout=0.2, **SLOW)


def test_progress_shows_and_ctrl_c_ends_the_child(drone):
    children = []

    def interrupt(description):
        assert description
        children.extend(child for child in psutil.Process().children() if "synth" in child.cmdline())
        os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    try:
        with pytest.raises(KeyboardInterrupt):
            brink.synthesize(drone, HOME, progress=interrupt, **SLOW)
    finally:
        signal.signal(signal.SIGINT, previous)
    (child,) = children
    assert not child.is_running()


def test_the_line_of_progress_is_wiped(drone, capsys):
    with pytest.raises(brink.Stopped):
        brink.synthesize(drone, HOME, progress=True, timeout=1.5, **SLOW)
    *_, shown, wiped, rest = capsys.readouterr().err.split("\r")
    assert shown.strip()
    assert (wiped, rest) == (" " * len(shown), "")
