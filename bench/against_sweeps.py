"""The suites that measure proved answers against plain, unproved sweeps in C."""

import random
import re
import subprocess
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from against_storm import drone
from harness import BENCH, ROOT, SHARED_MODELS, Harness, answer_cell
from tables import figure, ratio, run_cells, run_header, seconds, table

BOUNDS = ["--precision", "1e-6"]
YARDSTICK = ("301", "0", "eval")
LARGE_YARDSTICK = ("1001", "0", "eval")


@dataclass(frozen=True)
class Work:
    name: str
    arguments: list[str]
    baseline: tuple[str, str, str] = YARDSTICK
    most_times: float | None = None  # of the baseline's time
    most_gib: float | None = None
    same_question: bool = False  # as the baseline's, so that the answers must agree


def worst(command: str, size: int, most_times: float | None, most_gib: float | None = None) -> Work:
    arguments = drone(command, size, "worst")
    return Work(f"{command} drone N={size} worst", arguments, (str(size), "0", command), most_times, most_gib, True)


def drone_works() -> list[Work]:
    def expected(command: str, size: int, skew: int = 0) -> tuple[str, list[str]]:
        return f"{command} drone N={size},SKEW={skew} expected", [*drone(command, size, "expected", skew), *BOUNDS]

    return [
        worst("eval", 301, 5),
        worst("synth", 301, 10),
        worst("eval", 1001, 5, 1),
        worst("synth", 1001, None),
        Work(*expected("eval", 301), most_times=15),
        Work(*expected("synth", 301), most_times=60),
        Work(*expected("synth", 98, 3), most_times=8),
        Work(*expected("eval", 1001), LARGE_YARDSTICK, 15, 2),
        Work(*expected("synth", 1001), LARGE_YARDSTICK),
    ]


def public_works() -> list[Work]:
    questions = [
        ("avoid", "X_MAX=10,Y_MAX=10", '<<p1>> P>0.9 [F "at_exit"]'),
        ("consensus.4", "K=4", 'P>0.5 [F "finished" & "all_coins_equal_1"]'),
        ("zeroconf", "N=1000,K=2,reset=false", "P<0.0005 [F l=4 & ip=1]"),
    ]
    return [
        Work(
            f"synth {model} --tremble {measure}",
            ["synth", str(SHARED_MODELS / "public" / f"{model}.prism"), "--const", constants, "--tremble"]
            + ["-p", objective, "--measure", measure, *BOUNDS],
            most_times=60 if (model, measure) == ("avoid", "expected") else None,
        )
        for model, constants, objective in (questions if SHARED_MODELS.exists() else [])
        for measure in ("worst", "expected")
    ]


def shuffle(source: Path, target: Path) -> None:
    """Writes an explicit model with its states, and the branches of each move, in a random order."""
    chance = random.Random(1)
    head, *rows = source.read_text().splitlines()
    place = list(range(int(head.split()[0])))
    chance.shuffle(place)
    chance.shuffle(rows)
    moved = [(place[int(s)], int(move), place[int(t)], rest) for s, move, t, rest in (r.split(" ", 3) for r in rows)]
    moved.sort(key=lambda row: row[:2])
    target.write_text("\n".join([head, *(" ".join(map(str, row)) for row in moved), ""]))
    for suffix in ".sta", ".lab":
        head, *rows = source.with_suffix(suffix).read_text().splitlines()
        states = sorted((place[int(s)], rest) for s, rest in (row.split(":", 1) for row in rows))
        target.with_suffix(suffix).write_text("\n".join([head, *(f"{s}:{rest}" for s, rest in states), ""]))


