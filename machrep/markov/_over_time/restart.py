"""Questions about where and when a chain ends, answered by a steady state.

Let the chain run until it reaches an end, and then restart it by way of one extra state, in which
it stays for a mean time of 1. In the long run each state has a probability in proportion to the
time that one run spends in it. So the answers are ratios of steady-state probabilities, and have
their relative accuracy however rare an end is.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from machrep.markov._solvers.gth import stationary_in, work
from machrep.markov._solvers.stationary import steady_state
from machrep.markov._solvers.structure import moves_within
from machrep.markov.chain import Chain
from machrep.markov.limits import TooLarge


def time_to_end(
    chain: Chain, initial: np.ndarray, ends: np.ndarray, number: Callable[[Any], Any] | None = None
) -> tuple[Any, np.ndarray]:
    """The mean time to an end, which must be sure to come, and each state's share of that time.

    The arithmetic is in floats, or in the kind of `number` given.
    """
    restarted = _restarted(chain, initial, ends, 1)
    p = steady_state(restarted).vector if number is None else stationary_in(number, restarted)
    running = np.where(ends, 0, p[1:])
    total = running.sum()
    with np.errstate(divide="ignore", over="ignore"):  # past 1e308 the time is inf
        return total / p[0], running / (total or 1)


def is_small(chain: Chain, initial: np.ndarray, ends: np.ndarray) -> bool:
    """Whether `time_to_end` takes only seconds in a kind of number other than floats."""
    try:
        return len(chain.source) <= 200_000 and work(_restarted(chain, initial, ends, 1)) <= 2e6
    except TooLarge:
        return False


def chance_of_ends(chain: Chain, initial: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """For each state, the chance that it is the first end reached. One must be sure to come."""
    if ends.sum() == 1:
        return ends.astype(float)
    p = steady_state(_restarted(chain, initial, ends, 1)).vector[1:] * ends
    if p.sum() < 1e-15:  # linger at the ends, so that the rarer ones do not underflow
        slowly = max(p.sum(), 1e-300)
        p = steady_state(_restarted(chain, initial, ends, slowly)).vector[1:] * ends
    if p.sum() < 1e-290:
        raise ValueError("the chain takes over 1e590 units of time to end: too long to say where")
    return p / p.sum()


def limit(chain: Chain, initial: np.ndarray) -> np.ndarray:
    """The distribution in the long run: each closed class's steady state, times its chance."""
    classes = chain.closed_classes()
    if len(classes) == 1:
        return steady_state(chain).vector
    p = chance_of_ends(chain, initial, closed_states(chain))
    for closed in classes:
        if len(closed) > 1:
            p[closed] = p[closed].sum() * steady_state(_part(chain, closed)).vector
    return p


def closed_states(chain: Chain) -> np.ndarray:
    """Whether each state is in a closed class."""
    closed = np.zeros(len(chain.states), bool)
    closed[np.concatenate(chain.closed_classes())] = True
    return closed


def sent_back(chain: Chain, initial: np.ndarray, origins: np.ndarray, rate: float) -> Chain:
    """The chain in which some states also lead, at `rate`, to an extra one that restarts it.

    That state comes first, and so is eliminated last: it may lead to all the others.
    """
    last, first = np.flatnonzero(origins), np.flatnonzero(initial)
    rates = np.concatenate([initial[first], chain.rate, np.full(len(last), rate)])
    return replace(
        chain,
        states=["restart", *chain.states],
        source=np.concatenate([np.zeros_like(first), chain.source + 1, last + 1]),
        target=np.concatenate([first + 1, chain.target + 1, np.zeros_like(last)]),
        rate=rates,
        event=np.zeros(len(rates), int),
        events=("",),
    )


def _restarted(chain: Chain, initial: np.ndarray, ends: np.ndarray, rate: float) -> Chain:
    """The chain whose ends lead only to the restart."""
    return sent_back(chain._only(~ends[chain.source]), initial, ends, rate)


def _part(chain: Chain, closed: np.ndarray) -> Chain:
    """A closed class as a chain of its own."""
    moves, source, target = moves_within(chain, closed)
    states = [chain.states[i] for i in closed]
    return replace(chain._only(moves), states=states, source=source, target=target)
