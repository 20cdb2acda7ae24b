"""The paper's numbers, equations and claims, from the text of its notebook."""

import ast
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import sympy

from machrep.analysis.equations import Balance
from machrep.judging.audit import Audit
from machrep.judging.pasted import printed_table
from machrep.markov.solution import Solution
from machrep.models.switching_failure import SwitchingFailure
from machrep.papers.switching_failure.study import COLUMNS as COLUMNS
from machrep.runner._notebooks.file import SOURCES, NotebookFile


def _constants() -> dict[str, Any]:
    """What the notebook's names in capitals stand for. Nothing else of it is run."""
    found: dict[str, Any] = {}
    for cell in NotebookFile(SOURCES / "switching_failure.ipynb").cells("code"):
        for line in ast.parse(cell).body:
            if isinstance(line, ast.Assign) and getattr(line.targets[0], "id", "").isupper():
                exec(ast.unparse(line), found)
    return found


_TYPED = _constants()
_PLAIN = str.maketrans({"₁": "_1", "₂": "_2"})
_LETTERS = _TYPED["LETTERS"]

CITATION = _TYPED["CITATION"]

#: The first row of Table 1.
MODEL = SwitchingFailure(
    machines=20,
    spares=5,
    min_operating=12,
    failure_rate=0.2,
    spare_failure_rate=0.1,
    switch_failure_prob=0.8,
    repair_rate_1=2,
    repair_rate_2=3,
    threshold=4,
    return_rate=0.6,
)


class Printed(NamedTuple):
    """A table. Each line of `rows` has S, the value of `varied`, and then the columns."""

    varied: str
    stated: dict[str, float]  # where its parameters differ from MODEL
    rows: str


def _table(number: int, **stated: float) -> Printed:
    table = printed_table(_TYPED[f"TABLE_{number}"], index=3).reset_index()
    rows = "\n".join(" ".join(row[1:]) for row in table.to_numpy())
    return Printed(_LETTERS[table.columns[2]], stated, rows)


TABLES = {
    1: _table(1),
    2: _table(2, failure_rate=0.3),
    3: _table(3, failure_rate=0.8, spare_failure_rate=0.5),
    4: _table(4, failure_rate=0.8, spare_failure_rate=0.5),
}

#: For each parameter, the columns that the text says rise with it, and those it says fall.
TRENDS = {
    _LETTERS[letter]: tuple(columns.translate(_PLAIN) for columns in said)
    for letter, said in _TYPED["SAID"].items()
}

#: The number of each formula in `formulas`, its symbol, and the measure that it is meant to be.
FORMULAS = {
    19: ("E(n)", "mean_failed"),
    20: ("τ", "throughput"),
    21: ("E(S)", "mean_spares"),
    22: ("P_2(V)", "second_on_vacation"),
    23: ("P_2(B)", "second_busy"),
    24: ("A", "availability"),
    25: ("SF", "failure_frequency"),
    26: ("E(O)", "mean_operating"),
    27: ("SR", "failed_switch_rate"),
    28: ("P_1(I)", "first_idle"),
    29: ("P_1(B)", "first_busy"),
}
_LATEX = {FORMULAS[number][0]: text for number, text in _TYPED["FORMULAS"].items()}
_LATEX |= {column.translate(_PLAIN): text for column, text in _TYPED["COLUMNS"].items()}
_LATEX["SR"] = _LATEX["SR"].replace(" q ", r" \fix{q}{(\sum_{k=1}^{S-n+1} q^k)} ")


def capacity(x: Any) -> int:
    """The paper's L."""
    return x.machines + x.spares - x.min_operating + 1


def formulas(solution: Solution, corrected: bool = False) -> dict[str, Any]:
    """`measures`, on the probabilities of a solution."""
    return measures(solution.model, solution.probabilities, corrected)


def measures(x: Any, probabilities: Mapping[Any, Any], corrected: bool = False) -> dict[str, Any]:
    """Equations 19–29. Corrected, 26 sums from 1, and 27 counts later attempts too."""
    symbols = {"L": capacity, "P": lambda _: lambda *state: probabilities.get(state, 0)}
    paper = Audit(CITATION, symbols=symbols)
    paper.define(_LATEX["P_1(I)"])
    exact = any(isinstance(p, Fraction) for p in probabilities.values())
    return {
        symbol: paper.value(_LATEX[symbol], x, corrected=corrected, exact=exact)
        for symbol, _ in FORMULAS.values()
    }


def caption(x: Any) -> dict[str, Any]:
    """The rates that the caption of Figure 1 defines."""
    paper, exact = Audit(CITATION, symbols={"L": capacity}), isinstance(x.failure_rate, Fraction)
    return {
        f"{letter}_{n}": rate
        for letter, text in _TYPED["CAPTION"].items()
        if (letter != "Ψ" or x.spares) and (letter != "λ" or x.machines > x.min_operating)
        for n, rate in paper.value(text, x, exact=exact).items()
    }


_COUNTS = "machines", "spares", "min_operating", "threshold"
_RATES = [name for name in SwitchingFailure.__dataclass_fields__ if name not in _COUNTS]


def equations(x: Any) -> list[Balance]:
    """Equations 1–15, which assume 3 <= N < S and m < M."""
    balances, rates = _balances(*(getattr(x, name) for name in _COUNTS))
    values = rates(*(getattr(x, name) for name in _RATES))
    return [
        Balance(label, state, outflow, [(r, s) for r, (_, s) in zip(into, inflows, strict=True)])
        for (label, state, _, inflows), (outflow, *into) in zip(balances, values, strict=True)
    ]


@cache
def _balances(*counts: int) -> tuple[list[Balance], Callable[..., Any]]:
    """The equations in symbols, and a function that gives their rates for any values."""
    fleet = MODEL.replace(**dict(zip(_COUNTS, counts, strict=True)))
    balances = Audit(CITATION, symbols={"L": capacity}).balances(_TYPED["BALANCE"], fleet)
    rates = [[each.outflow, *(rate for rate, _ in each.inflows)] for each in balances]
    return balances, sympy.lambdify(_RATES, rates, "math")
