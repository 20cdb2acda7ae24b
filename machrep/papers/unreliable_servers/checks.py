"""A verdict on every equation, figure and trend of the paper."""

import pandas as pd

from machrep.analysis.audit import leaks
from machrep.analysis.equations import symbolic
from machrep.models.unreliable_servers import READINGS, State
from machrep.papers.common import (
    cite,
    judge_equations,
    leak_table,
    not_in_our_copy,
    runs,
    state_name,
)
from machrep.papers.unreliable_servers import trends
from machrep.papers.unreliable_servers.printed import ASSUMED, FORMULAS, MODEL, equations, formulas
from machrep.papers.unreliable_servers.study import true_measures
from machrep.report.verdicts import Status, Verdict, status

CORRECTIONS = {
    19: "add phase (0,0), in which units also wait",
    24: "P(1,p,0) should be P(i,p,0)",
    25: "with 19 and 26 corrected",
    26: "add phase (0,0), in which units also fail",
}


def leaking() -> pd.DataFrame:
    """Where the printed equations lose or gain probability. Like levels share a row."""
    found = leaks(equations(symbolic(MODEL)))
    table = leak_table(found, MODEL)
    table["phase"] = [state_name([state.servers]) for state in found.state]
    table["n"] = [state.failed for state in found.state]
    table = table.sort_values(["phase", "n"], ascending=[False, True])
    levels = table.groupby(["phase", "arrives less leaves"], sort=False).n.agg(runs)
    return levels.reset_index()[["phase", "n", "arrives less leaves"]]


def verdicts() -> list[Verdict]:
    """All of them, at the paper's parameters and those that we assume."""
    printed = equations(symbolic(MODEL))
    groups = {
        f"phase {state_name([p])}": range(3 * k + 1, 3 * k + 4) for k, p in enumerate(MODEL.phases)
    }
    lost = leaks(printed).state.isin([equation.state for equation in printed]).sum()
    means = [MODEL.replace(recovers_to=r).solve().measures["mean_failed"] for r in READINGS]
    repair = {
        equation.state.servers: rate
        for equation in printed
        for rate, source in equation.inflows
        if source == State(equation.state.failed + 1, equation.state.servers)
    }
    return [
        Verdict(
            f"{cite(range(1, 19))} together",
            "they describe a Markov chain",
            status(lost == 0),
            "they do not conserve probability; we keep each printed outflow and give it a "
            "destination",
            f"{lost} of {len(printed)} states lose or gain; E(n) is {min(means):.3f} to "
            f"{max(means):.3f} in our three readings",
        ),
        *judge_equations([(printed, MODEL)], groups),
        *_formulas(),
        Verdict(
            "Introduction",
            "a partly failed primary repairs more slowly",
            status(repair["p0"] < repair["11"]),
            "equations 10–12 give it the full rate μ_1; we follow the equations",
            f"{repair['p0']:g} in phase (p,0) and {repair['11']:g} in (1,1)",
        ),
        Verdict(
            "Numerical example",
            "its spares are warm, which the paper defines as α < λ",
            status(MODEL.spare_failure_rate_1 < MODEL.failure_rate),
            "they fail faster than working machines; we use the values as stated",
            f"α = {MODEL.spare_failure_rate_1}, λ = {MODEL.failure_rate}",
        ),
        not_in_our_copy("Figure 1", "transition diagram", "drawn from the chain"),
        Verdict(
            "Figure 2",
            "six panels of E(n) against λ",
            Status.UNCHECKED,
            f"{len(ASSUMED)} parameters are not stated, and our copy has no images",
            "redrawn from assumed values",
        ),
        *trends.verdicts(),
    ]


def _formulas() -> list[Verdict]:
    solution = MODEL.solve(exact=True)
    truth, printed, corrected = (
        true_measures(solution),
        formulas(solution),
        formulas(solution, True),
    )
    return [
        Verdict(
            cite([number]),
            symbol,
            status(printed[symbol] == truth[symbol], corrected[symbol] == truth[symbol]),
            CORRECTIONS.get(number, ""),
            f"{float(printed[symbol]):.4f} as printed, {float(truth[symbol]):.4f} in truth",
        )
        for number, symbol in FORMULAS.items()
    ]
