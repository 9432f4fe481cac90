"""Answers the worst-case evaluations of `brink conform` with Storm, on the unfolded MDP.

Needs `pip install 'stormpy>=2,<3'`. It reads the default cases, not those of --extended.

    brink conform -- python3 adapter.py
    brink conform --tolerance 1e-6 -- python3 adapter.py --method sound
"""

import argparse
import json
import re
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import stormpy  # type: ignore[import-untyped,import-not-found,unused-ignore]

MAX_BUDGET = 50
UNLIMITED = MAX_BUDGET + 1  # the layer in which disturbances are free
OBJECTIVE = re.compile(r'P(>=?)(\S+) \[(?:F "(goal)"|G !"(bad)")\]')
METHODS = {"exact": stormpy.environments.exact, "sound": stormpy.environments.sound, "iteration": stormpy.Environment}

Json = dict[str, Any]


def distribution(written: str | Json) -> dict[str, Fraction]:
    """Reads a distribution, which is an object or the name of a state."""
    return {written: Fraction(1)} if isinstance(written, str) else {s: Fraction(p) for s, p in written.items()}


def moves(case: Json, name: str, budget: int) -> Iterator[tuple[str | Json, int]]:
    """Yields the adversary's moves in a state, each with the budget that is left after it."""
    state = case["game"]["states"][name]
    actions = state.get("actions") or {"loop": name}
    choice = case["strategy"].get("choices", {}).get(name)
    for action in actions if choice is None else [choice]:
        yield actions[action], budget
    for disturbance, row in state.get("disturbances", {}).items():
        cost = 0 if budget == UNLIMITED else state.get("costs", {}).get(disturbance, 1)
        if cost <= budget:
            yield row, budget - cost


def unfold(case: Json, label: str, *, exact: bool) -> str:
    """Returns the unfolded MDP in Storm's DRN format. State i with budget k has the number k·n + i."""
    states = case["game"]["states"]
    place = {name: i for i, name in enumerate(states)}
    lines, choices = [], 0
    for budget in range(UNLIMITED + 1):
        for name, state in states.items():
            target = " target" if label in state.get("labels", []) else ""
            lines.append(f"state {budget * len(states) + place[name]} init{target}")
            for action, (row, left) in enumerate(moves(case, name, budget)):
                lines.append(f"\taction {action}")
                outcomes = sorted((left * len(states) + place[s], p) for s, p in distribution(row).items())
                lines += [f"\t\t{to} : {p if exact else float(p)}" for to, p in outcomes]
                choices += 1
    header = ["@type: MDP", "@nr_states", (UNLIMITED + 1) * len(states), "@nr_choices", choices, "@model"]
    return "".join(f"{line}\n" for line in [*header, *lines])


def violations(case: Json, label: str, method: str) -> list[dict[str, Fraction]]:
    """Returns the greatest probability of violation, by budget and state."""
    exact = method == "exact"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "unfolded.drn")
        path.write_text(unfold(case, label, exact=exact))
        mdp = stormpy.build_model_from_drn[stormpy.Rational if exact else float](str(path))
    query = stormpy.parse_property('Pmax=? [F "target"]' if label == "bad" else 'Pmin=? [F "target"]')
    result = stormpy.model_checking(mdp, query, environment=METHODS[method]())
    reached = (Fraction(str(result[i].value)) for i in range(mdp.nr_states))
    values = (p if label == "bad" else 1 - p for p in reached)
    return [{name: next(values) for name in case["game"]["states"]} for _ in range(UNLIMITED + 1)]


def answer(case: Json, method: str) -> Json:
    """Returns what the unfolded MDP shows of the worst case. It says nothing of frequencies."""
    objective = OBJECTIVE.fullmatch(case["objective"])
    if case["task"] != "eval" or objective is None:
        return {}
    relation, bound, goal, bad = objective.groups()
    layers, threshold = violations(case, goal or bad, method), 1 - Fraction(bound)

    def breaks(budget: int) -> bool:
        violation = sum(p * layers[budget][s] for s, p in distribution(case["game"]["initial"]).items())
        return violation >= threshold if relation == ">" else violation > threshold

    if not breaks(UNLIMITED):
        return {"worst": {"transient": "unbreakable", "frequency": "unbreakable"}}
    for budget in range(UNLIMITED):
        if breaks(budget):
            return {"worst": {"transient": str(budget), "frequency": "0"}}
    if method == "exact" and layers[MAX_BUDGET] == layers[MAX_BUDGET // 2]:  # no budget will do more
        return {"worst": {"transient": "omega"}}
    return {}


def main() -> None:
    """Prints the answer to the case file that is named on the command line."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--method", choices=METHODS, default="exact", help="Storm's arithmetic")
    parser.add_argument("case", type=Path)
    arguments = parser.parse_args()
    print(json.dumps(answer(json.loads(arguments.case.read_text(), parse_float=Fraction), arguments.method)))


if __name__ == "__main__":
    main()
