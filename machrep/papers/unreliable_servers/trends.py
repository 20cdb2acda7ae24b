"""The trends that the text states, tested over many guesses at what it leaves out."""

from functools import cache
from itertools import product
from random import Random
from typing import Any

import numpy as np
import pandas as pd

from machrep.analysis.sweep import solve_points
from machrep.markov.model import parameters
from machrep.models.unreliable_servers import READINGS
from machrep.papers.unreliable_servers.printed import MODEL
from machrep.papers.unreliable_servers.study import panels
from machrep.report.verdicts import Status, Verdict, status

DRAWS, SEED = 100, 2015
FAILURE_RATES = (0.1, 0.3, 0.5, 0.7, 0.9)
#: Each unstated rate is drawn evenly between these bounds; m from 1 to 5, and λ_d from λ to 2λ.
BOUNDS = {
    "repair_rate_1": (1, 10),
    "repair_rate_2": (1, 10),
    "partial_breakdown_rate": (0, 1),
    "lone_partial_breakdown_rate": (0, 1),
    "joint_breakdown_rate": (0, 0.5),
    "joint_partial_breakdown_rate": (0, 0.5),
    "joint_recovery_rate": (0.1, 3),
    "joint_partial_recovery_rate": (0.1, 3),
}


@cache
def shares() -> pd.DataFrame:
    """For each claim and reading, the percentage of draws in which it holds on the whole panel."""
    lines = {symbol: changes for symbol, _, changes in panels(MODEL)}
    random = Random(SEED)
    draws = [_draw(random) for _ in range(DRAWS)]
    base, points = parameters(MODEL), []
    for reading, (draw, stress), changes in product(READINGS, draws, lines.values()):
        for change, rate in product(changes, FAILURE_RATES):
            rates = {"failure_rate": rate, "degraded_failure_rate": stress * rate}
            points.append(tuple((base | draw | change | rates | {"recovers_to": reading}).values()))
    measures = solve_points(MODEL, list(base), points)
    shape = len(READINGS), DRAWS, len(lines), -1, len(FAILURE_RATES)
    failed, up = (
        measures[name].to_numpy().reshape(shape) for name in ("mean_failed", "availability")
    )
    step = dict(zip(lines, np.moveaxis(np.diff(failed, axis=3), 2, 0), strict=True))
    claims = {
        "E(n) rises with λ": np.diff(failed) > 0,
        **{f"E(n) rises with {symbol}": step[symbol] > 0 for symbol in ("M", "m", "S", "α", "b")},
        "E(n) falls with r": step["r"] < 0,
        "availability rises with r": np.diff(up[:, :, list(lines).index("r")], axis=2) > 0,
        **{f"{s} matters more at high λ": step[s][..., -1] > step[s][..., 0] for s in ("M", "S")},
    }
    faster = np.array([draw["repair_rate_1"] > draw["repair_rate_2"] for draw, _ in draws])
    rows = {}
    for claim, holds in claims.items():
        held = holds.reshape(len(READINGS), DRAWS, -1).all(axis=2)
        rows[claim] = [round(100 * part.mean()) for part in (*held, held, held[:, faster])]
    return pd.DataFrame(rows, [*READINGS, "all", "if μ_1 > μ_2"]).T.rename_axis("claim")


def verdicts() -> list[Verdict]:
    """A trend that holds for some guesses and not for others cannot be settled."""
    found = []
    for claim, share in shares().iterrows():
        evidence = f"holds in {share['all']}% of {DRAWS * len(READINGS)} cases"
        verdict, finding = status(share.min() == 100), ""
        if share.max() > 0 and share.min() < 100:
            verdict, finding = Status.UNCHECKED, "it depends on parameters that are not stated"
            evidence += f", and in {share.iloc[-1]}% of those with the faster primary"
        if claim.endswith("with m"):
            low, high = (MODEL.replace(min_operating=m).solve().measures for m in (1, 5))
            finding = "a larger m only cuts the chain shorter"
            evidence += (
                f"; E(n) = {low['mean_failed']:.4f} at m = 1, {high['mean_failed']:.4f} at 5"
            )
        found.append(Verdict(f"Trend: {claim}", claim, verdict, finding, evidence))
    return found


def _draw(random: Random) -> tuple[dict[str, Any], float]:
    rates = {name: random.uniform(*bounds) for name, bounds in BOUNDS.items()}
    return rates | {"min_operating": 1 + int(5 * random.random())}, random.uniform(1, 2)
