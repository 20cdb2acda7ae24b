import numpy as np
import pytest
from scipy import stats

import machrep as mr
from machrep.analysis import sizing, what_if
from machrep.report import advice
from support.cases import close


def test_the_interval_for_one_unit_against_trivedis_example():
    """10 failures in 9,990 hours up and 10 down (amod.ee.duke.edu/statistics.htm)."""
    brief = sizing.Brief(machines=1, spares=0, mean_time_between_failures=999, mean_repair_time=1)
    [row] = what_if.few_failures(brief, brief.model, [10]).to_dict("records")
    assert (round(row["availability from"], 4), round(row["to"], 4)) == (0.9975, 0.9996)


@pytest.mark.parametrize("mean_repair_time", [125, None])
def test_each_end_misses_the_truth_once_in_forty_samples(mean_repair_time):
    brief = sizing.Brief(mean_repair_time=mean_repair_time)
    lives, repairs = np.random.default_rng(1).exponential(size=(2, 100_000, 5)).mean(axis=2)
    overstated = lives / repairs if mean_repair_time else lives
    worst, best = (end.mean_time_between_failures / 1000 for end in what_if.interval(brief, 5))
    assert (overstated * worst > 1).mean() == pytest.approx(0.025, abs=0.002)
    assert (overstated * best < 1).mean() == pytest.approx(0.025, abs=0.002)


def test_the_safe_design_is_the_cheapest_at_the_worst_end():
    brief = sizing.Brief(failures_observed=10)
    worst = brief.model.replace(repair_rate=1 / 125 / stats.f.ppf(0.975, 20, 20))
    over = {"spares": range(30), "repairmen": range(1, 9)}
    safe = mr.optimize(worst, brief.cost, over, brief.acceptable).model
    text = advice.answer(brief, *sizing.search(brief))
    assert "99.9% of the time is 8 spares and 2 repairmen.**" in text
    assert f"interval takes {safe.spares} spares and {safe.repairmen} repairmen" in text


@pytest.mark.parametrize("shape", [0.3, 1, 2, 3.5, 20])
def test_the_spread_of_a_weibull_time(shape):
    time = stats.weibull_min(shape)
    assert what_if.weibull_cv(shape) == close(time.std() / time.mean())


@pytest.mark.parametrize("spares", [0, 3, 8, 25])
@pytest.mark.parametrize("target", [0.3, 0.999])
def test_the_spares_needed_are_the_fewest_that_meet_the_target(spares, target):
    brief = sizing.Brief(availability_target=target)
    cases = {"steady": {"repair_cv": 0.5}, "wild": {"repair_cv": 2}}
    table = what_if.other_times(brief, brief.design(spares, 3), cases)
    values = {"machines": 7, "min_operating": 7, "failure_rate": 0.001, "repair_rate": 0.008}
    for spreads, row in zip(cases.values(), table.to_dict("records"), strict=True):
        swept = mr.sweep(mr.GeneralTimes(**values, **spreads, repairmen=3), spares=range(26))
        assert row["unavailability"] == close(swept.unavailability[spares])
        assert row["spares needed"] == swept[swept.availability >= target].spares.min()


def test_a_crew_that_cannot_keep_up_is_named():
    brief = sizing.Brief(machines=9)
    table = what_if.other_times(brief, brief.model, {"steady": {"repair_cv": 0.5}})
    assert table.note[0] == "32 spares are too few"


def test_a_case_that_is_too_large_is_left_empty_and_said_to_be():
    brief = sizing.Brief(machines=10_000, mean_repair_time=50)
    design = brief.design(586, 518)
    table = what_if.other_times(brief, design, {"exponential": {}, "wear": {"life_cv": 0.5}})
    assert list(table["spares needed"]) == [586, None]
    assert list(table.note) == ["", "too large to solve here"]
    assert "its effect is not known" in advice.on_other_times(brief, design, table)


def test_with_no_repair_a_spread_of_repairs_is_left_out():
    brief = sizing.Brief(machines=1, mean_repair_time=None)
    cases = {"steady repairs": {"repair_cv": 0.5}, "exponential": {}}
    assert list(what_if.other_times(brief, brief.design(3, 0), cases).case) == ["exponential"]


def test_a_weibull_shape_is_positive():
    with pytest.raises(ValueError, match="shape = 0: must be"):
        what_if.weibull_cv(0)
