"""One result by two routes."""

import warnings
from collections.abc import Sequence

import pandas as pd

from machrep.markov.simulation import simulate
from machrep.markov.solution import Solution


def against_simulation(
    solution: Solution, measures: Sequence[str], events: int = 200_000
) -> pd.DataFrame:
    """Some solved measures beside their 95% intervals from a seeded run of about so many events."""
    pace = float(solution.vector[solution.chain.source] @ solution.chain.rate)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*went down")  # of measures that are not compared
        table = simulate(solution.model, float(f"{events / pace:.1g}"), seed=1).loc[list(measures)]
    table.insert(0, "solved", [solution.measures[name] for name in measures])
    return table.rename(columns={"estimate": "simulated"})
