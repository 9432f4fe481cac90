"""Matrices, their floats, and policies for them."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import brink

# Action 0 wins from state 0 by 3/4, and action 1 moves to state 1, which wins by 1/2. State 2 is won, and 3 lost.
P = np.array(
    [
        [[0, 0, 0.75, 0.25], [0, 0, 0.5, 0.5], [0, 0, 1, 0], [0, 0, 0, 1]],
        [[0, 1, 0, 0], [0, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]],
    ]
)
WIN = 'Pmax=? [F "won"]'


def game(transitions=P, reward=None, **options):
    return brink.from_arrays(transitions, reward, **{"labels": {"won": [2]}, **options})


@pytest.mark.parametrize(
    "transitions",
    [
        P,
        P.tolist(),
        P.swapaxes(0, 1),
        P.astype(np.float32),
        [sparse.csr_matrix(m) for m in P],
        tuple(sparse.coo_array(m) for m in P),
        np.array([sparse.csr_matrix(m) for m in P], object),
        [[[Fraction(p) for p in row] for row in m] for m in P],
    ],
)
def test_layouts_give_one_game(transitions):
    assert game(transitions) == game()
    assert brink.probability(game(transitions), WIN).value == Fraction(3, 4)


def test_repeated_entries_are_merged_exactly():
    thirds = sparse.coo_array(([1 / 3, 1 / 3, 1 - 2 / 3, 1], ([0, 0, 0, 1], [1, 0, 1, 1])))
    with pytest.warns(brink.BrinkWarning, match="as 1/3") as found:
        merged = brink.from_arrays([thirds])
    assert len(found) == 1
    assert brink.probability(merged, "P=? [X s=1]").value == Fraction(2, 3)


@pytest.mark.filterwarnings("ignore:.*rounded numbers")
@pytest.mark.parametrize(
    ("row", "first"),
    [
        ([0.1 + 0.2, 0.7], Fraction(3, 10)),
        ([1 - 0.9999999, 0.9999999], Fraction(1, 10**7)),
        ([0.333333] * 3, Fraction(1, 3)),
        (np.float32([1 / 3] * 3), Fraction(1, 3)),
        (np.float32([0.1, 0.9]).astype(float), Fraction(1, 10)),
        ([1e-30, 1.0], Fraction(1, 10**30)),
        ([0.123456789, 0.876543211], Fraction(123456789, 10**9)),
        ([13 / 4999, 4986 / 4999], Fraction(13, 4999)),
        ([1 / math.e, 1 - 1 / math.e], Fraction("0.36787944117144233")),
    ],
)
def test_floats_become_what_they_stand_for(row, first):
    chain = brink.from_arrays([np.array([row] * len(row))])
    assert brink.probability(chain, "P=? [X s=0]").value == first


def test_a_softmax_is_a_policy():
    weights = np.exp(np.random.default_rng(1).normal(size=(4, 2)).astype(np.float32))
    policy = weights / weights.sum(axis=1, keepdims=True)
    policy[1] = 1, 0
    with pytest.warns(brink.BrinkWarning, match="the policy has rounded numbers"):
        assert brink.probability(game(), WIN, strategy=policy).value == pytest.approx(policy[0] @ [0.75, 0.5])


def test_rewards_in_three_shapes():
    by_transition = np.zeros((2, 4, 4))
    by_transition[0, 0, 2] = 8
    for reward, best in (
        ([1, 10, 0, 0], 11),
        ([[5, 1], [2, 0], [0, 0], [0, 0]], 5),
        (by_transition, 6),
        (list(map(sparse.csr_array, by_transition)), 6),
    ):
        assert brink.probability(game(P, reward), "Rmax=? [C<=3]").value == best
    assert brink.probability(game(P, [1, 10, 0, 0]), "Rmax=? [I=1]").value == 10
    assert brink.probability(game(labels={"out": [2]}), 'Tmin=? [F "out"]').value == math.inf


def test_labels_and_initial_states():
    for won in ({2}, np.arange(4) == 2, lambda t: t.next_state == 2):
        for initial, value in ((1, Fraction(1, 2)), ([0.5, 0.5, 0, 0], Fraction(5, 8)), ({0: 0.5, 3: 0.5}, Fraction(3, 8))):
            assert brink.probability(game(labels={"won": won}, initial=initial), WIN).value == value


def test_disturbances():
    push = np.zeros((4, 4))
    push[0, 1] = 1
    pushed = game(disturbances={'50% "push"': push}, costs={'50% "push"': 4}, disturbance_rewards={'50% "push"': -7})
    answer = brink.evaluate(pushed, [0, 0, 0, 0], 'P>0.625 [F "won"]')
    assert (answer.worst, answer.expected) == (4, 2)
    assert brink.probability(pushed, "Rmax=? [C<=1]", budget=4).value == -7


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"transitions": P[0]}, "a matrix for each action"),
        ({"transitions": P[:, :3]}, "shape"),
        ({"transitions": -P}, "negative"),
        ({"transitions": P * 0.9}, "move 0 in state 0: the probabilities sum to 0.9,"),
        ({"transitions": P * np.nan}, "nan is not a finite"),
        ({"reward": [1, 2]}, "shape"),
        ({"labels": {"won": [4]}}, "has 4, which is no state"),
        ({"labels": {"won": 2}}, "neither"),
        ({"costs": {"gust": 2}}, "no disturbance"),
        ({"initial": 9}, "no state"),
        ({"initial": [1, 1, 0, 0]}, "sum to 2"),
        ({"disturbances": {"0": P[0]}}, "different names"),
    ],
)
def test_bad_arrays(options, reason):
    with pytest.raises(brink.InputError, match=reason):
        game(**options)


@pytest.mark.parametrize(
    ("policy", "reason"),
    [
        ([0, 0], "2 rows, and the model 4 states"),
        ([5, 0, 0, 0], "state 0: 5 is no action"),
        ({9: 0}, "9, which is no state"),
        (np.ones((4, 2)), "sum to 2"),
        (np.ones((4, 3)) / 3, "2 probabilities"),
        ([0, 1, 0, 0], 'no action "1"'),
        (3, "not a int"),
    ],
)
def test_bad_policies(policy, reason):
    with pytest.raises(brink.InputError, match=reason):
        brink.probability(game(), WIN, strategy=policy)


def test_a_silent_policy_gets_a_warning():
    with pytest.warns(brink.BrinkWarning, match="adversary"):
        assert brink.probability(game(), WIN, strategy={}).value == Fraction(1, 2)


@pytest.mark.parametrize(
    "test",
    [
        lambda t: True,
        lambda t: t.reward > 0,
        lambda t: t.reward > 0 and t.action == 1,
        lambda t: t.action and t.state < t.next_state,
        lambda t: t[3] > 0,
        lambda t: t in {(0, 0, 1, 0, False)},
        lambda t: isinstance(t, tuple) and t.reward > 0,
        lambda t: "action=1" in str(t),
        lambda t: t._asdict()["reward"] > 0,
        lambda t: t != (0, 0, 1, 0, False),
    ],
)
def test_a_large_table_gets_the_same_labels_with_fewer_calls(test, monkeypatch):
    ring = [np.roll(np.eye(200), step, axis=1) for step in (1, 7)]
    reward = np.arange(400).reshape(200, 2) % 3
    one_by_one = brink.from_arrays(ring, reward, labels={"l": test}, rewards={"r": lambda t: int(test(t))})
    monkeypatch.setattr("brink._events._LARGE", 0)
    assert brink.from_arrays(ring, reward, labels={"l": test}, rewards={"r": lambda t: int(test(t))}) == one_by_one
    calls = []
    brink.from_arrays(ring, reward, labels={"l": lambda t: calls.append(t.reward)})
    assert len(calls) <= 4
