"""A verdict on every equation and claim of the paper."""

from typing import Any

import numpy as np
import pandas as pd

from machrep.analysis.audit import leaks
from machrep.analysis.equations import symbolic
from machrep.analysis.sweep import sweep
from machrep.markov.exact import rational
from machrep.models.two_modes import CREWS, TwoModes
from machrep.papers.common import ALL_AGREE, cite, judge_equations, leak_table, state_name
from machrep.papers.two_modes import study
from machrep.papers.two_modes.printed import (
    CASES,
    FORMULAS,
    GARBLED,
    MODEL,
    equations,
    formulas,
    weight,
)
from machrep.papers.two_modes.product_form import factors
from machrep.report.verdicts import Status, Verdict, status

GROUPS = {
    "one mode's states, R ≤ S": range(2, 20),
    "states with both modes, R ≤ S": range(20, 27),
    "one mode's states, S < R": range(32, 50),
    "states with both modes, S < R": range(50, 57),
}
CORRECTIONS = {
    62: "its outer sum should run over j",
    63: "its middle expression lacks the weight R − i − j",
}


def leaking(model: TwoModes) -> pd.DataFrame:
    """Where the printed equations lose or gain probability, below T: there all are legible."""
    found = leaks(equations(symbolic(model)))
    return leak_table(found[[state.failed < model.extra_threshold for state in found.state]], model)


def is_exact(model: TwoModes) -> bool:
    """Whether our product form equals the per-mode chain's solution, in Fractions."""
    f, g, h = factors(model)
    p = model.replace(crew="per_mode").solve(exact=True).probabilities
    return all(q == p[0, 0, ()] * f[i + j] * g[i] * h[j] for (i, j, _), q in p.items())


def branch_ratios(model: TwoModes, first_case: bool = False) -> pd.DataFrame:
    """The printed P(i,j) / P(0,0) over the per-mode chain's own, wherever it is legible."""
    x, p = rational(model), model.solve(exact=True).probabilities
    printed = {state: weight(x, state[0], state[1], first_case) for state in sorted(p)}
    rows = [(*s[:2], w * p[0, 0, ()] / p[s]) for s, w in printed.items() if w is not None]
    return pd.DataFrame(rows, columns=["i", "j", "ratio"])


def branch_table(model: TwoModes) -> pd.DataFrame:
    """`branch_ratios` as a triangle, up to i + j = T."""
    ratios = branch_ratios(model).query("i + j <= @model.extra_threshold")
    table = ratios.pivot(index="i", columns="j", values="ratio")
    return table.map(lambda ratio: f"{float(ratio):.3g}", na_action="ignore").add_prefix("j = ")


def verdicts() -> list[Verdict]:
    """All of them, at our example and at a fleet for each of the paper's two cases."""
    cases = [(equations(symbolic(model)), model) for model in CASES]
    return [
        *map(_conservation, CASES, ("1–26", "31–56")),
        *judge_equations(cases, GROUPS),
        Verdict(
            cite(GARBLED),
            "balance equations",
            Status.UNCHECKED,
            "they are garbled in our copy",
            "none",
        ),
        *_product_form(CASES[0], [27, 28, 30], 29),
        *_product_form(CASES[1], [57, 58, 60], 59),
        *_formulas(),
        *_prose(),
    ]


def _conservation(model: TwoModes, numbers: str) -> Verdict:
    lost, T = len(leaking(model)), model.extra_threshold
    covered = {equation.state[:2] for equation in equations(model)}
    missing = sum((i, 0) not in covered for i in range(model.capacity + 1))
    return Verdict(
        f"Equations {numbers} together",
        "they describe a Markov chain",
        status(lost == 0 and missing == 0),
        "they do not conserve probability, and none is given for (i,0) or (0,j) between "
        "multiples of T",
        f"{lost} of the {T * (T + 1) // 2} states below T lose or gain; {missing} on each axis "
        "have no equation",
    )


