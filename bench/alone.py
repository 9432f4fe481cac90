"""The suites that measure Brink against its float engine, and against itself at other sizes."""

import math
from collections.abc import Callable, Mapping

from against_storm import drone
from against_sweeps import open_field
from harness import SHARED_MODELS, Harness, answer_cell, answers_of, row_name
from measure import Run
from tables import ratio, run_cells, run_header, seconds, table

FLOAT_TOLERANCE = 1e-5
LINEAR_SLACK = 1.5  # on the time for each unit of size, from the least size to the greatest
FLOAT_HEADER = ["Work", *run_header("Exact"), *run_header("Float"), "Exact / float", "Answer"]


def against_float(harness: Harness, name: str, arguments: list[str], lines: list[list[str]]) -> tuple[Run, Run]:
    exact, floating = harness.measure(harness.brink(*arguments), harness.brink(*arguments, "--engine", "float"))
    verdict = harness.judge(f"{name}, against floats", exact, answers_of(floating), FLOAT_TOLERANCE)
    harness.judge(f"{name}, in floats", floating, {})
    lines.append([name, *run_cells(exact), *run_cells(floating), ratio(exact, floating), answer_cell(exact, verdict)])
    return exact, floating


def expected(harness: Harness) -> None:
    """exact expected eval and synth of the drone, against floats"""
    lines: list[list[str]] = []
    for command, size, skew in ("eval", 98, 0), ("synth", 28, 3):
        name = f"{command} drone N={size},SKEW={skew} expected"
        if harness.wants(name):
            exact, floating = against_float(harness, name, drone(command, size, "expected", skew), lines)
            harness.target(
                f"{name}: at most 50 times floats, under a minute",
                f"{ratio(exact, floating)} times, {seconds(exact)} s",
                exact.seconds <= 50 * floating.seconds and exact.seconds < 60,
                [exact, floating],
            )
    table("The expected case", FLOAT_HEADER, lines)


Work = tuple[list[str], Mapping[str, object]]  # arguments, and the answer in closed form


def retry(budget: int) -> Work:
    # The least k with (1 - 1/M)^k <= 1/2 is the budget, since ln 2 / -ln(1 - 1/M) is M ln 2 - 0.35 or so.
    odds = round(budget / math.log(2))
    arguments = ["eval", "bench/models/retry.prism", "--const", f"M={odds}", "--disturb", "drop"]
    return [*arguments, "-p", 'P>0.5 [F "delivered"]', "--measure", "worst"], {"worst.transient": budget}


def corridor(length: int) -> Work:
    arguments = ["eval", "bench/models/corridor.prism", "--const", f"N={length}", "--disturb", "trip"]
    return [*arguments, "-p", 'P>0.1 [F "out"]'], {"worst.transient": 4, "expected.transient": "9/5"}


def walk(length: int) -> Work:
    return ["prob", "bench/models/walk.prism", "--const", f"N={length}", "-p", "P=? [F x=N]"], {"value": f"1/{length}"}


def linear(harness: Harness) -> None:
    """budgets of up to a billion, and chains of a million states"""
    lines = []
    for budget in 10**7, 10**9:
        if harness.wants(name := f"eval retry, budget {budget:,}"):
            arguments, answer = retry(budget)
            (run,) = harness.measure(harness.brink(*arguments))
            lines.append([name, *run_cells(run), answer_cell(run, harness.judge(name, run, answer))])
            harness.target(f"{name}: about a second", f"{seconds(run)} s", run.seconds <= 1, [run])
    series: list[tuple[str, Callable[[int], Work], int]] = [
        ("eval corridor, length", corridor, 1_000_000),
        ("prob walk, length", walk, 1_000_000),
    ]
    for title, make, greatest in series:
        if not harness.wants(title):
            continue
        works = {size: make(size) for size in (greatest // 4, greatest // 2, greatest)}
        runs = harness.measure(*(harness.brink(*arguments) for arguments, _ in works.values()))
        for (size, (_, answer)), run in zip(works.items(), runs, strict=True):
            name = f"{title} {size:,}"
            lines.append([name, *run_cells(run), answer_cell(run, harness.judge(name, run, answer))])
        harness.target(
            f"{title} {greatest:,}: linear time (at most {4 * LINEAR_SLACK:g} times that of a quarter)",
            f"{seconds(runs[-1])} s, {ratio(runs[-1], runs[0])} times",
            runs[-1].seconds <= 4 * LINEAR_SLACK * runs[0].seconds,
            runs,
        )
    table("Long budgets and long chains", ["Work", *run_header("Brink"), "Answer"], lines)


def frequency(harness: Harness) -> None:
    """frequency answers on a drone without trees"""
    lines: list[list[str]] = []
    for command in "eval", "synth":
        name = f"{command} drone N=50 without trees"
        if harness.wants(name):
            exact, _ = against_float(harness, name, drone(command, 50, "both", model=open_field(harness)), lines)
            met = exact.get("worst.transient") == "omega"
            harness.target(f"{name}: finishes with a frequency", f"{seconds(exact)} s", met, [exact])
    table("Frequencies", FLOAT_HEADER, lines)


def shared_rows_of_size(harness: Harness, size: str) -> None:
    lines, runs = [], []
    for row in harness.shared_rows():
        if row["size"] == size:
            runs += harness.measure(harness.brink(*row["args"]), folder=SHARED_MODELS)
            lines.append([row_name(row), *run_cells(runs[-1]), harness.judge_row(row, runs[-1])])
    table(f"The {size} rows", ["Work", *run_header("Brink"), "Answer"], lines)
    if lines:
        holding = sum(line[-1] == "holds" for line in lines)
        harness.target(f"every {size} row holds", f"{holding} of {len(lines)}", holding == len(lines), runs)


def large(harness: Harness) -> None:
    """the large rows of ../shared/models/answers.json"""
    shared_rows_of_size(harness, "large")


def stretch(harness: Harness) -> None:
    """its stretch row"""
    shared_rows_of_size(harness, "stretch")
