"""The headline figures, as a first pass with an independent exact solver found them."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import machrep as mr
from machrep.papers.switching_failure import printed as switching_failure
from machrep.papers.switching_failure import tables
from machrep.papers.threshold_policies.checks import N_EXAMPLE, cases, evaluate
from machrep.papers.threshold_policies.printed import CORRECTIONS
from machrep.papers.threshold_policies.recursion import recursion
from machrep.papers.threshold_policies.study import recursion_error
from machrep.papers.two_modes import cost_problem, study
from machrep.papers.two_modes import printed as two_modes
from machrep.papers.two_modes.checks import branch_ratios, is_exact
from machrep.papers.two_modes.product_form import product_form
from machrep.papers.unreliable_servers import printed as unreliable_servers
from support.cases import EXPECTED, MODELS, close, random_model


def test_the_agreement_of_the_192_numbers():
    numbers = tables.comparison()
    assert tables.agreement(numbers).loc["all"].tolist() == [192, 141, 170, 185]
    assert numbers.loc[0, ["as_printed", "corrected"]].tolist() == pytest.approx(
        [17.7234, 17.1252], abs=5e-5
    )
    assert round(numbers[numbers.table == 4].stated.iloc[0], 2) == 11.88
    assert round(tables.fit_table_4()["failure_rate"], 4) == 0.3001


def test_a_slip_in_a_typed_equation_would_be_seen():
    model = MODELS["SwitchingFailure"]
    first, *rest = switching_failure.equations(mr.symbolic(model))
    assert mr.leaks([first, *rest]).empty
    slipped = [first._replace(outflow=2 * first.outflow), *rest]
    assert len(mr.leaks(slipped)) == len(mr.mismatches(slipped, model)) == 1


def test_where_the_servers_equations_leak():
    b1, r1 = sympy.symbols("breakdown_rate_1 recovery_rate_1")
    found = mr.leaks(unreliable_servers.equations(mr.symbolic(unreliable_servers.MODEL)))
    middle = {state.servers: gain for state, _, gain in found.to_numpy() if state.failed == 4}
    assert middle == {"11": -b1, "10": -b1, "p1": -r1, "01": b1 + r1}
    assert mr.sweep(unreliable_servers.MODEL, min_operating=[1, 5]).mean_failed.round(
        4
    ).tolist() == [3.5139, 3.4268]


def test_equation_35_is_too_large_by_exactly_n():
    checks = evaluate(cases()).query("label == '35'")
    assert (checks.printed - checks.truth).tolist() == [model.threshold for model in checks.model]
    example = checks[checks.model == N_EXAMPLE].iloc[0]
    assert round(example.truth / example.printed, 4) == Fraction("0.8923")


@pytest.mark.parametrize("name", ["FPolicy", "NPolicy"])
@pytest.mark.parametrize("seed", range(10))
def test_our_forms_and_the_recursion_hold_on_random_fleets(name, seed):
    model = random_model(name, seed)
    assert recursion(model, exact=True) == model.solve(exact=True).probabilities
    for check in evaluate([model]).itertuples():
        assert check.truth == (check.printed if check.corrected is None else check.corrected)
        assert (check.corrected is not None and check.printed is not None) == (
            check.label in CORRECTIONS
        )


@pytest.mark.parametrize("name", ["FPolicy", "NPolicy"])
def test_the_recursion_does_not_overflow(name):
    assert recursion_error(MODELS[name].replace(machines=20_000)) < 1e-10


@pytest.mark.parametrize("seed", range(10))
def test_the_product_form_is_exact_for_a_crew_for_each_mode(seed):
    assert is_exact(random_model("TwoModes-per_mode", seed))


def test_the_product_form_gives_the_reference_values():
    model = MODELS["TwoModes-per_mode"]
    p = product_form(model)
    failed = np.add.outer(range(10), range(10))
    assert (p * failed).sum() == close(EXPECTED["TwoModes-per_mode"]["mean_failed"])
    assert round(study.overstaffed(model), 2) == 0.47


def test_the_product_form_and_the_solver_agree_on_a_thousand_machines():
    assert study.product_form_error(MODELS["TwoModes-per_mode"].replace(machines=1000)) < 1e-10


@pytest.mark.parametrize("model", two_modes.CASES)
def test_where_the_printed_branches_are_right(model):
    crew = model.repairmen
    for i, j, ratio in branch_ratios(model).to_numpy():
        assert (ratio == 1) == (i * j == 0 or i + j <= crew or min(i, j) >= crew)


def test_the_cheapest_design_moves_with_the_reading():
    """As the notebook says: 4 spares by the formula, which miss the target; 5 in truth."""
    costs = cost_problem.Costs()
    best = cost_problem.optima(cost_problem.cost_tables(two_modes.MODEL, costs)[0])
    formula, real = best.iloc[0], best.iloc[-1]
    assert (formula["S*"], real["S*"], real.reading) == (4, 5, "fifo")
    assert formula["A_V in the fifo shop"] < costs.availability_target <= real["A_V"]
