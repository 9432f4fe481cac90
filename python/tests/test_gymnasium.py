"""Against the real environments: their tables, and their own steps."""

import json
import math
import random
import warnings
from fractions import Fraction
from types import SimpleNamespace

import gymnasium
import numpy as np
import pytest

import brink

pytestmark = pytest.mark.filterwarnings("ignore:.*(rounded numbers|time limit):brink.BrinkWarning")

GOAL, SAFELY = 'P>0.5 [F "goal"]', 'P>0.5 [!"bad" U "goal"]'
LABELS = {"goal": lambda t: t.terminated and t.reward != 0, "bad": lambda t: t.reward <= -10}
ENVIRONMENTS = {
    "lake": ("FrozenLake-v1", {"map_name": "8x8", "is_slippery": False}),
    "slippery lake": ("FrozenLake-v1", {"map_name": "8x8"}),
    "cliff": ("CliffWalking-v1", {}),
    "slippery cliff": ("CliffWalking-v1", {"is_slippery": True}),
    "taxi": ("Taxi-v4", {}),
    "rainy taxi": ("Taxi-v4", {"is_rainy": True}),
}


def make(name, **options):
    env = gymnasium.make(ENVIRONMENTS[name][0], **ENVIRONMENTS[name][1])
    return env, brink.from_gymnasium(env, **{"labels": LABELS, **options})


def backward_induction(env, steps, worth):
    """The best value over a horizon, in floats. worth(reward, terminated, future) is that of one outcome."""
    table, values = env.unwrapped.P, [0] * env.observation_space.n
    for _ in range(steps):
        values = [max(sum(p * worth(r, end, values[t]) for p, t, r, end in row) for row in table[s].values()) for s in sorted(table)]
    return env.unwrapped.initial_state_distrib @ values


def assert_rate(events, predicted):
    assert abs(np.mean(events) - predicted) <= 4 * math.sqrt(predicted * (1 - predicted) / len(events))


@pytest.mark.filterwarnings('ignore:no reachable state has the label "bad"')
@pytest.mark.parametrize("name", ENVIRONMENTS)
def test_values_are_those_of_the_table(name):
    env, game = make(name)
    reached = backward_induction(env, 20, lambda r, end, future: 0 if r <= -10 else r != 0 if end else future)
    earned = backward_induction(env, 20, lambda r, end, future: r + (0 if end else future))
    assert reached > 0
    assert brink.probability(game, 'Pmax=? [!"bad" U<=20 "goal"]').value == pytest.approx(reached)
    assert brink.probability(game, 'R{"reward"}max=? [C<=20]').value == pytest.approx(earned)


def test_reference_values():
    lake = brink.synthesize(make("slippery lake")[1], GOAL, tremble=True)
    assert (lake.worst.transient, lake.expected.transient) == (2, Fraction(3, 2))
    taxi = brink.synthesize(make("taxi")[1], GOAL, tremble=True)
    assert taxi.worst == brink.BreakingPoint(brink.OMEGA, Fraction(1, 2))
    assert taxi.expected == brink.BreakingPoint(brink.OMEGA, Fraction(1, 4))


def test_the_fall_from_the_cliff_is_an_event():
    best = brink.synthesize(make("cliff")[1], SAFELY, tremble=True)
    assert (best.worst, best.expected) == (1, Fraction(1, 2))  # the start is one step from the edge


def test_every_kind_of_policy_has_the_same_answer():
    _, game = make("slippery lake")
    best = brink.synthesize(game, GOAL, tremble=True, measure="expected")
    actions = [best.strategy(s) for s in range(64)]
    matrix = np.eye(4, dtype=np.float32)[actions]
    for policy in (
        best.strategy,
        actions,
        np.array(actions),
        matrix,
        dict(enumerate(actions)),
        matrix.__getitem__,
        lambda s: matrix[s].argmax(),
        lambda s: {actions[s]: 1.0},
    ):
        assert brink.evaluate(game, policy, GOAL, tremble=True).expected == Fraction(3, 2)


