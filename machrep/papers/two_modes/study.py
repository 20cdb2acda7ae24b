"""The three readings compared, and the paper's cost problem solved, for any fleet."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import pandas as pd

from machrep.analysis.optimize import Infeasible, optimize
from machrep.analysis.sweep import spread
from machrep.markov.model import parameters
from machrep.markov.solution import Solution
from machrep.models.parameters import Parameter, Validated
from machrep.models.two_modes import CREWS, TwoModes
from machrep.papers.common import BUDGET, resolution, states, valid
from machrep.papers.two_modes.printed import FORMULAS, formulas
from machrep.papers.two_modes.product_form import product_form
from machrep.report.comparison import common_measures
from machrep.report.plots import Panel, curves
from machrep.report.style import Chart

SOLVED_UNITS = 11  # the most for which the one queue is solved here; each more takes 5 times longer
SIMULATED_UNITS = 250
COMPARED = ["full_strength", "mean_failed", "mean_operating", "throughput", "mean_busy"]


@dataclass(frozen=True)
class Costs(Validated):
    """Equations 70 and 72. The paper gives no prices, so these are an illustration."""

    cost_short: Annotated[float, Parameter("C_1", "a machine short of full strength")] = 100
    cost_idle: Annotated[float, Parameter("C_2", "an idle permanent repairman")] = 30
    cost_busy: Annotated[float, Parameter("C_3", "a permanent repairman at work")] = 40
    cost_spare: Annotated[float, Parameter("C_4", "a spare on the shelf")] = 50
    cost_extra: Annotated[float, Parameter("C_5", "an extra repairman at work")] = 60
    availability_target: Annotated[
        float, Parameter("A", "least share of time at full strength", high=1)
    ] = 0.75

    def __call__(self, model: TwoModes, measures: dict[str, float]) -> float:
        return (
            self.cost_short * measures["mean_short"]
            + self.cost_idle * measures["mean_idle"]
            + self.cost_busy * measures["mean_busy"]
            + self.cost_spare * measures["mean_spares"]
            + self.cost_extra * measures["mean_extra_busy"]
        )

    def acceptable(self, model: TwoModes, measures: dict[str, float]) -> bool:
        """Whether the constraint 72 holds."""
        return measures["full_strength"] >= self.availability_target


class PaidAsOne(TwoModes):
    """The paper's own recipe: the product form, with repairmen counted as one crew by 63–67."""

    def observe(self, state: Any) -> dict[str, Any]:
        return TwoModes.observe(self.replace(crew="shared"), state)


def systems(model: TwoModes, costs: Costs) -> dict[str, Any]:
    """The largest chains that the notebook must solve."""
    model.require_positive("repair_rate_1", "repair_rate_2")
    if not model.failure_rate_2:
        model.require_positive("failure_rate_1")
    return {"given": model, "per_mode": model.replace(crew="per_mode")}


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
    own = model.machines * sum(m.failure / m.repair for m in model.modes) / model.repairmen
    for load in np.geomspace(
        min(own / 2, 0.2), max(2 * own, 5), resolution(model.replace(crew="shared"), 8, 11)
    ):
        rates = {f"failure_rate_{k}": m.failure * load / own for k, m in enumerate(model.modes, 1)}
        solved = {crew: model.replace(**rates, crew=crew).solve() for crew in crews}
        for crew, solution in solved.items():
            distance = np.abs(joint(solution) - joint(solved[crews[-1]])).sum() / 2
            where = {"crew": crew, "load": load, f"distance from {crews[-1]}": round(distance, 10)}
            rows.append(solution.measures | where)
    table = pd.DataFrame(rows)
    shown = "full_strength", "mean_failed", "mean_busy", f"distance from {crews[-1]}"
    return curves(*(Panel(table, "load", y, ["crew"], log="x") for y in shown))


def search_space(model: TwoModes) -> dict[str, list[int]]:
    """R up to T, as the paper assumes, and S past twice the model's or well past the load."""
    load = model.machines * sum(mode.failure / mode.repair for mode in model.modes)
    crew = model.extra_threshold if model.extra_repairmen else max(model.repairmen, round(load)) + 2
    spares = max(2 * model.spares + 1, min(round(1.5 * load), model.machines), 5)
    stocks = valid(model.replace(crew="shared"), [{"spares": s} for s in (model.spares, spares)])
    spares = stocks[-1].spares
    side = int(np.clip((BUDGET / 3 / states(stocks[-1])) ** 0.5, 2, 9))
    return {"repairmen": spread(1, crew, side), "spares": spread(0, spares, side)}


def cost_tables(model: TwoModes, costs: Costs) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The search under each reading, and a note for each that was cut short or found nothing."""
    over, notes, tables = search_space(model), [], {}
    if any(axis[-1] - axis[0] >= len(axis) for axis in over.values()):
        notes.append("the search is in steps, so a design between them may do better")
    shops = {
        "product form, one crew paid": PaidAsOne(**parameters(model)).replace(crew="per_mode"),
        "per_mode, both crews paid": model.replace(crew="per_mode"),
        "shared": model.replace(crew="shared"),
        "fifo": model.replace(crew="fifo"),
    }
    for name, shop in shops.items():
        spares = [s for s in over["spares"] if name != "fifo" or model.machines + s <= SOLVED_UNITS]
        if spares != over["spares"]:
            extent = f"searched only up to {spares[-1]} spares" if spares else "skipped"
            notes.append(f"{name} is {extent}: one queue is solved here up to {SOLVED_UNITS} units")
        try:
            if spares:
                tables[name] = optimize(
                    shop, costs, over | {"spares": spares}, costs.acceptable
                ).table
        except Infeasible as error:
            tables[name] = error.table
            notes.append(f"{name} has {error}")
    return tables, notes


def optima(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Each reading's best design, and how it would do in the shop nearest to the prose."""
    nearest = list(tables)[-1]
    real = tables[nearest].set_index(["repairmen", "spares"]).full_strength
    rows = []
    for name, table in tables.items():
        row: dict[str, Any] = {"reading": name, "R*": "none"}
        with suppress(ValueError):  # no point is feasible
            best = table.loc[table[table.feasible].cost.idxmin()]
            row |= {
                "R*": best.repairmen,
                "S*": best.spares,
                "cost": best.cost,
                "A_V": best.full_strength,
            }
            row[f"A_V in the {nearest} shop"] = real.get((best.repairmen, best.spares))
        rows.append(row)
    return pd.DataFrame(rows, dtype=object)


def _solvable(model: TwoModes) -> tuple[str, ...]:
    return CREWS if model.capacity <= SOLVED_UNITS else CREWS[:2]


def _levels(table: np.ndarray) -> dict[Any, float]:
    return {(i, j): table[i, j] for i, j in np.argwhere(table > 0).tolist()}
