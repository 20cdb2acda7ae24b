"""The trends that the text states, tested at the paper's parameters."""

from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd

from machrep.analysis.sweep import sweep
from machrep.models.switching_failure import SwitchingFailure
from machrep.papers.switching_failure.printed import COLUMNS, FORMULAS, MODEL, TABLES, TRENDS
from machrep.papers.switching_failure.tables import SYMBOLS, rows
from machrep.report.verdicts import Status, Verdict, status

VISIBLE = 5e-5  # half a unit in the tables' last digit
SMALL = 0.05  # our reading of "almost constant": a relative change below this
MEASURE = dict(FORMULAS.values()) | {"SR": "failed_first_switch_rate"}
#: Our copy does not show the figures' axes. These are the tables' ranges; θ's is our choice.
RANGES = {
    "failure_rate": (0.2, 0.8),
    "spare_failure_rate": (0.05, 0.3),
    "switch_failure_prob": (0.1, 0.9),
    "return_rate": (0.2, 1.0),
}
#: What the text says of each panel.
PANELS = {
    "2(i)": ("E(n)", "failure_rate", "rises ever more slowly"),
    "2(ii)": ("E(n)", "spare_failure_rate", "hardly changes"),
    "2(iii)": ("E(n)", "switch_failure_prob", "hardly changes"),
    "2(iv)": ("E(n)", "return_rate", "hardly changes"),
    "3(i)": ("τ", "failure_rate", "rises"),
    "3(ii)": ("τ", "spare_failure_rate", "hardly changes"),
    "4(i)": ("A", "failure_rate", "falls"),
    "4(ii)": ("A", "spare_failure_rate", "hardly changes"),
}


def in_tables() -> pd.DataFrame:
    """A row for each claim that a column rises or falls, with its step that goes most against it.

    A claim holds if the net change is as stated, and no step against it would show in print.
    """
    found = []
    for name, claims in TRENDS.items():
        steps = [(a, b, a.solve().measures, b.solve().measures) for a, b in _steps(name)]
        for sign, word, columns in zip((1, -1), ("rises", "falls"), claims, strict=True):
            for column in columns.split():
                key = MEASURE[column]
                changes = [sign * (after[key] - before[key]) for _, _, before, after in steps]
                a, b, before, after = steps[int(np.argmin(np.round(changes, 12)))]
                held = [other for other in ("spares", "failure_rate") if other != name]
                example = (
                    f"{before[key]:.4f} at {SYMBOLS[name]} = {getattr(a, name):g} and "
                    f"{after[key]:.4f} at {getattr(b, name):g}, with "
                ) + ", ".join(f"{SYMBOLS[other]} = {getattr(a, other):g}" for other in held)
                holds = sum(changes) > 0 and min(changes) > -VISIBLE
                found.append((SYMBOLS[name], column, word, holds, sum(changes) > 0, example))
    return pd.DataFrame(found, columns=["with", "column", "claim", "holds", "mostly", "example"])


def overview(claims: pd.DataFrame) -> pd.DataFrame:
    """The claims of `in_tables` as a grid: a row a parameter, a column a measure."""
    marks = claims.claim + claims.holds.map({True: " ✓", False: " ✗"})
    grid = marks.groupby([claims["with"], claims.column]).agg(", ".join).unstack()
    return grid.loc[claims["with"].unique(), list(COLUMNS)].rename_axis("as this grows")


def verdicts() -> list[Verdict]:
    """On the tables' trends, the figures' trends, and which parameters matter."""
    found = []
    for symbol, claims in in_tables().groupby("with", sort=False):
        held = claims[claims.holds]
        if len(held):
            text = "; ".join(f"{w}: {', '.join(c.column)}" for w, c in held.groupby("claim"))
            evidence = f"{len(held)} of {len(claims)} claims hold"
            found.append(Verdict(f"Trends in {symbol}", text, Status.REPRODUCED, "", evidence))
        for _, column, claim, _, mostly, example in claims[~claims.holds].to_numpy():
            finding = "not at every step" if mostly else "it goes the other way"
            if (claims.column == column).sum() == 2:
                finding += "; the text says both, and may mean P_2(V) here"
            place, text = f"Trend of {column} in {symbol}", f"{column} {claim} as {symbol} grows"
            found.append(Verdict(place, text, Status.CONTRADICTED, finding, example))
    return found + [_panel(panel) for panel in PANELS] + _importance()


