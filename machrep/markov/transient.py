"""A chain's behaviour over time, by uniformisation.

Let a clock tick faster than any state is left. At each tick the chain takes a step of a stochastic
matrix, so its distribution at time t is a Poisson mixture of that matrix's powers. No term is
negative, and small probabilities keep their digits. A small chain covers 2**k ticks by squaring k
times, so a horizon of a million repair times costs little more than a horizon of one.
"""

import math
from collections.abc import Iterable
from numbers import Real

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import gammaln, xlogy

from machrep.markov.chain import Chain
from machrep.markov.explore import explore
from machrep.markov.first_passage import until_down
from machrep.markov.limits import TooLarge
from machrep.markov.measures import observations
from machrep.markov.model import Model

TERMS = 170  # 1/170! is at the floor of the floats
DENSE_STATES = 4000
MOST_WORK = 3e11  # multiplications by a sparse entry: some minutes


def transient(
    model: Model, times: Iterable[float] | float, *, max_states: int | None = None
) -> pd.DataFrame:
    """A row for each time, from the initial state: the state-based measures, and reliability.

    `reliability` is the chance that the system has not yet been down. `unreliability` is its
    complement, summed on its own.
    """
    given = list(times) if isinstance(times, Iterable) else [times]
    for time in given:
        if not isinstance(time, Real) or not 0 <= float(time) < math.inf:
            raise ValueError(f"times holds {time!r}: each must be a finite number, 0 or more")
    at = np.array(given, float)
    chain = explore(model, max_states)
    table = _expectations(chain, at, observations(model, chain.states))
    stopped, down = until_down(model, max_states)
    table |= _expectations(stopped, at, {"reliability": ~down, "unreliability": down})
    return pd.DataFrame(table, pd.Index(at, name="time"))


def _expectations(
    chain: Chain, times: np.ndarray, values: dict[str, np.ndarray]
) -> dict[str, np.ndarray]:
    rates, n = chain.matrix(), len(chain.states)
    leaving = rates.sum(axis=1)
    clock = 1.25 * float(leaving.max()) or 1.0  # the margin keeps 1 - leaving/clock accurate
    step = sparse.csr_array((rates / clock + sparse.diags_array(1 - leaving / clock)).T)
    columns = np.array([np.broadcast_to(value, n) for value in values.values()], float)
    horizon = float(times.max(initial=0))
    most = clock * horizon
    stepping = (most + 2 * TERMS * len(times)) * (step.nnz + 5000)
    squaring = n**3 * math.log2(most + 2) / 20 + TERMS * n * step.nnz
    if n <= DENSE_STATES and squaring < stepping:
        means = columns @ _by_squaring(step, clock * times)
    elif stepping <= MOST_WORK:
        means = _by_stepping(step, clock * times, columns)
    else:
        raise TooLarge(
            f"times reaches {horizon:g}, which takes {most:.2g} steps on {n:,} states. Use a "
            f"shorter horizon, solve() for the long run, or at most {DENSE_STATES:,} states"
        )
    low, high = columns.min(axis=1, keepdims=True), columns.max(axis=1, keepdims=True)
    return dict(zip(values, means.clip(low, high), strict=True))  # no rounding past 1


def _advance(step: sparse.csr_array, x: np.ndarray, ticks: np.ndarray | float) -> np.ndarray:
    """Each column of x after its mean number of ticks."""
    most = float(np.max(ticks, initial=0))
    total = np.zeros(np.broadcast_shapes(x.shape, np.shape(ticks)))
    for k in range(int(most + 10 * math.sqrt(most)) + TERMS):
        total += x * np.exp(xlogy(k, ticks) - ticks - gammaln(k + 1))
        x = step @ x
    return total / total.sum(axis=0)


def _by_squaring(step: sparse.csr_array, ticks: np.ndarray) -> np.ndarray:
    identity = np.eye(step.shape[0])
    whole, part = np.divmod(ticks, 1)
    x, leap = _advance(step, identity[:, :1], part), _advance(step, identity, 1.0)
    while whole.any():
        whole, odd = np.divmod(whole, 2)
        x[:, odd == 1] = leap @ x[:, odd == 1]
        leap = leap @ leap
        leap /= leap.sum(axis=0)  # or the rounding error in each sum would double every time
    return x / x.sum(axis=0)


def _by_stepping(step: sparse.csr_array, ticks: np.ndarray, columns: np.ndarray) -> np.ndarray:
    x, now = np.eye(1, step.shape[0])[0], 0.0
    means = np.empty((len(columns), len(ticks)))
    for i in np.argsort(ticks):
        x, now = _advance(step, x, ticks[i] - now), ticks[i]
        means[:, i] = columns @ x
    return means
