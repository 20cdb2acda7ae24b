"""The sizing notebook's sentences, for one machine whose figures are known by hand."""

import math
from dataclasses import replace

import pytest

from machrep.analysis import sizing, what_if
from machrep.report import advice

# With S spares it is down 0.9 / (10^(S + 1) - 0.1) of the time: 0.0090 with one, 0.00090 with two.
BRIEF = sizing.Brief(
    machines=1, spares=1, mean_time_between_failures=10, mean_repair_time=1, mission_time=10
)


def answer(**changes):
    brief = replace(BRIEF, **changes)
    return advice.answer(brief, *sizing.search(brief))


def test_it_names_the_design_and_sets_todays_beside_it():
    assert answer() == (
        "**The cheapest way to keep the machine running for at least 99.9% of the time is 2 spares "
        "and 1 repairman.** That design is up 99.910% of the time and costs 64.45 per unit time. "
        "Today's fleet, with 1 spare and 1 repairman, is up 99.10% of the time, which misses the "
        "target, and costs 56.50 per unit time. Costs include downtime."
    )


def test_with_no_repair_it_gives_the_chance_of_lasting():
    """A mission has one failure on average, so n spares last with a Poisson chance."""
    said = answer(repairmen=0, availability_target=0.95, cost_downtime=0)
    lasting = math.exp(-1) * (1 + 1 + 1 / 2)
    assert f"With 2 spares, the chance of lasting the mission is {lasting:.1%}." in said
    assert "To weigh hiring a crew" in said
    assert "hiring" not in answer(mean_repair_time=None)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"machines": 2}, "keep all 2 machines running"),
        ({"machines": 2, "min_operating": 1}, "keep 1 of the 2 machines running"),
        ({"spares": 20}, "is up over 99.99999999% of the time"),
        ({"mean_repair_time": 1e5, "availability_target": 0.5}, "is up under 0.1% of the time"),
        ({"cost_repairman": 0}, "A price is 0"),
        ({"failures_observed": 10**6}, "It meets the target all across that 95% interval."),
    ],
)
def test_what_else_it_says(changes, words):
    assert words in answer(**changes)
    assert words not in answer()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"spare_failure_rate": 0.01}, "spares are cold"),
        ({"mean_repair_time": None}, "Every unit is new at the start"),
    ],
)
def test_the_table_of_other_times_says_what_it_assumes(changes, words):
    def said(brief):
        table = what_if.other_times(brief, brief.model, {"wear": {"life_cv": 0.5}})
        return advice.on_other_times(brief, brief.model, table)

    assert words in said(replace(BRIEF, **changes))
    assert words not in said(BRIEF)