def _steps(name: str) -> list[tuple[SwitchingFailure, SwitchingFailure]]:
    """Pairs of the tables' rows that differ in one parameter. The figures give the values of M."""
    own = [row.used for row in rows() if TABLES[row.table].varied == name]
    models = own or [row.used for row in rows()]
    if name == "machines":
        models = [model.replace(machines=count) for model in models for count in (20, 30, 40)]
    lines: dict[SwitchingFailure, list[SwitchingFailure]] = {}
    for model in dict.fromkeys(models):
        lines.setdefault(model.replace(**{name: getattr(MODEL, name)}), []).append(model)
    return [step for line in lines.values() for step in pairwise(line)]


def _panel(panel: str) -> Verdict:
    """The figures' λ is not stated, so a claim is tried at each λ that the tables hold fixed."""
    symbol, name, claim = PANELS[panel]
    rates = [MODEL.failure_rate] if name == "failure_rate" else [0.2, 0.3, 0.8]
    holds, largest = [], []
    for rate in rates:
        fleets = product((20, 30, 40), (10, 15, 20))
        models = (MODEL.replace(failure_rate=rate, machines=m, spares=s) for m, s in fleets)
        axis: dict[str, Any] = {name: np.linspace(*RANGES[name], 7)}
        lines = np.array([sweep(model, **axis)[MEASURE[symbol]] for model in models])
        slopes = np.diff(lines)
        largest.append((np.ptp(lines, axis=1) / lines.max(axis=1)).max())
        outcome = {
            "rises": slopes > -VISIBLE,
            "falls": slopes < VISIBLE,
            "rises ever more slowly": (slopes > 0).all() & (slopes[:, 0] > slopes[:, -1]),
            "hardly changes": largest[-1] < SMALL,
        }
        holds.append(outcome[claim].all())
    evidence = "largest change on the nine curves: " + ", ".join(
        f"{change:.1%}" + f" at λ = {rate}" * (len(rates) > 1)
        for rate, change in zip(rates, largest, strict=True)
    )
    place, text = f"Trend in Figure {panel}", f"{symbol} {claim} as {SYMBOLS[name]} grows"
    if any(holds) and not all(holds):
        return Verdict(
            place, text, Status.UNCHECKED, "it depends on λ, which is not stated", evidence
        )
    return Verdict(place, text, status(all(holds)), "", evidence)


def _importance() -> list[Verdict]:
    base = MODEL.replace(**TABLES[2].stated)

    def change(name: str, low: float, high: float, measure: str = "mean_failed") -> float:
        before, after = (base.replace(**{name: v}).solve().measures[measure] for v in (low, high))
        return abs(after / before - 1)

    major = {
        "λ from 0.2 to 0.6": change("failure_rate", 0.2, 0.6),
        "μ_1 doubled": change("repair_rate_1", 2, 4),
        "μ_2 doubled": change("repair_rate_2", 3, 6),
        "m from 1 to 12": change("min_operating", 1, 12),
    }
    alpha = max(change("spare_failure_rate", 0.05, 0.3, MEASURE[s]) for s in ("E(O)", "E(n)", "A"))
    in_alpha = f"E(O), E(n) and A change by at most {alpha:.2%} over Table 2's range, with S = 5"
    gains = -np.diff(sweep(base, repair_rate_1=[2, 3, 20, 21, 200, 201]).mean_failed)[::2]
    table_3 = pd.DataFrame([row.used.solve().measures for row in rows() if row.table == 3])
    still = [column for column in COLUMNS if np.ptp(table_3[MEASURE[column]]) < 0.001]
    return [
        Verdict(
            "Section 5, on Table 3",
            "m makes a great difference to every measure",
            status(not still),
            "it does to " + " and ".join(column for column in COLUMNS if column not in still),
            f"{', '.join(still)} change by less than 0.001 over the table",
        ),
        Verdict(
            "Section 5, major parameters",
            "λ, both repair rates and m have a major effect",
            status(min(major.values()) > SMALL),
            "",
            "E(n) changes by " + ", ".join(f"{size:.0%} ({what})" for what, size in major.items()),
        ),
        Verdict(
            "Section 5, on Table 2",
            "E(O) is almost constant in α, which matters little",
            status(alpha < SMALL),
            "",
            in_alpha,
        ),
        Verdict(
            "Section 5, closing remarks on α",
            "the spares' failure rate has a major effect",
            status(alpha > SMALL),
            "it matters little, as the text says of Table 2",
            in_alpha,
        ),
        Verdict(
            "Section 5, closing remarks on repair",
            "past some point, slightly faster repair no longer shortens the queue",
            status((np.diff(gains) < 0).all() and gains[-1] < SMALL * gains[0]),
            "read as diminishing returns",
            "one more unit of μ_1 lowers E(n) by {:.2f} at 2, {:.2f} at 20, {:.4f} at 200".format(
                *gains
            ),
        ),
    ]
