import math

import pytest

import machrep as mr
from support.cases import close
from support.toys import Pair

OVER = {"repair_rate": range(1, 21)}


def cost(model, measures):
    return model.repair_rate


def test_the_cheapest_feasible_point_wins():
    """Unavailability is 2/(μ² + 2μ + 2), which first falls below 0.02 at μ = 9."""
    best = mr.optimize(Pair(1, 1), cost, OVER, lambda m, x: x["unavailability"] < 0.02)
    assert (best.model, best.cost) == (Pair(1, 9), 9)
    assert best.measures["unavailability"] == close(2 / 101)
    assert best.table.feasible.tolist() == [False] * 8 + [True] * 12
    assert best.table.cost.tolist() == list(range(1, 21))


def test_no_feasible_point_says_what_was_searched():
    with pytest.raises(
        mr.Infeasible, match=r"20 searched: repair_rate in \{1, 2, 3, \.\.\., 20\}"
    ) as caught:
        mr.optimize(Pair(1, 1), cost, {"repair_rate": iter(range(1, 21))}, lambda m, x: False)
    assert len(caught.value.table) == 20


def test_a_failing_cost_names_its_point():
    with pytest.raises(ZeroDivisionError, match="at the point repair_rate=3"):
        mr.optimize(Pair(1, 1), lambda m, x: 1 / (m.repair_rate - 3), OVER)
    with pytest.raises(ValueError, match="repair_rate=1: the cost is NaN"):
        mr.optimize(Pair(1, 1), lambda m, x: math.nan, OVER)


def test_a_measure_that_is_the_cost_has_one_column():
    best = mr.optimize(
        Pair(1, 1), lambda _, found: found["cost"], OVER, using=lambda m: {"cost": m.repair_rate}
    )
    assert list(best.table) == ["repair_rate", "cost", "feasible"]


def test_a_range_with_no_feasible_point_is_named():
    with pytest.raises(mr.Infeasible, match="repair_rate between 1 and 2"):
        mr.optimize(Pair(1, 1), cost, {"repair_rate": mr.between(1, 2)}, lambda *_: False)
