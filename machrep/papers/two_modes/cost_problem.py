"""The paper's cost problem, equations 70–72, solved under each reading."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import pandas as pd

from machrep.analysis.optimize import Infeasible, optimize
from machrep.analysis.sweep import spread
from machrep.markov.model import parameters
from machrep.models.parameters import Parameter, Validated
from machrep.models.two_modes import TwoModes
from machrep.papers.common import BUDGET, states, valid
from machrep.papers.two_modes.study import SOLVED_UNITS, workload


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


def search_space(model: TwoModes) -> dict[str, list[int]]:
    """R up to T, as the paper assumes, and S past twice the model's or well past the load."""
    load = workload(model)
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
                best = optimize(shop, costs, over | {"spares": spares}, costs.acceptable)
                tables[name] = best.table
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
