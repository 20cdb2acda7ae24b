"""The rarer ways to write an index, a name or a state, and those that have two meanings."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction as F

import pytest

import machrep as mr
from support.toys import Graph, Pair

# M = 2, R = 1 and ρ = 1/2, so the weights are 1, 1 and 1/2.
SHOP = mr.MachineRepair(machines=2, failure_rate=0.5, repair_rate=1)
P = {0: F(2, 5), 1: F(2, 5), 2: F(1, 5)}


def audit(*definitions, **symbols):
    found = mr.Audit("A paper", symbols={"K": "machines"} | symbols)
    for text in definitions:
        found.define(text)
    return found


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"P_{(2)}", P[2]),
        (r"\binom{M}{-1} + 1", 1),
        (r"x = 3 \tag*{(A)}", 3),
        (r"a_n = P_n \text{ for all } n", P),
        (r"a_n = P_n, \quad 0 \le n \le M = K", P),
        (r"a_n = n, \quad 9 \ge n \ge 8", {8: 8, 9: 9}),
        (r"a_n = n, \quad 2n = 2, 6", {1: 1, 3: 3}),
        (r"a_n = n, \quad 0 \le M - n \le 1", {1: 1, 2: 2}),
        (r"a_{n+1} = n, \quad n = 0, 1", {1: 0, 2: 1}),
        (r"a_{i,j} = i - j \quad i, j = 0, 1", {(0, 0): 0, (0, 1): -1, (1, 0): 1, (1, 1): 0}),
        (r"x = 2 \quad M", 4),
        (r"a_n = n \\ 0 \le n \le 1", {0: 0, 1: 1}),
        (r"a_n = \begin{cases} 5 & -1 < n < 1 \\ 7 & -1 < n - 1 < 1 \end{cases}", {0: 5, 1: 7}),
    ],
)
def test_what_is_read(latex, expected):
    assert audit().value(latex, SHOP, exact=True) == expected


@pytest.mark.parametrize(
    ("latex", "advice"),
    [
        (r"x =", "ends too soon"),
        (r"x = M^", "lacks an argument"),
        (r"x = (M", "never closed"),
        (r"x = ((M) + 1", "never closed"),
        (r"x = \frac{(M}{2}", "not closed before its side or group ends"),
        (r"x = \frac{M +}{2}", "something is missing after this"),
        (r"x = M \tag{1} \tag{2}", "one label"),
        (r"x = M \\ M", "joins"),
        (r"x = \bar{M + 1}", r"\bar is not read"),
        (r"x = \exp^{-1}(M)", "a power or an inverse"),
        (r"x = \sum_{2} M", "names no index"),
        (r"x = \text{rate}", "rate is unknown"),
        (r"a_n = n, \quad n = 0, \dots, 2, \dots, 4", "one run of dots"),
        (r"a_n = n, \quad n \in \{k > 0\}", "only as a list"),
        (r"a_n = n, \quad 0 \le n \le M + 1 = K", "is said to equal"),
        (
            r"x = M + \sum_{n=0}^{1} \begin{cases} 1 & n = 0 \end{cases}",
            "none of these cases covers",
        ),
    ],
)
def test_what_is_refused(latex, advice):
    with pytest.raises(ValueError, match=re.escape(advice)):
        audit().value(latex, SHOP)


@pytest.mark.parametrize(
    ("definitions", "latex", "advice"),
    [
        (["x = M = 3"], "x", "the sides of this differ"),
        ([r"x = M \le K \le 3"], "x", "comma before the range of a definition"),
        ([r"a_n = n, \quad 0 \le n \le 1"], "a_2", "no definition covers a_2"),
        ([r"a_n = n"], "a_{1,1}", "no definition covers a_{1,1}"),
        (["f = 2", "f(n) = n"], "f(M)", "a number and a function"),
        ([r"\lambda_n = n"], r"\sum_{d=0}^{1} \lambda_d", "a symbol, and d is an index"),
    ],
)
def test_a_definition_that_leaves_a_doubt(definitions, latex, advice):
    with pytest.raises(ValueError, match=re.escape(advice)):
        audit(*definitions).value(latex, SHOP)


def test_a_definition_and_the_model_must_agree_on_a_name_that_both_have():
    symbols = {r"\mu_1": "repair_rate"}
    assert audit(r"\mu_n = n", **symbols).value(r"\mu_1 + \mu_2", SHOP) == 3
    with pytest.raises(ValueError, match="give μ_1 different values"):
        audit(r"\mu_n = 2 n", **symbols).value(r"\mu_1", SHOP)


@pytest.mark.parametrize(
    ("meaning", "advice"),
    [("machnes", "the model has no 'machnes'"), (lambda _: math.nan, "no finite number")],
)
def test_a_symbol_must_mean_a_number(meaning, advice):
    with pytest.raises(ValueError, match=advice):
        audit(x=meaning).value("x", SHOP)


def test_symbols_are_a_mapping():
    with pytest.raises(ValueError, match="must be like"):
        mr.Audit("A paper", symbols=["K"])


def test_overlapping_cases_are_each_judged():
    typed = r"P_n = \begin{cases} 2/5 & 0 \le n \le 1 \\ 1/5 & 1 \le n \le 2 \end{cases}"
    verdict = audit().formula("Equation 1", typed, None, {"the shop": SHOP})
    assert (
        verdict.evidence
        == "It has 0.4000 on the left and 0.2000 on the right, at n = 1 with the shop."
    )


def test_a_formula_with_no_value_is_an_error_unless_it_has_a_fix():
    with pytest.raises(ValueError, match="at the shop, this divides by zero"):
        audit().formula("Equation 1", r"P_2 = 1 / (M - 2)", None, {"the shop": SHOP})
    verdict = audit().formula(
        "Equation 1", r"P_2 = 1 / (M \fix{- 2}{+ 3})", None, {"the shop": SHOP}
    )
    assert verdict.evidence == "It has no value at the shop. The correction mends it."


def test_a_truth_that_is_a_table_must_have_each_index_and_serves_one_name():
    truth = {0: 0, 1: 1}
    with pytest.raises(ValueError, match=r"no value for the indices \(2\)"):
        audit().formula("Equation 1", r"a_n = n, \quad 0 \le n \le 2", lambda _: truth, SHOP)
    with pytest.raises(ValueError, match="another quantity"):
        audit().formula("Equation 1", r"a_0 = 0 \\ b_1 = 1", lambda _: truth, SHOP)
    endless = audit().formula("Equation 1", r"a_n = n, \quad n \ge 0", lambda _: truth, SHOP)
    assert endless.evidence == "The match is exact in 1 case."


def test_a_truth_in_latex_may_begin_with_small_letters():
    truth = r"max(M, K)"
    assert audit().formula("Equation 1", "x = 2", truth, SHOP).status == "reproduced"


@dataclass(frozen=True)
class Place:
    failed: int
    busy: int


def test_a_state_may_be_a_dataclass():
    ring = Graph(((Place(0, 0), Place(1, 1), 1), (Place(1, 1), Place(0, 0), 3)))
    assert audit().value("P_{1,1}", ring) == 0.25


def test_two_states_that_would_be_written_alike_are_refused():
    with pytest.raises(ValueError, match="would be written alike"):
        audit().value("P_1", Graph(((1, "1", 1), ("1", 1, 1))))


def test_a_model_that_can_change_is_solved_afresh():
    class Changing(mr.Model):
        rate = 1

        def initial_state(self):
            return 0

        def transitions(self, state):
            return Pair(self.rate, 2).transitions(state)

    model, judge = Changing(), mr.Audit("A paper")
    assert judge.value("P_0", model, exact=True) == F(2, 5)
    model.rate = 2
    assert judge.value("P_0", model, exact=True) == F(1, 5)


def test_a_fix_that_no_box_can_hold_is_shown_without_one():
    typed = r"P_0 + P_1 + P_2 = \fix{\prod}{\sum}_{n=0}^{M} P_n"
    verdict = audit().formula("Equation 1", typed, None, SHOP)
    assert verdict.status == "reproduced with a correction"
    assert [" ".join(latex.split()) for _, latex in verdict.maths] == [
        r"P_0 + P_1 + P_2 = \prod _{n=0}^{M} P_n",
        r"P_0 + P_1 + P_2 = \sum _{n=0}^{M} P_n",
    ]
