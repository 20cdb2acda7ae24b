"""Fractions, symbols and short steps refine what plain Python gives, or say that they cannot."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated

import numpy as np
import pytest
import sympy

import machrep as mr
from support.cases import close
from support.toys import Toy, changed

pytestmark = pytest.mark.filterwarnings("error")

LAM, MU = sympy.symbols("lam mu")
AT = {LAM: sympy.Rational(1, 10), MU: sympy.Rational(11, 10)}


def mean_failed(failures=lambda n: (3 - n) * LAM, repairs=lambda n: MU):
    weights = [sympy.Integer(1)]
    for n in range(3):
        weights.append(weights[-1] * failures(n) / repairs(n + 1))
    return sum(n * weight for n, weight in enumerate(weights)) / sum(weights)


def slopes(formula, at=AT):
    return [float(formula.diff(symbol).subs(at)) for symbol in at]


@pytest.mark.parametrize("wrap", [lambda x: x, float, np.float64])
def test_the_slope_of_a_cost(wrap):
    model = changed(
        Toy, derive=lambda self, mean, flow: {"c": wrap(12.5 * mean["L"]) + 3 * self.mu}
    )
    found = mr.sensitivity(model()).loc["c"].tolist()
    assert found == close(slopes(12.5 * mean_failed() + 3 * MU), 1e-8)
    assert [round(x, 3) for x in found] == [37.654, -0.423]


def test_rounding_does_not_swallow_the_step():
    model = changed(Toy, failures=lambda self, n: round((3 - n) * self.lam, 12))()
    assert mr.sensitivity(model).loc["L"].tolist() == close(slopes(mean_failed()), 1e-7)


def test_a_pressure_coefficient():
    @dataclass(frozen=True)
    class Pressed(Toy):
        alpha: float = 0.5

        def repairs(self, n):
            return self.mu * n**self.alpha

    alpha = sympy.Symbol("alpha")
    formula, at = mean_failed(repairs=lambda n: MU * n**alpha), AT | {alpha: 0.5}
    assert mr.sensitivity(Pressed()).loc["L"].tolist() == close(slopes(formula, at), 1e-8)
    with pytest.warns(UserWarning, match="not exact: a rate in state 2"):
        assert Pressed().solve(exact=True).measures["L"] == close(float(formula.subs(at)))
    assert Pressed(alpha=2).solve(exact=True).measures["L"] == formula.subs(AT | {alpha: 2})
    assert mr.balance_equations(Pressed())[1].rhs.has(MU * 2**alpha)


def test_a_rate_of_zero_that_switches_a_move_on():
    def failures(self, n):
        return 0.1 * (3 - n) + (self.lam if self.lam > 0 else 0)

    found = mr.sensitivity(changed(Toy, failures=failures)(lam=0)).loc["L", "lam"]
    formula = mean_failed(lambda n: sympy.Rational(3 - n, 10) + LAM)
    assert found == close(slopes(formula, AT | {LAM: 0})[0], 1e-13)


@pytest.mark.parametrize("precise", [True, False])
def test_a_kink_nearby_does_no_harm_and_one_at_the_point_is_told(precise, monkeypatch):
    if not precise:
        monkeypatch.setattr(mr.analysis.sensitivity, "MOST_WORK", 0)
    near = changed(Toy, failures=lambda self, n: (3 - n) * min(self.lam, 0.10005))()
    assert mr.sensitivity(near).loc["L"].tolist() == close(slopes(mean_failed()), 1e-8)
    jump = changed(Toy, repairs=lambda self, n: self.mu * (2 if self.lam >= 0.1 else 1))()
    with pytest.warns(UserWarning, match="not smooth at lam = 0.1; the slope is from above"):
        found = mr.sensitivity(jump).loc["L"].tolist()
    assert found == close(slopes(mean_failed(repairs=lambda n: 2 * MU)), 1e-8)
    spike = changed(Toy, repairs=lambda self, n: self.mu * (2 if self.lam == 0.1 else 1))()
    with pytest.warns(UserWarning, match="not smooth on either side of lam"):
        assert math.isnan(mr.sensitivity(spike).loc["L", "lam"])


def test_an_infinite_parameter_has_no_slope():
    model = changed(Toy, repairs=lambda self, n: min(self.mu, 1.1))(mu=math.inf)
    found = mr.sensitivity(model).loc["L"]
    assert found.lam == close(slopes(mean_failed())[0])
    assert math.isnan(found.mu)


@pytest.mark.parametrize(
    ("test", "holds"),
    [
        (lambda lam: lam >= 0.1, True),
        (lambda lam: lam == 0.1, True),
        (lambda lam: lam * 3 <= 0.3, False),  # in floats the product is a little over
        (lambda lam: lam in {0.1}, True),
        (lambda lam: str(lam) == "0.1", True),
        (lambda lam: isinstance(lam, float), True),
        (lambda lam: type(lam) is float, True),
    ],
)
def test_exact_numbers_branch_as_floats_do(test, holds):
    model = changed(Toy, repairs=lambda self, n: self.mu * (2 if test(self.lam) else 1))()
    assert mr.mttf(model, exact=True) == (Fraction(2915, 3) if holds else Fraction(880, 3))


def test_a_quotient_of_counts_stays_exact():
    model = changed(Toy, failures=lambda self, n: (3 - n) / 3 * self.lam)()
    assert Fraction(1, 15) in model.solve(exact=True).chain.rate
    assert mr.balance_equations(model)[2].rhs.has(2 * LAM / 3)


def test_a_short_float_counts_as_it_does_in_plain_python():
    model = changed(Toy, observe=lambda self, n: {"x": np.float16(0.1)})()
    assert model.solve(exact=True).measures["x"] == Fraction(819, 8192)


@pytest.mark.parametrize("factor", [np.tanh(True), np.float32(0.3)])
def test_a_rate_that_is_rounded_to_a_short_float_stays_rounded(factor):
    model = changed(Toy, repairs=lambda self, n: self.mu * factor)()
    rounded = sympy.Rational(float(1.1 * factor))
    true = float(mean_failed(repairs=lambda n: rounded).subs(AT))
    with pytest.warns(UserWarning, match="not exact"):
        assert float(model.solve(exact=True).measures["L"]) == close(true)
    with pytest.warns(UserWarning, match="value of mu in place of its symbol"):
        mr.balance_equations(model)


def test_a_float_constant_in_derive_stays_exact():
    model = changed(Toy, derive=lambda self, mean, flow: {"c": 12.5 * mean["L"] + flow("repair")})()
    found = model.solve(exact=True)
    assert found.measures["c"] == Fraction(25, 2) * found.measures["L"] + found.flow("repair")


@pytest.mark.parametrize("function", [math.exp, np.exp])
def test_a_loss_is_told(function):
    model = changed(Toy, repairs=lambda self, n: function(self.mu))()
    with pytest.warns(UserWarning, match="not exact"):
        assert float(model.solve(exact=True).measures["L"]) == close(model.solve().measures["L"])
    with pytest.warns(UserWarning, match="value of mu in place of its symbol"):
        mr.balance_equations(model)


@pytest.mark.parametrize("function", [float, lambda x: round(x, 1), lambda x: np.array([x])[0]])
def test_a_symbol_that_became_its_value_is_told(function):
    with pytest.warns(UserWarning, match="value of mu in place of its symbol"):
        mr.balance_equations(changed(Toy, repairs=lambda self, n: function(self.mu))())


@pytest.mark.parametrize(
    "repairs",
    [
        lambda self, n: np.maximum(self.mu, 0.2),
        lambda self, n: abs(-self.mu),
        lambda self, n: (np.array([0, 1, 1, 1]) * self.mu)[n],
        lambda self, n: np.minimum(n, 1) * self.mu,
        lambda self, n: self.mu if self.lam >= 0.1 else 5,
    ],
)
def test_a_symbol_survives(repairs):
    equations = mr.balance_equations(changed(Toy, repairs=repairs)())
    assert equations[0].rhs == MU * equations.probabilities[1]


def test_validation_may_insist_on_plain_numbers():
    def check(self):
        assert isinstance(self.lam, (int, float))

    model = dataclass(frozen=True)(changed(Toy, __post_init__=check))()
    assert model.solve(exact=True).measures["L"] == mean_failed().subs(AT)
    assert mr.sensitivity(model).loc["L"].tolist() == close(slopes(mean_failed()), 1e-13)


@pytest.mark.parametrize("rate", [lambda c: 1 - c, lambda c: float(c) - 0.5])
def test_at_the_end_of_its_range_a_symbol_is_called_lost_only_if_it_is(rate, recwarn):
    @dataclass(frozen=True)
    class Covered(mr.Model):
        c: Annotated[float, mr.Parameter("c", "coverage", high=1)]

        def initial_state(self):
            return 0

        def transitions(self, state):
            yield mr.Transition(1 - state, self.c if state else rate(self.c))

    mr.balance_equations(Covered(1.0))
    assert len(recwarn) == (rate(1) != 0)


@pytest.mark.parametrize(
    ("constant", "meant"),
    [
        (Fraction(10**20 + 1, 3), Fraction(10**20 + 1, 3)),
        (10**20 + 1, 10**20 + 1),
        (0.123456789012, Fraction(123456789012, 10**12)),
        (2 / 3, Fraction(2, 3)),
    ],
)
def test_a_constant_keeps_all_its_digits_in_an_exact_mean(constant, meant):
    solution = changed(Toy, observe=lambda self, n: {"x": constant})().solve(exact=True)
    assert solution.measures["x"] == solution.mean(lambda n: constant) == meant


def test_a_function_of_numpys_acts_on_the_plain_rate():
    model = changed(Toy, repairs=lambda self, n: np.exp(self.mu) * np.add.reduce([self.mu]))()
    true = mean_failed(repairs=lambda n: sympy.exp(MU) * MU)
    assert mr.sensitivity(model).loc["L"].tolist() == close(slopes(true), 1e-6)
