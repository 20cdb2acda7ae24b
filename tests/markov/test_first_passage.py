import math
from fractions import Fraction

import pytest

import machrep as mr
from support.cases import EXPECTED, MODELS, close
from support.toys import Graph, Pair


@pytest.mark.parametrize("name", MODELS)
def test_reference_values(name):
    assert mr.mttf(MODELS[name]) == close(EXPECTED[name]["mttf"])


def test_a_pair_lasts_three_lambda_plus_mu_over_two_lambda_squared():
    assert mr.mttf(Pair(0.1, 1), exact=True) == Fraction(65)


@pytest.mark.parametrize("spares", [24, 60])
def test_accurate_beyond_1e100_repair_times(spares):
    step = total = 0  # the birth-death recursion for the time to climb one level
    for _ in range(spares + 1):
        step = (1 + step) * 10**4
        total += step
    model = mr.MachineRepair(machines=1, spares=spares, failure_rate=1e-4, repair_rate=1)
    assert total >= 10**100
    assert mr.mttf(model) == close(total)


@pytest.mark.parametrize(
    ("changes", "expected"), [({}, 1.648), ({"repairmen": 2}, 3.360), ({"spares": 4}, 2.597)]
)
def test_another_spare_or_another_repairman(changes, expected):
    fleet = mr.MachineRepair(machines=7, min_operating=7, spares=3, failure_rate=1, repair_rate=8)
    assert round(mr.mttf(fleet.replace(**changes)), 3) == expected


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (Pair(0, 1), math.inf),
        (Pair(1, 0), 1.5),
        (Graph(((0, 1, 1),), down=(0,)), 0),
        (Graph(((0, "safe", 1), (0, "down", 1)), down=("down",)), math.inf),
        (Graph(((0, "a", 1), (0, "b", 3)), down=("a", "b")), 0.25),
    ],
)
def test_edges(model, expected):
    assert mr.mttf(model) == close(expected)


def test_a_system_that_may_never_fail_has_no_exact_mean_life():
    edges = (0, "safe", 1), ("safe", "safer", 1), ("safer", "safe", 1), (0, "down", 1)
    assert mr.mttf(Graph(edges, down=("down",)), exact=True) == math.inf
