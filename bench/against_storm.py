"""The suites that run Brink and Storm side by side."""

from statistics import geometric_mean

from harness import SHARED_MODELS, Harness, answers_of, row_name
from measure import Run
from tables import figure, ratio, run_cells, run_header, seconds, table

FASTEST_SETTING = "--minmax:method topological --topological:minmax vi-to-pi"
SETTINGS = [
    FASTEST_SETTING,
    "--minmax:method topological --topological:minmax pi",
    "--minmax:method topological --topological:minmax ratsearch",
    "--minmax:method topological --topological:minmax vi-to-lp",
    "--minmax:method vi-to-pi",
    FASTEST_SETTING + " --eqsolver elimination",
    "",
]
# The 15 rows that take Storm about a second or more. They are fixed, so that the mean compares between machines.
LARGE_ROWS = [
    "consensus.4 K=4",
    "consensus.6",
    "csma.2-6 `Pmin",
    "csma.4-2",
    "reset=false",
    "deadline=800",
    "CrowdSize=10",
]
HEADER = ["Work", *run_header("Brink"), *run_header("Storm"), "Storm / Brink", "Answers"]


def drone(command: str, size: int, measure: str, skew: int = 0, model: str = "examples/drone.prism") -> list[str]:
    """Returns Brink's arguments for the drone."""
    strategy = ["-s", "examples/along-the-fence.json"] if command == "eval" else []
    constants = ["--const", f"N={size},SKEW={skew}"]
    return [
        command,
        model,
        *constants,
        "--disturb",
        "gust_*",
        "-p",
        'P>0.1 [F "home"]',
        "--measure",
        measure,
        *strategy,
    ]


def unfolded(size: int, budget: int) -> list[str]:
    """Returns Storm's arguments for the same worst-case evaluation."""
    model = "bench/models/drone-unfolded.prism"
    return [model, "--const", f"N={size},BUDGET={budget}", "-p", 'Pmin=? [F "home"]', "--least-budget", "0.1"]


def side_by_side(name: str, ours: Run, theirs: Run, verdict: str) -> list[str]:
    return [name, *run_cells(ours), *run_cells(theirs), ratio(theirs, ours), verdict]


def qvbs(harness: Harness) -> None:
    """prob on the QVBS rows, against Storm"""
    lines, slow = [], []
    rows = [row for row in harness.shared_rows() if row["source"] == "QVBS"]
    for row in rows:
        commands = harness.brink(*row["args"]), harness.storm(*row["args"][1:])
        ours, theirs = harness.measure(*commands, folder=SHARED_MODELS)
        verdicts = harness.judge_row(row, ours), harness.judge_row(row, theirs, "Storm")
        verdict = "same" if set(verdicts) == {"holds"} else f"Brink {verdicts[0]}, Storm {verdicts[1]}"
        large = any(part in row_name(row) for part in LARGE_ROWS)
        if large and not theirs.error:
            slow.append((ours, theirs))
        if large or verdict != "same":
            lines.append(side_by_side(row_name(row), ours, theirs, verdict))
    table(f"QVBS: the large rows, of {len(rows)} compared", HEADER, lines)
    if slow:
        ratios = [theirs.seconds / ours.seconds for ours, theirs in slow]
        mean, least = geometric_mean(ratios), min(ratios)
        harness.target(
            "The large QVBS rows: geometric mean at least 10 times faster, none below 5",
            f"{figure(mean)} times over {len(slow)} rows; least {figure(least)}",
            mean >= 10 and least >= 5,
            [ours for ours, _ in slow],
        )


def worst_case(harness: Harness) -> None:
    """worst-case eval of the drone, against Storm on the unfolded MDP"""
    lines = []
    for size in 14, 49, 98:
        name = f"eval drone N={size} worst"
        if not harness.wants(name):
            continue
        # Storm is told that the answer is at most 5, which spares it the search for a budget.
        commands = harness.brink(*drone("eval", size, "worst")), harness.storm(*unfolded(size, budget=5))
        ours, theirs = harness.measure(*commands)
        verdict = harness.judge(name, ours, answers_of(theirs))
        harness.judge(f"Storm on {name}", theirs, {})
        lines.append(side_by_side(name, ours, theirs, f"{ours.get('worst.transient')}, {verdict}"))
        if size >= 49:
            met = not theirs.error and theirs.seconds >= 100 * ours.seconds
            harness.target(f"{name}: at least 100 times faster than Storm", f"{ratio(theirs, ours)} times", met, [ours])
    table("The drone's worst case", HEADER, lines)


def storm_settings(harness: Harness) -> None:
    """Storm's exact settings against one another (not part of a full run)"""
    works = {
        "consensus.4 K=2": ["consensus.4.prism", "--const", "K=2", "-p", 'Pmax=? [F "finished"&!"agree"]'],
        "csma.2-6": ["csma.2-6.prism", "-p", 'Pmax=? [!"collision_max_backoff" U "all_delivered"]'],
        "zeroconf K=2": ["zeroconf.prism", "--const", "N=1000,K=2,reset=false", "-p", "Pmax=? [F l=4 & ip=1]"],
        "crowds 5,10": ["crowds.prism", "--const", "TotalRuns=5,CrowdSize=10", "-p", "P=? [F observe0>1]"],
    }
    works = {name: [str(SHARED_MODELS / "public" / model), *rest] for name, (model, *rest) in works.items()}
    works = (works if SHARED_MODELS.exists() else {}) | {"drone N=14": unfolded(14, budget=5)}
    columns = {}
    for name in filter(harness.wants, works):
        runs = harness.measure(*(harness.storm(*works[name], setting=setting) for setting in SETTINGS))
        columns[name] = [seconds(run) for run in runs]
        if len({str(answers_of(run)) for run in runs if run.answered}) > 1:
            harness.faults.append(f"Storm's settings disagree on {name}")
    names = [f"`{setting}`" if setting else "the default" for setting in SETTINGS]
    table("Storm's exact settings, in seconds", ["Setting", *columns], list(zip(names, *columns.values(), strict=True)))