def shuffled_works(harness: Harness) -> list[Work]:
    if not any(harness.wants(f"synth drone N=301 {order}") for order in ("exported", "shuffled")):
        return []
    exported, shuffled = harness.scratch / "exported.tra", harness.scratch / "shuffled.tra"
    convert = harness.brink("convert", "examples/drone.prism", "--const", "N=301,SKEW=0", "-o", str(exported))
    subprocess.run(convert, cwd=ROOT, check=True, capture_output=True)
    # A child inherits the peak memory of this process, so the large lists live in another.
    with ProcessPoolExecutor(1) as apart:
        apart.submit(shuffle, exported, shuffled).result()
    question = ["--disturb", "gust_*", "-p", 'P>0.1 [F "home"]', "--measure", "worst"]
    baseline = ("301", "0", "synth")
    return [
        Work(f"synth drone N=301 {path.stem}", ["synth", str(path), *question], baseline, same_question=True)
        for path in (exported, shuffled)
    ]


def open_field(harness: Harness) -> str:
    """Returns the path of a drone without trees, which only a frequency breaks."""
    field = harness.scratch / "open-field.prism"
    text = (ROOT / "examples/drone.prism").read_text()
    field.write_text(re.sub(r"formula tree =[^;]*", "formula tree = false", text))
    return str(field)


def frequency_works(harness: Harness) -> list[Work]:
    return [
        Work(
            f"{command} drone N={size} without trees, {measure}",
            [*drone(command, size, measure, model=open_field(harness)), *BOUNDS],
            LARGE_YARDSTICK if size == 1001 else YARDSTICK,
        )
        for command in ("eval", "synth")
        for measure in ("worst", "expected")
        for size in (100, 317, 1001)
    ]


def sweeps(harness: Harness) -> None:
    """proved answers on up to a million states, against plain sweeps in C"""
    works = [*drone_works(), *public_works(), *shuffled_works(harness), *frequency_works(harness)]
    compare(harness, "Against plain sweeps", works)


def shapes(harness: Harness) -> None:
    """proved synthesis on other kinds of model, of about 100,000 states"""
    questions = [
        ("tank", "N=316", ["surge"], 'P>0.5 [G "ok"]'),
        ("tag", "N=15", ["slip", "--player", "mouse"], 'P>0.3 [F "hole"]'),
        ("gambler", "N=100000", ["cheat"], 'P>0.5 [F "rich"]'),
        ("queues", "N=316", ["burst"], 'P>0.5 [F "empty"]'),
        ("scattered", "N=100003", ["glitch"], 'P>0.3 [F "good"]'),
        ("backlog", "N=316", ["burst"], "P>0.5 [F done]"),
        ("rover", "N=60,B=40", ["skid"], 'P>0.5 [F "base"]'),
        ("submarine", "N=46", ["current"], 'P>0.3 [F "top"]'),
    ]
    works = [
        Work(
            f"synth {model} {measure}",
            ["synth", f"bench/models/{model}.prism", "--const", constants, "--disturb", *flags]
            + ["-p", objective, "--measure", measure, *BOUNDS],
        )
        for model, constants, flags, objective in questions
        for measure in ("worst", "expected")
    ]
    compare(harness, "Other shapes", works)


def compare(harness: Harness, title: str, works: list[Work]) -> None:
    program = str(harness.scratch / "sweeps")
    subprocess.run(["cc", "-O2", "-ffast-math", "-o", program, str(BENCH / "sweeps.c"), "-lm"], check=True)
    lines = []
    for work in works:
        if not harness.wants(work.name):
            continue
        ours, plain = harness.measure(harness.brink(*work.arguments), [program, *work.baseline])
        verdict = harness.judge(work.name, ours, {"worst.transient": plain.get("worst")} if work.same_question else {})
        lines.append([work.name, *run_cells(ours), seconds(plain), ratio(ours, plain), answer_cell(ours, verdict)])
        if work.most_times:
            met = ours.seconds <= work.most_times * plain.seconds
            harness.target(f"{work.name}: at most {work.most_times} B", f"{ratio(ours, plain)} B", met, [ours, plain])
        if work.most_gib:
            gib = ours.peak_bytes / 2**30
            harness.target(f"{work.name}: at most {work.most_gib} GiB", figure(gib), gib <= work.most_gib, [ours])
    table(title, ["Work", *run_header("Brink"), "B, s", "Brink / B", "Answer"], lines)
