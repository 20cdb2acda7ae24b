"""The paper's measures and Figure 2 for any fleet."""

from typing import Any

import numpy as np
import pandas as pd

from machrep.analysis.sweep import sweep
from machrep.markov.solution import Solution
from machrep.models.unreliable_servers import READINGS, UnreliableServers
from machrep.papers.common import resolution, valid
from machrep.papers.unreliable_servers.printed import FORMULAS, formulas
from machrep.report.plots import Panel, curves
from machrep.report.style import Chart


def true_measures(solution: Solution) -> dict[str, Any]:
    """What equations 19–26 are meant to give, read from the chain."""
    names = (
        "mean_failed both_working both_broken only_primary only_secondary throughput mean_sojourn"
    )
    values = [*(solution.measures[name] for name in names.split()), solution.flow("failure")]
    return dict(zip(FORMULAS.values(), values, strict=True))


def measures(solution: Solution) -> pd.DataFrame:
    """Equations 19–26 as printed and as corrected."""
    table = pd.DataFrame({"as printed": formulas(solution), "corrected": formulas(solution, True)})
    error = 100 * (table["as printed"] / table.corrected - 1)
    table["error, %"] = error.round(9)
    return table.rename_axis("measure").reset_index().set_axis(pd.Index(FORMULAS, name="equation"))


def readings(model: UnreliableServers) -> pd.DataFrame:
    """The main measures under each reading."""
    table = sweep(model, recovers_to=READINGS)
    return table[["recovers_to", "mean_failed", "throughput", "full_strength", "unavailability"]]


def panels(x: UnreliableServers) -> list[tuple[str, list[str], list[dict[str, Any]]]]:
    """Figure 2's panels: a symbol, the parameters behind it, and their values on three lines."""

    def scaled(*names: str, unit: float) -> tuple[list[str], list[dict[str, Any]]]:
        given = {name: getattr(x, name) for name in names}
        given = given if any(given.values()) else dict.fromkeys(names, unit)
        return list(names), [{n: v * k for n, v in given.items()} for k in (0.5, 1, 1.5)]

    more, half = max(1, x.machines // 3), (x.machines + 1) // 2
    extra = max(1, x.spares // 3)
    return [
        ("M", ["machines"], [{"machines": x.machines + k * more} for k in range(3)]),
        (
            "m",
            ["min_operating"],
            [{"min_operating": m} for m in (1, half, max(half, x.machines - 1))],
        ),
        ("S", ["spares"], [{"spares_2": x.spares_2 + k * extra} for k in range(3)]),
        ("r", *scaled("recovery_rate_1", "recovery_rate_2", unit=x.repair_rate_1)),
        ("α", *scaled("spare_failure_rate_1", "spare_failure_rate_2", unit=x.failure_rate / 2)),
        ("b", *scaled("breakdown_rate_1", "breakdown_rate_2", unit=x.recovery_rate_1 / 2)),
    ]


def figure_2(model: UnreliableServers) -> Chart:
    """E(n) against λ, from a third of the model's to three times it."""
    rates = model.failure_rate * np.linspace(1 / 3, 3, resolution(model, 18, most=9))
    drawn = []
    for letter, (symbol, names, changes) in zip("abcdef", panels(model), strict=True):
        lines = []
        for variant in valid(model, changes):
            values = dict.fromkeys(f"{getattr(variant, name):g}" for name in names)
            line = f"{symbol} = {', '.join(values)}"
            lines.append(sweep(variant, failure_rate=rates).assign(line=line))
        drawn.append(
            Panel(pd.concat(lines), "failure_rate", "mean_failed", ["line"], f"2({letter})")
        )
    return curves(*drawn)