def _product_form(model: TwoModes, on_axes: list[int], inside: int) -> list[Verdict]:
    ratios, exact = branch_ratios(model), is_exact(model)
    axes, both = ratios[ratios.i * ratios.j == 0], ratios[ratios.i * ratios.j > 0]
    wrong = both[both.ratio != 1]
    i, j, worst = wrong.loc[wrong.ratio.map(lambda r: max(r, 1 / r)).idxmax()]
    return [
        Verdict(
            cite(on_axes),
            "P(i,0) and P(0,j), with the " + ("notation" if inside == 29 else "normalisation"),
            status((axes.ratio == 1).all()),
            "for a shop with a crew for each mode",
            f"exact in {(axes.ratio == 1).sum()} of {len(axes)} states",
        ),
        Verdict(
            cite([inside]),
            "P(i,j) up to i + j = T",
            status(wrong.empty, exact),
            "with i < R, its β^(i−R)/R! should be 1/i!, and likewise for j; it is then exact "
            "for a crew for each mode",
            f"wrong in {len(wrong)} of {len(both)} states; {float(worst):.3g} times the truth "
            f"at {state_name((i, j))}",
        ),
        Verdict(
            f"{cite([inside])}, last branches",
            "P(i,j) beyond i + j = T",
            Status.UNCHECKED,
            "they are garbled in our copy",
            f"our own form is {'exact' if exact else 'WRONG'} in every state",
        ),
    ]


def _formulas() -> list[Verdict]:
    """They count one crew, so they are checked on the shop that has one."""
    model = MODEL.replace(crew="fifo", extra_repairmen=2, extra_threshold=3)
    solution, found, sound = model.solve(), [], []
    printed, corrected = (formulas(model, solution.probabilities, flag) for flag in (False, True))

    def agrees(value: Any, measure: str) -> bool:
        return value is not None and abs(value / solution.measures[measure] - 1) < ALL_AGREE

    for number, (symbol, measure) in FORMULAS.items():
        if agrees(printed[symbol], measure):
            sound.append(number)
            continue
        value = "no value" if printed[symbol] is None else f"{printed[symbol]:.4f}"
        evidence = f"{value} as printed, {solution.measures[measure]:.4f} in truth"
        verdict = status(False, agrees(corrected[symbol], measure))
        found.append(
            Verdict(cite([number]), symbol, verdict, CORRECTIONS.get(number, ""), evidence)
        )
    symbols = ", ".join(FORMULAS[number][0] for number in sound)
    return [
        Verdict(
            cite(sound), symbols, Status.REPRODUCED, "for a shop with one crew", "error below 1e-12"
        ),
        *found,
    ]


def _prose() -> list[Verdict]:
    full = dict(sweep(MODEL, crew=CREWS)[["crew", "full_strength"]].to_numpy())
    small = MODEL.replace(machines=4)
    axes: list[Any] = [{"spares": range(4)}, {"extra_repairmen": range(3)}]
    gains = [
        np.diff(sweep(small.replace(crew=crew, extra_threshold=2), **axis).full_strength).min()
        for crew in CREWS
        for axis in axes
    ]
    lone = MODEL.replace(spares=0, failure_rate_2=0)
    as_printed, as_57 = ((branch_ratios(lone, first).ratio == 1).all() for first in (True, False))
    balking = sweep(MODEL, join_prob_1=[0.2, 0.8]).mean_failed
    return [
        Verdict(
            "Section 2, the shop",
            "the product form solves one queue, served in order by R permanent repairmen",
            status(abs(full["per_mode"] - full["fifo"]) < ALL_AGREE),
            "it solves a shop with R permanent repairmen for each mode",
            f"in our example A_V is {full['per_mode']:.3f} by the product form and "
            f"{full['fifo']:.3f} "
            f"in the one queue; more than R are at work {study.overstaffed(MODEL):.0%} of the time",
        ),
        Verdict(
            "Section 2, balking",
            "β is the rate of balking",
            status(balking[1] < balking[0], balking[1] > balking[0]),
            "in the equations it is the chance of joining",
            f"mean failed is {balking[0]:.3f} at β_1 = 0.2 and {balking[1]:.3f} at 0.8",
        ),
        Verdict(
            "Section 2, one mode",
            "with S = 0, equations 27 and 28 solve one mode without spares",
            status(as_printed, as_57),
            "S = 0 is below R, so use 57 and 58",
            "compared in exact arithmetic",
        ),
        Verdict(
            "Abstract, the modes",
            "the two modes are equally likely",
            Status.UNCHECKED,
            "it gives no rates; the model has one for each mode, and needs no such assumption",
            "they are equally likely only if λ_1 = λ_2",
        ),
        Verdict(
            "Abstract and Section 4, the trend",
            "spares and extra repairmen improve availability",
            status(min(gains) > 0),
            "",
            "A_V rises with S from 0 to 3 and r from 0 to 2 under each reading, with M = 4, T = 2",
        ),
        Verdict(
            cite([70, 71]),
            "a direct search finds the cheapest R and S",
            Status.UNCHECKED,
            "the paper gives no costs and no result",
            "we solve it at prices of our own",
        ),
    ]
