"""The time until a system first goes down."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from machrep.markov.chain import Chain
from machrep.markov.exact import fraction, rational
from machrep.markov.explore import explore
from machrep.markov.gth import stationary, stationary_in
from machrep.markov.model import Model


def until_down(
    model: Model, max_states: int | None = None, exact: bool = False
) -> tuple[Chain, np.ndarray]:
    """The chain in which down states are never left, and which of its states those are."""
    chain = explore(model, max_states, exact=exact, stop=model.is_down)
    return chain, np.array([bool(model.is_down(state)) for state in chain.states])


def mttf(model: Model, *, exact: bool = False, max_states: int | None = None) -> Any:
    """The mean time from the initial state to the first down state; infinite if it may never come.

    Restart the system a mean time of 1 after each failure. It is then up for `mttf` units of time
    for each one that it is down, so the answer is a ratio of two steady-state probabilities, and
    has their relative accuracy however rare failure is.
    """
    chain, down = until_down(rational(model) if exact else model, max_states, exact)
    if down[0]:
        return fraction(0) if exact else 0.0
    if not all(down[closed[0]] for closed in chain.closed_classes()):
        return math.inf
    failed = np.flatnonzero(down)
    restarted = replace(
        chain,
        source=np.append(chain.source, failed),
        target=np.append(chain.target, np.zeros_like(failed)),
        rate=np.append(chain.rate, np.ones(len(failed), chain.rate.dtype)),
    )
    p = stationary_in(fraction, restarted) if exact else stationary(restarted)
    with np.errstate(divide="ignore", over="ignore"):  # past 1e308 the answer is inf
        time = p[~down].sum() / p[down].sum()
    return time if exact else float(time)