@pytest.mark.parametrize("measure", ["worst", "expected"])
def test_an_exported_attack_fails_the_policy_in_the_environment(measure, tmp_path):
    env, game = make("slippery lake")
    policy = list(map(brink.synthesize(game, GOAL, tremble=True, measure="expected").strategy, range(64)))
    answer = brink.evaluate(game, policy, GOAL, tremble=True, measure=measure, attack=tmp_path / "attack.json")
    attack = json.loads((tmp_path / "attack.json").read_text())
    lake, dice, failures, spending = env.unwrapped, random.Random(1), [], []
    lake.reset(seed=1)
    plans = [{} for _ in attack["plans"]]
    for plan, written in zip(plans, attack["plans"], strict=True):
        for decision in written["decisions"]:
            plan.setdefault(decision["state"], []).append(decision)
    for _ in range(300):
        (plan,) = dice.choices(plans, [Fraction(plan["weight"]) for plan in attack["plans"]])
        (state, _), spent, ended = lake.reset(), 0, False
        while not ended:
            due = [d for d in plan.get(str(state), ()) if d.get("from", 0) <= spent]
            forced = due[-1].get("disturbance") if due else None
            spent += forced is not None
            state, reward, ended, _, _ = lake.step(policy[state] if forced is None else int(forced))
        failures.append(reward == 0)
        spending.append(spent)
    assert Fraction(attack["violation"]) >= Fraction(1, 2)
    assert_rate(failures, Fraction(attack["violation"]))
    if measure == "worst":
        assert max(spending) == answer.worst
    else:
        assert abs(np.mean(spending) - answer.expected.transient) <= 4 * np.std(spending) / math.sqrt(len(spending))


def episodes(env, strategy, steps, count):
    """The rewards of each seeded episode."""
    env.reset(seed=1)
    for _ in range(count):
        (state, _), run, rewards, ended = env.reset(), strategy.start(), [], False
        while not ended and len(rewards) < steps:
            state, reward, ended, _, _ = env.step(run.step(state, rewards[-1] if rewards else None))
            rewards.append(reward)
        yield rewards, ended


def test_a_strategy_with_a_clock_meets_its_deadline_in_the_environment():
    env = gymnasium.make("FrozenLake-v1")
    best = brink.probability(brink.from_gymnasium(env, LABELS), 'Pmax=? [F<=20 "goal"]', keep_strategy=True)
    assert_rate([rewards[-1] == 1 for rewards, _ in episodes(env, best.strategy, 20, 500)], best.value)
    with pytest.raises(brink.InputError, match=r"strategy.start\(\)"):
        best.strategy(0)


def test_a_run_may_be_shown_the_state_in_which_it_ended():
    env = gymnasium.make("FrozenLake-v1", desc=["SFG"], is_slippery=False)
    run = brink.probability(brink.from_gymnasium(env, LABELS), 'Pmax=? [!"goal" U[3,3] "goal"]', keep_strategy=True).strategy.start()
    actions = [run.step(env.reset(seed=1)[0])]
    for _ in range(3):
        actions.append(run.step(env.step(actions[-1])[0]))
    assert actions[-2:] == [2, None]


@pytest.mark.parametrize("measure", ["worst", "expected"])
@pytest.mark.parametrize(("name", "objective", "steps", "least"), [("rainy taxi", SAFELY, 25, 0.9), ("slippery cliff", SAFELY, 100, 0.88)])
def test_a_synthesised_strategy_does_well_on_a_calm_day(name, objective, steps, least, measure):
    env, game = make(name)
    best = brink.synthesize(game, objective, tremble=True, measure=measure)
    assert getattr(brink.evaluate(game, best.strategy, objective, tremble=True, measure=measure), measure) == getattr(best, measure)
    timely = brink.probability(game, f'P=? [!"bad" U<={steps} "goal"]', strategy=best.strategy).value
    assert timely >= least
    assert_rate([ended and min(rewards) > -10 for rewards, ended in episodes(env, best.strategy, steps, 100)], timely)


def test_repair():
    _, game = make("slippery lake")
    reckless = [1 if state % 8 == 7 else 2 for state in range(64)]
    fixed = brink.repair(game, reckless, GOAL, tremble=True, measure="worst")
    assert (fixed.before.worst, fixed.worst) == (0, 2)
    assert brink.evaluate(game, fixed.strategy, GOAL, tremble=True).worst == 2
    assert 0 < fixed.changed == len(fixed.changes)
    assert all(change.before == str(reckless[int(change.state)]) != change.after for change in fixed.changes)
    assert fixed.undisturbed.value <= fixed.undisturbed.best_value == pytest.approx(1)
    assert brink.repair(game, fixed.strategy, GOAL, tremble=True, measure="worst", to=fixed.worst).changed == 0
    with pytest.raises(brink.InputError, match="above the optimum: .* is 2"):
        brink.repair(game, reckless, GOAL, tremble=True, measure="worst", to=brink.BreakingPoint(brink.OMEGA, Fraction(1, 2)))


