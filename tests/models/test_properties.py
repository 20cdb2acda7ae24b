"""What must hold of all six models."""

import math
from collections import Counter
from dataclasses import FrozenInstanceError
from fractions import Fraction

import pytest

import machrep as mr
from support.cases import EXPECTED, MODELS, close, random_model


@pytest.mark.parametrize("name", MODELS)
def test_reference_values(name):
    expected = {key: value for key, value in EXPECTED[name].items() if key != "mttf"}
    measures = MODELS[name].solve().measures
    assert {key: measures[key] for key in expected} == close(expected)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("seed", range(10))
def test_invariants(name, seed):
    model = random_model(name, seed)
    exact = model.solve(exact=True)
    p, m = exact.probabilities, exact.measures
    assert sum(p.values()) == 1
    assert all(type(value) is Fraction for value in [*p.values(), *m.values()])
    net, entering = Counter(), 0
    for state in p:
        for target, rate, _ in exact.model.transitions(state):
            net[state] -= p[state] * rate
            net[target] += p[state] * rate
            entering += p[state] * rate * max(target.failed - state.failed, 0)
    assert not any(net.values())
    assert m["mean_sojourn"] == m["mean_failed"] / entering
    assert (
        m["mean_failed"] + m["mean_operating"] + m["mean_spares"] == model.machines + model.spares
    )
    assert m["availability"] + m["unavailability"] == 1
    assert model.solve().probabilities == close(p, 1e-13)
    assert model.solve().measures == close(m, 1e-13)
    assert len(p) <= model.size().states


BAD = [
    ("MachineRepair", "machines", 0),
    ("MachineRepair", "machines", True),
    ("MachineRepair", "spares", 2.5),
    ("MachineRepair", "repairmen", 0),
    ("MachineRepair", "min_operating", 11),
    ("MachineRepair", "failure_rate", -0.1),
    ("MachineRepair", "failure_rate", math.nan),
    ("MachineRepair", "repair_rate", math.inf),
    ("MachineRepair", "repair_rate", "0.5"),
    ("MachineRepair", "repair_rate", None),
    ("SwitchingFailure", "switch_failure_prob", 1.1),
    ("SwitchingFailure", "threshold", 0),
    ("SwitchingFailure", "threshold", 15),
    ("UnreliableServers-both", "recovers_to", "sound"),
    ("FPolicy", "threshold", 8),
    ("NPolicy", "threshold", 9),
    ("TwoModes-fifo", "crew", "lifo"),
    ("TwoModes-fifo", "extra_threshold", 1),
    ("TwoModes-fifo", "join_prob_2", 2),
]


@pytest.mark.parametrize(("name", "parameter", "value"), BAD)
def test_a_bad_parameter_is_named_with_its_value(name, parameter, value):
    with pytest.raises(ValueError, match=f"{parameter} = {value!r}: must be"):
        MODELS[name].replace(**{parameter: value})


def test_models_are_frozen_values():
    model = mr.MachineRepair(machines=20.0, failure_rate=1, repair_rate=2)
    assert type(model.machines) is int
    assert {model} == {model.replace(spares=0)}
    with pytest.raises(FrozenInstanceError):
        model.spares = 1
