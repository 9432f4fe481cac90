"""The suites for rewards, deadlines and budgets."""

import os
from pathlib import Path
from statistics import geometric_mean

from against_storm import HEADER, side_by_side
from harness import SHARED_MODELS, Harness, answer_cell, answers_of
from tables import figure, run_cells, run_header, table

QVBS_VARIABLE = "BRINK_QVBS"  # names the folder of a QVBS checkout that has mdp/ and dtmc/ in it
BOUNDS = ["--precision", "1e-6"]

Question = tuple[str, str, str]  # a model, its constants and a query

PUBLIC: list[Question] = [
    ("consensus.4.prism", "K=2", 'R{"steps"}max=? [F "finished"]'),
    ("consensus.4.prism", "K=4", 'R{"steps"}min=? [F "finished"]'),
    ("csma.2-6.prism", "", 'R{"time"}max=? [F "all_delivered"]'),
    ("consensus.4.prism", "K=2", 'Pmin=? [F<=200 "finished"]'),
    ("csma.2-6.prism", "", 'Pmin=? [F<=150 "all_delivered"]'),
    ("zeroconf.prism", "N=1000,K=2,reset=false", "Pmax=? [F<=60 l=4 & ip=1]"),
    ("crowds.prism", "TotalRuns=5,CrowdSize=10", "P=? [F<=60 observe0>1]"),
    ("brp.prism", "N=64,MAX=5", "P=? [F<=500 s=5]"),
]
CHECKOUT: list[Question] = [
    ("mdp/wlan/wlan.3.prism", "COL=0", 'R{"time"}max=? [F s1=12 & s2=12]'),
    ("mdp/eajs/eajs.3.prism", "energy_capacity=150", 'R{"utilityLocal"}max=? [F emptyBattery]'),
    ("mdp/firewire/firewire.false.prism", "delay=36,deadline=200", 'R{"time"}max=? [F "done"]'),
    ("mdp/firewire/firewire.false.prism", "delay=3,deadline=600", 'Pmin=? [F{"time"}<=600 "done"]'),
    (
        "mdp/resource-gathering/resource-gathering.pm",
        "B=200,GOLD_TO_COLLECT=15,GEM_TO_COLLECT=15",
        'Pmax=? [F<=B "success"]',
    ),
]


def questions() -> list[tuple[Path, str, str]]:
    """Returns those whose models are there."""
    found = [(SHARED_MODELS / "public" / model, constants, query) for model, constants, query in PUBLIC]
    if checkout := os.environ.get(QVBS_VARIABLE):
        found += [(Path(checkout).resolve() / model, constants, query) for model, constants, query in CHECKOUT]
    else:
        print(f"Skipped the rows of a QVBS checkout, since `{QVBS_VARIABLE}` names none.\n")
    for model in sorted({model for model, _, _ in found if not model.exists()}):
        print(f"Skipped the rows of `{model.name}`, which is absent.\n")
    return [question for question in found if question[0].exists()]


def rewards(harness: Harness) -> None:
    """exact rewards and bounded properties on QVBS models, against Storm"""
    lines, slow = [], []
    for model, constants, query in questions():
        name = " ".join(filter(None, ["prob", model.stem, constants, f"`{query}`"]))
        if not harness.wants(name):
            continue
        arguments = [str(model), *(["--const", constants] if constants else []), "-p", query]
        ours, theirs = harness.measure(harness.brink("prob", *arguments), harness.storm(*arguments))
        harness.judge(f"Storm on {name}", theirs, {})
        lines.append(side_by_side(name, ours, theirs, harness.judge(name, ours, answers_of(theirs))))
        if theirs.seconds > 1 and not theirs.error:
            slow.append((ours, theirs))
    table("Exact rewards and bounded properties", HEADER, lines)
    if slow:
        mean = geometric_mean(theirs.seconds / ours.seconds for ours, theirs in slow)
        harness.target(
            "rewards and bounded properties that take Storm over a second: geometric mean at least 5 times faster",
            f"{figure(mean)} times over {len(slow)} rows",
            mean >= 5,
            [ours for ours, _ in slow],
        )


def orchard(command: str, model: str, size: int, query: str, *rest: str) -> list[str]:
    return [command, model, "--const", f"N={size},SKEW=0", "--disturb", "gust_*", "-p", query, *rest, *BOUNDS]


def layers(harness: Harness) -> None:
    """the layers of a reward, against as many of a probability"""
    delivery, lines = SHARED_MODELS / "drone" / "delivery.prism", []
    if not delivery.exists():
        print("Skipped the rows of `delivery.prism`, which is absent.\n")
        return
    for who, strategy in ("given", ["-s", "examples/along-the-fence.json"]), ("best", []):
        if not harness.wants(name := f"prob delivery N=301, budget 5, {who} strategy"):
            continue
        works = (str(delivery), 'R{"time"}min=? [F "home"]'), ("examples/drone.prism", 'Pmax=? [F "home"]')
        runs = harness.measure(
            *(harness.brink(*orchard("prob", model, 301, query, "--budget", "5", *strategy)) for model, query in works)
        )
        verdicts = [harness.judge(name, run, {}) for run in runs]
        reward, probability = (float(run.get("seconds.solve") or run.seconds) for run in runs)
        times = figure(reward / probability)
        lines.append([name, *run_cells(runs[0]), *run_cells(runs[1]), times, answer_cell(runs[0], verdicts[0])])
        text = f"{name}: a layer takes at most 3 times the drone's"
        harness.target(text, f"{times} times", reward <= 3 * probability, runs)
    header = ["Work", *run_header("Delivery"), *run_header("Drone"), "Delivery / drone, solving", "Answer"]
    table("Layers of a reward", header, lines)


def deadlines(harness: Harness) -> None:
    """the peak memory of a deadline at two lengths"""
    size, lengths, allowed_growth, lines = 28, (100, 1000), 1.25, []
    for command, query, rest in [
        ("eval", "P>0.5", ["-s", "examples/along-the-fence.json"]),
        ("synth", "P>0.5", []),
        ("prob", "Pmax=?", ["--budget", "2", "--measure", "expected"]),
    ]:
        if not harness.wants(name := f"{command} drone N={size} with a deadline"):
            continue
        works = (orchard(command, "examples/drone.prism", size, f'{query} [F<={k} "home"]', *rest) for k in lengths)
        short, long = runs = harness.measure(*(harness.brink(*work) for work in works))
        for k, run in zip(lengths, runs, strict=True):
            lines.append([f"{name} of {k:,}", *run_cells(run), answer_cell(run, harness.judge(name, run, {}))])
        growth = long.peak_bytes / short.peak_bytes
        text = f"{name} ten times as long: at most {allowed_growth} times the memory"
        harness.target(text, f"{figure(growth)} times", growth <= allowed_growth, runs)
    table("The memory of a deadline", ["Work", *run_header("Brink"), "Answer"], lines)
