"""From an engineer's brief to the spares and repairmen that a fleet needs."""

import math
from dataclasses import dataclass
from typing import Annotated

import pandas as pd

from machrep.analysis.optimize import Infeasible, optimize
from machrep.analysis.sweep import spread
from machrep.markov.first_passage import mttf
from machrep.models.fleet import Machines, Repairmen, SpareFailureRate, Spares
from machrep.models.machine_repair import MachineRepair
from machrep.models.parameters import Count, Parameter, Validated

BUDGET = 4_000_000  # states solved in a search


@dataclass(frozen=True)
class Brief(Validated):
    """A fleet as it is today, its prices, and its target. Use one unit of time throughout."""

    machines: Machines = 7
    min_operating: Annotated[
        int | None, Count("m", "fewest machines that keep it up (None: all)", low=1, optional=True)
    ] = None
    spares: Spares = 3
    repairmen: Repairmen = 1
    mean_time_between_failures: Annotated[
        float, Parameter("MTBF", "mean life of a working machine")
    ] = 1000
    mean_repair_time: Annotated[
        float, Parameter("MTTR", "mean time of a repair, waiting aside")
    ] = 125
    spare_failure_rate: SpareFailureRate = 0
    cost_spare: Annotated[float, Parameter("", "owning a spare, per unit time")] = 12
    cost_repairman: Annotated[float, Parameter("", "a repairman, per unit time")] = 40
    cost_downtime: Annotated[float, Parameter("", "the system being down, per unit time")] = 500
    availability_target: Annotated[float, Parameter("A", "least share of time up", high=1)] = 0.999
    mission_time: Annotated[float, Parameter("", "length of a mission")] = 2000

    @property
    def model(self) -> MachineRepair:
        """Today's fleet."""
        self.require_positive("mean_time_between_failures", "mean_repair_time", "mission_time")
        return MachineRepair(
            machines=self.machines,
            min_operating=self.min_operating or self.machines,
            spares=self.spares,
            repairmen=self.repairmen,
            failure_rate=1 / self.mean_time_between_failures,
            repair_rate=1 / self.mean_repair_time,
            spare_failure_rate=self.spare_failure_rate,
        )

    def outlay(self, spares: int, repairmen: int) -> float:
        """What a design costs per unit time, downtime aside."""
        return self.cost_spare * spares + self.cost_repairman * repairmen

    def cost(self, model: MachineRepair, measures: dict[str, float]) -> float:
        """Outlay and downtime."""
        downtime = self.cost_downtime * measures["unavailability"]
        return self.outlay(model.spares, model.repairmen) + downtime

    def acceptable(self, model: MachineRepair, measures: dict[str, float]) -> bool:
        """Whether the target is met."""
        return measures["unavailability"] <= 1 - self.availability_target


def search(brief: Brief) -> tuple[MachineRepair | None, pd.DataFrame]:
    """The cheapest design that meets the target, if any does, and every design tried.

    The number in repair is about Poisson, so the search runs well past its mean. For a large fleet
    it is made in steps.
    """
    model = brief.model
    load = model.machines * model.failure_rate / model.repair_rate
    crew = max(math.ceil(load + 3 * math.sqrt(load)) + 1, model.repairmen)
    spares = max(math.ceil(load + 8 * math.sqrt(load)) + 6, model.spares)
    side = max(3, min(60, int(math.sqrt(BUDGET / 2 / (model.capacity + spares)))))
    over = {"repairmen": spread(1, crew, side), "spares": spread(0, spares, 2 * side)}
    try:
        best = optimize(model, brief.cost, over, brief.acceptable)
        found, table = best.model, best.table
    except Infeasible as error:
        found, table = None, error.table
    return found, table.assign(outlay=brief.outlay(table.spares, table.repairmen))


def conclusion(best: MachineRepair | None, designs: pd.DataFrame) -> str:
    """The result of `search`, in Markdown."""
    crew, spares = designs.repairmen.max(), designs.spares.max()
    extent = f"{len(designs):,} designs, up to {crew} repairmen and {spares} spares"
    extent += " (in steps, so a neighbour may do better)" * int(len(designs) < crew * (spares + 1))
    if best is None:
        return f"**None meets the target**, of {extent}."
    return (
        f"Of {extent}, the cheapest that meets the target has **spares: {best.spares}, "
        f"repairmen: {best.repairmen}**."
    )


def frontier(designs: pd.DataFrame) -> pd.DataFrame:
    """The designs that are down less than every one with a smaller outlay."""
    ranked = designs.sort_values(["outlay", "unavailability"], kind="stable")
    record = ranked.unavailability.cummin().shift(fill_value=math.inf)
    return ranked[ranked.unavailability < record * (1 - 1e-9)]


def one_more(model: MachineRepair) -> dict[str, MachineRepair]:
    """A fleet as it is, and with each of the two things that money can add."""
    return {
        "as it is": model,
        "one more spare": model.replace(spares=model.spares + 1),
        "one more repairman": model.replace(repairmen=model.repairmen + 1),
    }


def compare(designs: dict[str, MachineRepair]) -> pd.DataFrame:
    """The mean time to failure and the availability of each design."""
    rows = [
        (name, model.spares, model.repairmen, mttf(model), model.solve().measures["availability"])
        for name, model in designs.items()
    ]
    return pd.DataFrame(rows, columns=["design", "spares", "repairmen", "mttf", "availability"])