def test_a_strategy_with_modes_follows_labels_that_depend_on_the_reward():
    env, game = make("slippery cliff")
    fall_and_finish = brink.probability(game, 'Pmax=? [F ("bad" & (F "goal"))]', keep_strategy=True)
    assert fall_and_finish.value == 1
    assert all(ended and -100 in rewards for rewards, ended in episodes(env, fall_and_finish.strategy, 100_000, 5))
    run = fall_and_finish.strategy.start()
    run.step(36)
    with pytest.raises(brink.InputError, match="give the reward"):
        run.step(36)


def test_a_reward_that_depends_on_the_outcome_has_no_bound():
    with pytest.raises(brink.InputError, match="only the mean is kept"):
        brink.probability(make("slippery lake")[1], 'Pmax=? [F{"reward"}>=1 true]')


def test_further_rewards_and_variables():
    _, game = make("cliff", rewards={"cost": lambda t: -t.reward}, variables={"x": lambda s: s % 12, "y": lambda s: 3 - s // 12})
    assert brink.probability(game, 'R{"cost"}min=? [F "terminated"]').value == 13
    assert brink.probability(game, "Tmin=? [F x=2 & y=3]").value == 5


def test_disturbances_with_costs():
    def gust(state):
        return [(0.5, 36, -100, False), (0.5, state, -1, False)] if state == 24 else []

    for given in (gust, {24: gust(24)}, [gust(s) for s in range(48)]):
        _, game = make("cliff", disturbances={"gust": given}, costs={"gust": 3})
        assert brink.synthesize(game, 'P>0.2 [!"bad" U "goal"]').worst == 9  # three gusts fell 7/8 of the runs


def caught(work):
    with warnings.catch_warnings(record=True) as found:
        warnings.simplefilter("always")
        work()
    assert all(warning.filename == __file__ for warning in found)
    return [str(warning.message) for warning in found]


def test_warnings():
    env, game = make("slippery lake")
    (rounded,) = caught(lambda: brink.from_gymnasium(env))
    assert "as 1/3" in rounded
    for ignoring in ('Pmax=? [F "goal"]', 'Pmax=? [F<=101 "goal"]', "Rmax=? [C<=101]"):
        (limit,) = caught(lambda query=ignoring: brink.probability(game, query))
        assert "time limit of 100 steps" in limit
    assert not caught(lambda: [brink.probability(game, query) for query in ('Pmax=? [F<=100 "goal"]', "Rmax=? [C<=100]")])
    assert not caught(lambda: brink.probability(make("cliff")[1], 'Pmax=? [F "goal"]'))
    (wrapped,) = caught(lambda: brink.from_gymnasium(gymnasium.wrappers.TransformReward(make("cliff")[0], abs)))
    assert "TransformReward changes the rewards" in wrapped


def test_the_initial_distribution_is_kept():
    assert brink.probability(make("taxi")[1], "Pmax=? [F<=0 s=1]").value == Fraction(1, 300)


def test_any_table_serves():
    table = {
        (0, 0): {"stay": [(1, (0, 0), 0, False)], "go": [(Fraction(1, 7), "out", 1, True), (Fraction(6, 7), "out", 0, True)]},
        "out": {},
    }
    game = brink.from_gymnasium(SimpleNamespace(P=table), LABELS, initial=(0, 0))
    best = brink.probability(game, 'Pmax=? [F "goal"]', keep_strategy=True)
    assert (best.value, best.strategy((0, 0)), best.strategy("out")) == (Fraction(1, 7), "go", None)
    assert brink.probability(game, 'P=? [F "goal"]', strategy={(0, 0): "stay"}).value == 0


@pytest.mark.parametrize(
    ("env", "reason"),
    [
        (lambda: gymnasium.make("CartPole-v1"), "CartPole-v1 has no transition table"),
        (lambda: gymnasium.make("Taxi-v4", fickle_passenger=True), "leaves out the fickle passenger"),
        (lambda: SimpleNamespace(P=[[[(1, 0, 0, False)]]]), "initial="),
        (lambda: SimpleNamespace(P=[[[(1, 7, 0, False)]]], isd=[1]), "leads to 7, which is no state"),
        (lambda: SimpleNamespace(P=[[[(1, 0, 0)]]], isd=[1]), "list of outcomes"),
        (lambda: SimpleNamespace(P=[[[(0.9, 0, 0, False)]]], isd=[1]), "move 0 in state 0: the probabilities sum to 0.9,"),
        (lambda: gymnasium.make_vec("FrozenLake-v1"), "give a single one"),
        (lambda: SimpleNamespace(P=3, isd=[1]), "is no table"),
    ],
)
def test_refusals(env, reason):
    with pytest.raises(brink.InputError, match=reason):
        brink.from_gymnasium(env())
