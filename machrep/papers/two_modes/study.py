"""The three readings compared, for any fleet."""

from typing import Any

import numpy as np
import pandas as pd

from machrep.markov.solution import Solution
from machrep.models.two_modes import CREWS, TwoModes
from machrep.papers.common import resolution
from machrep.papers.two_modes.printed import FORMULAS, formulas
from machrep.papers.two_modes.product_form import product_form
from machrep.report.comparison import common_measures
from machrep.report.plots import Panel, curves
from machrep.report.style import Chart

SOLVED_UNITS = 11  # the most for which the one queue is solved here; each more takes 5 times longer
SIMULATED_UNITS = 250
COMPARED = ["full_strength", "mean_failed", "mean_operating", "throughput", "mean_busy"]


def systems(model: TwoModes, *_: Any) -> dict[str, Any]:
    """The largest chains that the notebook must solve."""
    model.require_positive("repair_rate_1", "repair_rate_2")
    if not model.failure_rate_2:
        model.require_positive("failure_rate_1")
    return {"given": model, "per_mode": model.replace(crew="per_mode")}


def workload(model: TwoModes) -> float:
    """The permanent repairmen that a fleet at full strength would keep busy."""
    return model.machines * sum(mode.failure / mode.repair for mode in model.modes)


def joint(solution: Solution) -> np.ndarray:
    """P(i,j) as a square array."""
    model: Any = solution.model
    table = np.zeros((model.capacity + 1,) * 2)
    np.add.at(table, tuple(np.array([s[:2] for s in solution.chain.states]).T), solution.vector)
    return table


def product_form_error(model: TwoModes) -> float:
    """The largest relative difference between the product form and the per-mode chain."""
    chain = joint(model.replace(crew="per_mode").solve())
    return np.abs(product_form(model)[chain > 1e-290] / chain[chain > 1e-290] - 1).max()


def overstaffed(model: TwoModes) -> float:
    """The share of time that the product form has more than R permanent repairmen at work."""
    p = product_form(model)
    busy = np.minimum(np.arange(len(p)), model.repairmen)
    return p[busy[:, None] + busy > model.repairmen].sum()


def measures(model: TwoModes) -> pd.DataFrame:
    """Equations 61–69 and 72, as printed on the product form, and corrected on each reading."""
    solved = {crew: _levels(joint(model.replace(crew=crew).solve())) for crew in _solvable(model)}
    columns = {"as printed": formulas(model, solved["per_mode"])}
    columns |= {crew: formulas(model, p, corrected=True) for crew, p in solved.items()}
    table = pd.DataFrame(columns, dtype=float).rename_axis("measure").reset_index()
    return table.set_axis(pd.Index(FORMULAS, name="equation"))


def readings(model: TwoModes) -> pd.DataFrame:
    """The main measures under each crew. A queue too long to solve is simulated, if it can be."""
    rows = {crew: model.replace(crew=crew).solve().measures for crew in _solvable(model)}
    if SOLVED_UNITS < model.capacity <= SIMULATED_UNITS:
        shared = rows["shared"]
        events = 2 * shared["mean_failed"] / shared["mean_sojourn"]
        horizon = min(20_000, 800_000 / shared["mean_failed"]) / events  # long queues are slow
        run = common_measures(model.replace(crew="fifo"), horizon)
        rows |= {"fifo, simulated": run.estimate, "95% interval, ±": (run.high - run.low) / 2}
    return pd.DataFrame(rows).T[COMPARED].rename_axis("crew")


def queue_note(model: TwoModes) -> str:
    """What became of the "fifo" reading, if it was not solved."""
    if model.capacity <= SOLVED_UNITS:
        return ""
    done = "simulated" if model.capacity <= SIMULATED_UNITS else "skipped"
    return (
        f"With {model.capacity} units `fifo` is too large to solve: it is {done} here, and left "
        "out below."
    )


def across_loads(model: TwoModes) -> Chart:
    """Each reading, and its distance from the nearest to the prose that can be solved."""
    crews, rows = _solvable(model), []
    own = workload(model) / model.repairmen
    points = resolution(model.replace(crew="shared"), 8, most=11)
    for load in np.geomspace(min(own / 2, 0.2), max(2 * own, 5), points):
        rates = {f"failure_rate_{k}": m.failure * load / own for k, m in enumerate(model.modes, 1)}
        solved = {crew: model.replace(**rates, crew=crew).solve() for crew in crews}
        for crew, solution in solved.items():
            distance = np.abs(joint(solution) - joint(solved[crews[-1]])).sum() / 2
            where = {"crew": crew, "load": load, f"distance from {crews[-1]}": round(distance, 10)}
            rows.append(solution.measures | where)
    table = pd.DataFrame(rows)
    shown = "full_strength", "mean_failed", "mean_busy", f"distance from {crews[-1]}"
    return curves(*(Panel(table, "load", y, ["crew"], log="x") for y in shown))


def _solvable(model: TwoModes) -> tuple[str, ...]:
    return CREWS if model.capacity <= SOLVED_UNITS else CREWS[:2]


def _levels(table: np.ndarray) -> dict[Any, float]:
    return {(i, j): table[i, j] for i, j in np.argwhere(table > 0).tolist()}
