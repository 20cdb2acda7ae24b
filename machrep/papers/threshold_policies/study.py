"""The numbers that the paper never gave, for any fleet."""

from dataclasses import dataclass, fields
from typing import Annotated, Any

import numpy as np
import pandas as pd

from machrep.analysis.sweep import spread, sweep
from machrep.models.f_policy import FPolicy
from machrep.models.fleet import WarmFleet
from machrep.models.machine_repair import MachineRepair
from machrep.models.n_policy import NPolicy
from machrep.models.parameters import Count, Parameter, Validated
from machrep.papers.common import resolution
from machrep.papers.threshold_policies.checks import N_EXAMPLE, evaluate
from machrep.papers.threshold_policies.recursion import recursion
from machrep.report.plots import Panel, curves
from machrep.report.style import Chart

MODEL = N_EXAMPLE.replace(degraded_failure_rate=None)
EXACT_CAPACITY = 30  # the closed forms' nested sums of Fractions grow too slow past this
SHOWN = ["mean_failed", "mean_operating", "throughput", "unavailability"]


@dataclass(frozen=True)
class Gate(Validated):
    """Where the F-policy's own parameters differ from the N-policy's."""

    f_threshold: Annotated[
        int | None,
        Count("F", "the F-policy's threshold (None: threshold, up to L − 1)", optional=True),
    ] = None
    f_startup_rate: Annotated[
        float | None,
        Parameter("β", "rate at which the gate reopens (None: startup_rate)", optional=True),
    ] = None


def systems(model: NPolicy, gate: Gate) -> dict[str, Any]:
    """The same fleet under each policy, and under neither."""
    model.require_positive("failure_rate", "degraded_failure_rate", "repair_rate", "startup_rate")
    gate.require_positive("f_startup_rate")
    threshold = min(model.threshold, model.capacity - 1)
    if gate.f_threshold is not None:
        gate.require_between("f_threshold", 0, model.capacity - 1, "fewer than can fail")
        threshold = gate.f_threshold
    fleet = {field.name: getattr(model, field.name) for field in fields(WarmFleet)}
    rate = gate.f_startup_rate or model.startup_rate
    return {
        "F-policy": FPolicy(**fleet, threshold=threshold, startup_rate=rate),
        "N-policy": model,
        "uncontrolled": MachineRepair(**fleet),
    }


def errors(*models: FPolicy | NPolicy) -> pd.DataFrame:
    """The wrong formulas that apply to these models, with their values. Empty for a large fleet."""
    checks = evaluate(model for model in models if model.capacity <= EXACT_CAPACITY)
    checks = checks[checks.printed.notna() & checks.corrected.notna()]
    checks = checks.assign(exact=checks.corrected == checks.truth)
    columns = {
        "label": "equation",
        "quantity": "gives",
        "printed": "as printed",
        "corrected": "corrected",
    }
    table = checks.rename(columns=columns | {"exact": "equals the chain"})
    return table[[*columns.values(), "equals the chain"]].map(_plain)


def recursion_error(model: FPolicy | NPolicy) -> float:
    """The largest relative difference between the recursion and the general solver."""
    ours = recursion(model)
    return max(abs(ours[s] / p - 1) for s, p in model.solve().probabilities.items() if p > 1e-290)


def side_by_side(models: dict[str, Any]) -> pd.DataFrame:
    """The measures that all three systems have."""
    table = pd.DataFrame({name: model.solve().measures for name, model in models.items()})
    return table.dropna().rename_axis("measure")


def both_measures(f_policy: FPolicy, n_policy: NPolicy) -> dict[str, float]:
    """Every measure of each policy, under the prefixes `f_` and `n_`."""
    solved = {"f": f_policy.solve().measures, "n": n_policy.solve().measures}
    return {f"{p}_{name}": value for p in solved for name, value in solved[p].items()}


def against_threshold(models: dict[str, Any]) -> Chart:
    """Each policy from its lowest threshold to its highest."""
    top, points = models["N-policy"].capacity, resolution(models["N-policy"], 2, most=40)
    plain = models["uncontrolled"].solve().measures
    lines = {
        "F-policy": sweep(models["F-policy"], threshold=spread(0, top - 1, points)),
        "N-policy": sweep(models["N-policy"], threshold=spread(1, top, points)),
        "uncontrolled": pd.DataFrame([plain | {"threshold": end} for end in (0, top)]),
    }
    return _panels(lines, "threshold", "")


def against_load(models: dict[str, Any]) -> Chart:
    """All failure rates scaled together. The load is Mλ/μ."""
    x = models["N-policy"]
    own = x.machines * x.failure_rate / x.repair_rate
    loads = np.geomspace(min(own / 2, 0.2), max(2 * own, 3), resolution(x, 3))
    names = [f"{kind}failure_rate" for kind in ("", "spare_", "degraded_")]

    def at(model: Any, load: float) -> dict[str, float]:
        rates = {name: getattr(x, name) * load / own for name in names if getattr(x, name)}
        return model.replace(**rates).solve().measures | {"load": load}

    lines = {name: pd.DataFrame([at(m, load) for load in loads]) for name, m in models.items()}
    return _panels(lines, "load", "x")


def _panels(lines: dict[str, pd.DataFrame], x: str, log: str) -> Chart:
    table = pd.concat(line.assign(system=name) for name, line in lines.items())
    return curves(
        *(Panel(table, x, y, ["system"], log=log + "y" * (y == "unavailability")) for y in SHOWN)
    )


def _plain(value: Any) -> Any:
    if isinstance(value, str | bool):
        return value
    return float(value) if abs(value) < 1e308 else np.inf * (1 if value > 0 else -1)
