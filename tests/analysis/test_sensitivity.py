import math
import sys

import pytest
import sympy

import machrep as mr
from support.cases import MODELS, close
from support.toys import Curved, Pair


def pair_slope(r):
    """d unavailability / dr, by hand from 2r² / (1 + 2r + 2r²)."""
    return 4 * r * (1 + r) / (1 + 2 * r + 2 * r**2) ** 2


@pytest.mark.parametrize("r", [1e-60, 1e-9, 0.1, 3, 1e9])
def test_a_pair_against_calculus(r):
    table = mr.sensitivity(Pair(r, 1))
    assert table.loc["unavailability"].tolist() == close([pair_slope(r), -r * pair_slope(r)], 1e-12)
    assert table.loc["availability", "failure_rate"] == close(-pair_slope(r), 1e-12)


def test_a_rule_that_needs_floats():
    found = mr.sensitivity(Curved(0.5, 1)).loc["unavailability", "failure_rate"]
    assert found == close(pair_slope(math.exp(0.5)) * math.exp(0.5), 1e-8)


@pytest.mark.parametrize("alpha", [0, 0.25])
def test_a_warm_spare_against_sympy_even_at_rate_zero(alpha):
    a = sympy.Symbol("a")
    weights = [1, (1 + a) / 4, (1 + a) / 16]
    slope = sympy.diff((weights[1] + 2 * weights[2]) / sum(weights), a).subs(a, alpha)
    model = mr.MachineRepair(
        machines=1, spares=1, failure_rate=1, repair_rate=4, spare_failure_rate=alpha
    )
    table = mr.sensitivity(model)
    assert list(table.columns) == ["failure_rate", "spare_failure_rate", "repair_rate"]
    assert table.loc["mean_failed", "spare_failure_rate"] == close(float(slope))


@pytest.mark.parametrize("name", [name for name in MODELS if "fifo" not in name])
def test_a_change_of_time_unit_moves_only_rates_and_times(name):
    table = mr.elasticities(MODELS[name])
    total = table[[column for column in table if "rate" in column]].sum(axis=1)
    found = total[["mean_failed", "unavailability", "throughput", "mean_sojourn"]].tolist()
    assert found == pytest.approx([0, 0, 1, -1], abs=1e-12)


def test_a_large_fleet_without_a_queue_against_the_binomial():
    """The mean failed is Mλ/(λ + μ), and the chance that none has failed is (μ/(λ + μ))^M."""
    model = mr.MachineRepair(machines=50_000, repairmen=50_000, failure_rate=0.002, repair_rate=1)
    slopes = mr.sensitivity(model).failure_rate
    assert slopes.mean_failed == close(50_000 / 1.002**2, 1e-8)
    assert slopes.full_strength == close(-50_000 * 1.002**-50_001, 1e-8)


@pytest.mark.parametrize("q", [0, 0.8, 1])
def test_the_route_for_large_chains_agrees_up_to_the_bounds(q, monkeypatch):
    model = MODELS["SwitchingFailure"].replace(switch_failure_prob=q)
    precise = mr.sensitivity(model)
    monkeypatch.setattr(sys.modules["machrep.analysis.sensitivity"], "MOST_WORK", 0)
    assert mr.sensitivity(model).to_numpy() == pytest.approx(
        precise.to_numpy(), rel=1e-8, abs=1e-10
    )
