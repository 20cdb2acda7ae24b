"""Nothing that a user names is overwritten or dropped, and inherited measures follow the chain."""

from __future__ import annotations

from dataclasses import dataclass, make_dataclass
from typing import Annotated

import numpy as np
import pytest

import machrep as mr
from machrep.markov.model import parameters
from machrep.models.fleet import Repairmen, RepairRate
from support.cases import MODELS, close
from support.toys import Toy, changed

pytestmark = pytest.mark.filterwarnings("error")

WEIGHTS = [1, 3 / 11, 6 / 11**2, 6 / 11**3]
P = [weight / sum(WEIGHTS) for weight in WEIGHTS]


def test_a_measure_named_availability_is_the_users():
    model = changed(Toy, is_down=mr.Model.is_down, observe=lambda s, n: {"availability": n < 3})()
    with pytest.warns(UserWarning, match="availability is the model's own"):
        assert model.solve().measures["availability"] == close(1 - P[3])
        assert mr.sensitivity(model).loc["availability", "lam"] < 0


def test_a_measure_named_unavailability_does_not_say_what_is_down():
    model = changed(Toy, observe=lambda s, n: {"unavailability": n > 0, "failure_frequency": 7})()
    with pytest.warns(UserWarning, match="unavailability is the model's own"):
        found = model.solve().measures
        assert 'label "down" = s>=3;' in mr.to_prism(model)
    assert found == close(
        {"unavailability": 1 - P[0], "availability": 1 - P[3], "failure_frequency": 7}
    )


@pytest.mark.parametrize("states", [{3}, {0}])
def test_a_measure_that_some_states_lack_is_kept(states):
    model = changed(Toy, observe=lambda self, n: {"rare": 1} if n in states else {})()
    with pytest.warns(UserWarning, match="no 'rare' in state"):
        assert model.solve().measures["rare"] == close(sum(P[n] for n in states))


def test_a_misspelt_flow_is_told():
    model = changed(Toy, derive=lambda self, mean, flow: {"x": flow["repairs"]})()
    with pytest.warns(UserWarning, match="Did you mean 'repair'"):
        model.solve().measures  # noqa: B018


def test_columns_that_would_share_a_name_are_all_kept():
    model = changed(Toy, derive=lambda s, mean, flow: {"lam": 5, "cost": 6, "feasible": 7})()
    with pytest.warns(UserWarning, match="two columns"):
        assert mr.sweep(model, lam=1.5).loc[0, ["lam", "lam_"]].tolist() == [1.5, 5]
        table = mr.optimize(model, lambda m, x: x["cost"] + 2, {"lam": 1.5}).table
    columns = ["lam", "cost", "feasible", "lam_", "cost_", "feasible_"]
    assert table.loc[0, columns].tolist() == [1.5, 8, True, 5, 6, 7]


@pytest.mark.parametrize("name", ["size", "grid", "events", "symbols", "vectorised", "using"])
def test_a_field_may_have_the_name_of_a_method(name):
    methods = {
        "initial_state": lambda self: 0,
        "transitions": lambda self, n: [mr.Transition((n + 1) % getattr(self, name), self.rate)],
        "observe": lambda self, n: {"n": n},
    }
    fields = [(name, int), ("rate", float)]
    model = make_dataclass("Ring", fields, bases=(mr.Model,), namespace=methods, frozen=True)(11, 2)
    assert mr.sweep(model, **{name: [11, 21]}).n.tolist() == close([5, 10])
    assert mr.averages(model, 0.0, start=3).n.tolist() == [3]
    assert r"\text{rate}" in mr.balance_equations(model).latex()
    assert model.solve(exact=True).measures["n"] == 5


def scaled(base, event, factor):
    def transitions(self, state):
        for move in base.transitions(self, state):
            yield move._replace(rate=move.rate * factor) if move.event == event else move

    return changed(base, transitions=transitions)


