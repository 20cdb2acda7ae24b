"""Each paper's model becomes the textbook one in its limit, and the textbook one is known."""

from fractions import Fraction
from math import factorial

import pytest

import machrep as mr
from support.cases import MODELS, close, random_model

FLEET = {"machines": 6, "spares": 3, "min_operating": 2, "failure_rate": 0.3}
WARM = FLEET | {"spare_failure_rate": 0.1}
COMMON = ["mean_failed", "mean_operating", "mean_spares", "throughput", "mean_sojourn"]
COMMON += ["full_strength", "availability", "unavailability", "failure_frequency"]


def common(model):
    measures = model.solve(exact=True).measures
    return {name: measures[name] for name in COMMON}


def textbook(**parameters):
    return common(mr.MachineRepair(**parameters))


def test_one_repairman_has_palms_formula():
    weights = [Fraction(factorial(8), factorial(8 - n) * 5**n) for n in range(9)]
    solution = mr.MachineRepair(machines=8, failure_rate=0.1, repair_rate=0.5).solve(exact=True)
    assert list(solution.probabilities.values()) == [w / sum(weights) for w in weights]


@pytest.mark.parametrize("seed", range(8))
def test_waiting_is_seen_by_a_failing_unit(seed):
    solution = random_model("MachineRepair", seed).solve(exact=True)
    model = solution.model
    waits = solution.mean(lambda s: model.arrival_rate(s.failed) * (s.failed >= model.repairmen))
    assert solution.measures["wait_prob"] == waits / solution.flow("failure")


@pytest.mark.parametrize("spares", [0, 3])
def test_perfect_switches_and_no_second_server(spares):
    fleet = WARM | {"spares": spares}
    model = MODELS["SwitchingFailure"].replace(**fleet, switch_failure_prob=0, return_rate=0)
    assert common(model) == textbook(**fleet, repair_rate=2)


@pytest.mark.parametrize("spares", [0, 2])
def test_a_prompt_second_server_with_threshold_above_the_spares(spares):
    """It is then a crew of one that works twice as fast from the fourth failed unit on."""
    changes = {"spares": spares, "switch_failure_prob": 0, "return_rate": 1e15, "repair_rate_2": 2}
    solution = MODELS["SwitchingFailure"].replace(**FLEET | changes, spare_failure_rate=0).solve()
    weights = [1.0]
    for n in range(spares + 5):
        weights.append(weights[-1] * min(6, 6 + spares - n) * 0.3 / (2 if n + 1 < 4 else 4))
    assert solution.measures["unavailability"] == close(weights[-1] / sum(weights))


def test_without_spares_switching_cannot_matter():
    model = MODELS["SwitchingFailure"].replace(spares=0)
    assert common(model) == common(model.replace(switch_failure_prob=0))


def test_at_threshold_one_both_servers_work_on_a_lone_unit():
    model = MODELS["SwitchingFailure"].replace(threshold=1)
    lone = model.initial_state()._replace(failed=1, second_working=True)
    assert mr.Transition(model.initial_state(), 5, "repair") in list(model.transitions(lone))


@pytest.mark.parametrize("seed", range(8))
def test_units_enter_by_failing_or_by_failing_to_switch(seed):
    solution = random_model("SwitchingFailure", seed).solve(exact=True)
    failures = solution.flow("failure") + solution.flow("spare_failure")
    assert solution.flow("repair") == failures + solution.measures["failed_switch_rate"]


def test_servers_that_never_break():
    model = MODELS["UnreliableServers-working"]
    sound = {name: 0 for name in model.__dataclass_fields__ if "breakdown" in name}
    expected = textbook(**FLEET | {"spares": 5}, spare_failure_rate=0.9, repair_rate=4)
    assert common(model.replace(**sound)) == expected


@pytest.mark.parametrize(("name", "threshold"), [("FPolicy", 7), ("NPolicy", 1)])
def test_a_policy_that_acts_at_once(name, threshold):
    model = MODELS[name].replace(threshold=threshold, startup_rate=1e15)
    assert common(model) == close(textbook(**WARM, degraded_failure_rate=0.4, repair_rate=2))


@pytest.mark.parametrize("crew", ["per_mode", "shared", "fifo"])
@pytest.mark.parametrize("repairmen", [2, 4])
def test_one_patient_mode_and_no_extra_crew(crew, repairmen):
    plain = {"failure_rate_2": 0, "join_prob_1": 1, "renege_rate_1": 0, "extra_repairmen": 0}
    model = MODELS[f"TwoModes-{crew}"].replace(**plain, repairmen=repairmen)
    fleet = FLEET | {"min_operating": 1, "repairmen": repairmen}
    assert common(model) == textbook(**fleet, repair_rate=1.5)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("silent", ["failure_rate_1", "failure_rate_2"])
def test_the_crews_agree_when_only_one_mode_fails(seed, silent):
    model = random_model("TwoModes-fifo", seed).replace(**{silent: 0})
    assert common(model) == common(model.replace(crew="shared"))
    assert common(model) == common(model.replace(crew="per_mode"))
