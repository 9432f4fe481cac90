"""Every way to run a sweep gives the same points."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction

import pytest
from distributed import Client, LocalCluster

import brink

HOME, LIKELY = 'P>0.1 [F "home"]', 'Pmax=? [F "home"]'


@pytest.fixture(scope="module", params=["threads", "processes", "dask"])
def executor(request, tmp_path_factory):
    if request.param == "dask":
        local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
        with (
            LocalCluster(n_workers=1, threads_per_worker=2, local_directory=tmp_path_factory.mktemp("dask"), **local) as cluster,
            Client(cluster) as client,
        ):
            yield client.get_executor()
    else:
        with ThreadPoolExecutor(2) if request.param == "threads" else ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            yield pool


def test_an_executor_gives_the_commands_points(executor, drone, fence):
    asked = {"strategy": fence, "const": {"N": range(4, 6), "SKEW": "0:2:2"}, "budget": range(3)}
    points = brink.sweep(brink.probability, drone, LIKELY, executor=executor, **asked)
    assert points == brink.sweep(brink.probability, drone, LIKELY, **asked)
    assert [(p.const["N"], p.const["SKEW"], p.budget) for p in points] == [(n, s, b) for n in (4, 5) for s in (0, 2) for b in range(3)]
    assert points[-1].result == brink.probability(drone, LIKELY, strategy=fence, const={"N": 5, "SKEW": 2}, budget=2)


def test_a_table_and_a_lambda_reach_the_workers(executor):
    game = brink.from_arrays([[[0.5, 0.5], [0, 1]], [[1, 0], [0, 1]]], labels={"out": lambda t: t.next_state == 1})
    objectives = ['P>0.5 [F<=2 "out"]', 'P>0.5 [F<=3 "out"]']
    points = brink.sweep(brink.evaluate, game, lambda _: 0, objectives, tremble=True, executor=executor)
    assert [(p.name, p.result.worst) for p in points] == list(zip(objectives, (1, 2), strict=True))


def test_games_and_results_travel(executor, drone):
    best = executor.submit(brink.synthesize, drone, HOME, const={"N": 5}, measure="worst").result()
    assert executor.submit(brink.evaluate, drone, best.strategy, HOME, const={"N": 5}).result().worst == best.worst == 2


@pytest.mark.parametrize("sizes", [range(0, 8, 7), [0, 7]])
def test_a_point_that_fails_loses_no_other(drone, fence, sizes):
    with pytest.warns(brink.BrinkWarning, match="1 of 2 points have no result"):
        bad, good = brink.sweep(brink.evaluate, drone, fence, HOME, const={"N": sizes}, require="worst>=7")
    assert (bad.const, bad.result, good.error, good.result.worst) == ({"N": 0}, None, None, 6)
    assert bad.error
    assert "worst>=7" in good.unmet


def test_lists_and_files(drone, tmp_path):
    (tmp_path / "m.props").write_text(f'"likely": {LIKELY};\n"soon": Pmax=? [F<=9 "home"];\n')
    points = brink.sweep(brink.probability, drone, tmp_path / "m.props", const={"N": 4}, csv=tmp_path / "all.csv")
    assert [p.name for p in points] == ["likely", "soon"]
    assert "soon" in (tmp_path / "all.csv").read_text()
    budgets = brink.sweep(brink.probability, drone, LIKELY, const={"N": 4}, budget=[0.1, Fraction(1, 3)], measure="expected")
    assert [p.budget for p in budgets] == [Fraction(1, 10), Fraction(1, 3)]
    with pytest.raises(brink.InputError, match="one run of the command"):
        brink.sweep(brink.synthesize, drone, HOME, const={"N": [4, 7]}, csv=tmp_path / "all.csv")
    with pytest.raises(brink.InputError, match="hoem"):
        brink.sweep(brink.synthesize, drone, 'P>0.1 [F "hoem"]', const={"N": [4, 7]})
