"""One result by two routes."""

import warnings
from collections.abc import Sequence

import pandas as pd

from machrep.markov.model import Model
from machrep.markov.simulation import simulate
from machrep.markov.solution import Solution

EVENTS = 200_000


def common_measures(model: Model, horizon: float) -> pd.DataFrame:
    """A seeded simulation, for measures that do not depend on the rare event of going down."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*went down")
        return simulate(model, horizon, seed=1)


def against_simulation(solution: Solution, measures: Sequence[str]) -> pd.DataFrame:
    """Some solved measures beside their simulated 95% intervals."""
    pace = float(solution.vector[solution.chain.source] @ solution.chain.rate)
    horizon = float(f"{EVENTS / pace:.1g}") if pace else 1
    table = common_measures(solution.model, horizon).loc[list(measures)]
    table.insert(0, "solved", [solution.measures[name] for name in measures])
    return table.rename(columns={"estimate": "simulated"})