def test_the_chance_of_waiting_follows_a_subclass():
    six = {"machines": 6, "spares": 2, "failure_rate": 0.1}
    found = scaled(mr.MachineRepair, "repair", 0.5)(**six, repair_rate=0.5).solve().measures
    assert round(found["wait_prob"], 5) == 0.98837
    assert found == close(mr.MachineRepair(**six, repair_rate=0.25).solve().measures)


def test_failed_switches_follow_a_subclass():
    model = MODELS["SwitchingFailure"]
    doubled = scaled(mr.SwitchingFailure, "failure", 2)(**parameters(model))
    assert doubled.solve().measures == close(model.replace(failure_rate=0.4).solve().measures)


@pytest.mark.parametrize(
    "model",
    [
        mr.MachineRepair(machines=3, failure_rate=1, repair_rate=2),
        mr.GeneralTimes(machines=3, failure_rate=1, repair_rate=2, repair_cv=0.5),
        mr.MixedFleet(kinds=[mr.Kind(machines=3, failure_rate=1, repair_rate=2)]),
    ],
)
def test_the_time_in_the_shop_counts_every_way_out(model):
    def transitions(self, state):
        for move in type(model).transitions(self, state):
            yield move._replace(event="scrap") if move.event == "repair" else move

    fields = {name: getattr(model, name) for name in model.__dataclass_fields__}
    fields = {name: fields[name] for name in fields.keys() & parameters(model).keys()}
    found = changed(type(model), transitions=transitions)(**fields).solve()
    sojourn = found.measures["mean_failed"] / found.flow("failure")
    assert found.measures["mean_sojourn"] == close(sojourn)


@dataclass(frozen=True)
class Declared(Toy):
    mu: RepairRate = 2
    repairmen: Repairmen = 1
    lam: Annotated[float, mr.Parameter("κ_Δ", "failure rate", high=1)] = 1


def test_postponed_annotations_still_declare():
    assert list(mr.sensitivity(Declared())) == ["lam", "mu"]
    assert r"3 \kappa_{\Delta} \, P_{0} &= \mu \, P_{1}" in mr.balance_equations(Declared()).latex()
    with pytest.raises(ValueError, match=r"repairmen = 2\.5: must be a whole number"):
        Declared(repairmen=2.5)
    with pytest.raises(ValueError, match="lam = 2: must be a number from 0 to 1"):
        Declared(lam=2)


def test_an_annotation_that_cannot_be_read_is_told():
    @dataclass(frozen=True)
    class Local(Toy):
        mu: Unknown = 2  # noqa: F821

    with pytest.warns(UserWarning, match=r"annotation of Local\.mu"):
        Local()


def test_a_float_that_may_be_none_is_a_rate_though_it_holds_a_whole_number():
    fleet = mr.MachineRepair(machines=1, failure_rate=1, degraded_failure_rate=1, repair_rate=3)
    slope = mr.sensitivity(fleet).loc["unavailability", "degraded_failure_rate"]
    assert slope == close(3 / 16)  # μ / (λ + μ)²


def test_a_declared_value_is_stored_in_its_plain_form_and_held_to_its_range():
    fleet = mr.MachineRepair(
        machines=2, failure_rate=np.float64(1), repair_rate=1, fails_while_down=np.True_
    )
    assert type(fleet.failure_rate) is float
    assert fleet.fails_while_down is True
    with pytest.raises(ValueError, match="must be a whole number from 1 to 3"):
        mr.Count("R", "repairmen", low=1, high=3).check("repairmen", 4)


def test_a_second_base_class_has_its_own_checks_made():
    class Checked:
        def __post_init__(self):
            raise ValueError("checked")

    with pytest.raises(ValueError, match="checked"):
        type("Both", (Toy, Checked), {})()


def test_the_rate_of_failed_switches_is_known_over_time():
    """At first both spares are there: 3 failures a unit of time, and 1/2 + 1/4 lost at each."""
    shop = MODELS["SwitchingFailure"].replace(
        machines=3, min_operating=1, spares=2, threshold=1, failure_rate=1, switch_failure_prob=0.5
    )
    assert mr.transient(shop, 0).failed_switch_rate.tolist() == close([2.25])
