"""The parameters of the notebooks that call `begin` with a slug.

Such a notebook names no classes, so they are kept here. One that calls `set_up` needs no entry,
and the command finds every notebook by its file.
"""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from machrep._legacy.papers.switching_failure import printed as switching_failure
from machrep._legacy.papers.threshold_policies import study as threshold_policies
from machrep._legacy.papers.two_modes import printed as two_modes
from machrep._legacy.papers.two_modes import study as two_modes_study
from machrep._legacy.papers.two_modes.cost_problem import Costs as TwoModesCosts
from machrep._legacy.papers.unreliable_servers import printed as unreliable_servers
from machrep.analysis.sizing import Brief
from machrep.markov.model import Size
from machrep.models.fleet import Machines
from machrep.models.machine_repair import MachineRepair
from machrep.models.parameters import Count, Parameter, Validated, declared
from machrep.papers.switching_failure.study import Costs as SwitchingCosts
from machrep.runner._notebooks.file import SOURCES, NotebookFile
from machrep.runner._notebooks.parts import check_solvable


@dataclass(frozen=True)
class Notebook:
    """`parts` are dataclasses that hold the defaults: their fields are the notebook's parameters.

    `systems(*parts)` gives the models that it solves, or raises if it can do nothing with them.
    """

    slug: str
    title: str
    parts: tuple[Any, ...]
    systems: Callable[..., Mapping[str, Any]]

    @property
    def source(self) -> Path:
        return SOURCES / f"{self.slug}.ipynb"

    def __getattr__(self, name: str) -> Any:
        """An old program may make a job of an entry, so it answers for its file as well."""
        if name.startswith("_") or name in ("slug", "source"):
            raise AttributeError(name)
        return getattr(NotebookFile(self.source), name)

    @property
    def parameters(self) -> dict[str, Parameter]:
        return {name: p for part in self.parts for name, p in declared(type(part)).items()}

    @property
    def defaults(self) -> dict[str, Any]:
        return {name: value for part in self.parts for name, value in asdict(part).items()}

    def build(self, values: Mapping[str, Any], max_states: int | None = None) -> tuple[Any, ...]:
        """The parts with these values, once it is sure that their chains can be solved."""
        parts = tuple(
            replace(part, **{name: values[name] for name in asdict(part) if name in values})
            for part in self.parts
        )
        check_solvable(list(parts), self.systems, max_states)
        return parts


@dataclass(frozen=True)
class Workshop(Validated):
    """The parameters of the model that `your_own_model` defines for itself."""

    machines: Machines = 10
    mean_life: Annotated[float, Parameter("1/λ", "mean time to a machine's failure")] = 300
    mean_repair: Annotated[float, Parameter("1/μ", "mean time of a repair")] = 30
    stages: Annotated[int, Count("k", "exponential stages in a repair", low=1)] = 3

    def size(self) -> Size:
        """Of the largest chain in the notebook, which goes up to 64 stages."""
        states = self.machines * max(self.stages, 64) + 1
        return Size(states, 2 * states, ("machines", "stages"))


def _needs(*positive: str) -> Callable[..., dict[str, Any]]:
    def systems(model: Any, *others: Any) -> dict[str, Any]:
        model.require_positive(*positive)
        return {"given": model}

    return systems


BEGUN = {
    notebook.slug: notebook
    for notebook in [
        Notebook(
            "index",
            "The machine repair problem",
            (MachineRepair(machines=6, failure_rate=0.05, repair_rate=0.5),),
            _needs("failure_rate", "repair_rate"),
        ),
        Notebook(
            "switching_failure",
            "Spares that fail to switch in",
            (switching_failure.MODEL, SwitchingCosts()),
            _needs("failure_rate", "repair_rate_1"),
        ),
        Notebook(
            "unreliable_servers",
            "Repairmen who break down",
            (unreliable_servers.MODEL,),
            _needs("failure_rate", "repair_rate_1"),
        ),
        Notebook(
            "threshold_policies",
            "Holding back failures, or holding back repair",
            (threshold_policies.MODEL, threshold_policies.Gate()),
            threshold_policies.systems,
        ),
        Notebook(
            "two_modes",
            "Two ways to fail, and how many crews?",
            (two_modes.MODEL, TwoModesCosts()),
            two_modes_study.systems,
        ),
        Notebook("sizing_a_fleet", "Sizing a fleet", (Brief(),), lambda b: {"given": b.model}),
        Notebook(
            "your_own_model", "Your own model", (Workshop(),), _needs("mean_life", "mean_repair")
        ),
    ]
}
