import pytest
import sympy

import machrep as mr
from machrep.markov.model import rate_parameters
from support.cases import MODELS, random_model
from support.toys import Capped, Graph, Pair

lam, mu = sympy.symbols("failure_rate repair_rate")


@pytest.mark.parametrize("model", [Pair(0.1, 1), Capped(0.1, 1), Pair(lam, mu)])
def test_a_pair(model):
    equations = mr.balance_equations(model)
    p = equations.probabilities
    assert [(e.lhs, e.rhs) for e in equations] == [
        (2 * lam * p[0], mu * p[1]),
        ((lam + mu) * p[1], 2 * lam * p[0] + mu * p[2]),
        (mu * p[2], lam * p[1]),
    ]
    solved = sympy.solve([*equations, equations.normalisation], list(p.values()))
    assert sympy.simplify(solved[p[2]] - 2 * lam**2 / (mu**2 + 2 * lam * mu + 2 * lam**2)) == 0


@pytest.mark.parametrize("name", MODELS)
def test_they_hold_at_other_values_of_the_symbols(name):
    model = random_model(name, 0)
    equations = mr.balance_equations(model)
    halved = {key: value / 2 for key, value in rate_parameters(model).items()}
    other = model.replace(**halved).solve(exact=True)
    values = {sympy.Symbol(key): sympy.Rational(str(value)) for key, value in halved.items()}
    values |= {
        equations.probabilities[s]: sympy.Rational(p) for s, p in other.probabilities.items()
    }
    assert len(equations) == len(other.probabilities)
    assert all(e.lhs.xreplace(values) == e.rhs.xreplace(values) for e in equations)


def test_latex_uses_the_papers_symbols():
    equations = mr.balance_equations(MODELS["SwitchingFailure"])
    assert (
        r"\left(20 \lambda + 5 \alpha\right) \, P_{0,0} &= \mu_{1} \, P_{1,0}" in equations.latex()
    )
    assert equations._repr_latex_().startswith("$$\n\\begin{aligned}")


def test_a_states_name_stays_text():
    text = mr.balance_equations(Graph(((r"$\def{", "<b>", 1), ("<b>", r"$\def{", 1)))).latex()
    assert not any(part in text for part in ("$", r"\def", "<"))


RIGHT = [
    mr.Balance("1", 0, 2 * lam, [(mu, 1)]),
    mr.Balance("2", 1, lam + mu, [(2 * lam, 0), (mu, 2)]),
    mr.Balance("3", 2, mu, [(lam, 1)]),
]


def test_sound_equations_pass_the_audit():
    assert mr.leaks(RIGHT).empty
    assert mr.mismatches(RIGHT, Pair(1, 2)).empty


def test_the_audit_names_the_state_and_the_term():
    wrong = [*RIGHT[:2], mr.Balance("3", 2, mu, [(lam, 3)])]
    assert mr.leaks(wrong).to_numpy().tolist() == [[1, "2", -lam], [3, "none", lam]]
    assert mr.mismatches(wrong, Pair(1, 2)).to_numpy().tolist() == [
        ["3", 2, 3, lam, 0],
        ["3", 2, 1, 0, lam],
    ]


def test_numbers_are_audited_exactly():
    a = mr.Balance("a", "a", 0.3, [(1, "b")])
    assert mr.leaks([a, mr.Balance("b", "b", 1, [(0.1, "a"), (0.2, "a")])]).empty
    with pytest.raises(ValueError, match="two equations"):
        mr.leaks([a, a])


def test_states_that_would_be_written_alike_are_numbered():
    equations = mr.balance_equations(Graph((("a_b", "a b", 1), ("a b", "a_b", 2))))
    assert [p.name for p in equations.probabilities.values()] == ["P_{0}", "P_{1}"]
