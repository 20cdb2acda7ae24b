"""Show that a chain has settled, so that the rest of a horizon needs no steps.

A step never subtracts. So once every state's probability is within a factor of the solved limit, it
stays so: the match bounds the error at all later times. A chain that has only stopped changing, as
across a weak link, does not match.

A chain that stops for good, as at a first failure, settles long before its limit. The runs that are
still going fall into a fixed shape, the quasi-stationary one, and from then on end at a constant
rate. That shape is the start from which a run spends its time in the proportions of that start, so
one solve shows it.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import exprel, hyp1f1

from machrep.markov._over_time.restart import closed_states, limit, sent_back, time_to_end
from machrep.markov._solvers.stationary import steady_state
from machrep.markov.chain import Chain

CLOSE, NEGLIGIBLE = 1e-11, 1e-298  # in every state: relative to its size, and absolute
MOST_RESTARTS = 60


class Tail(NamedTuple):
    """A settled chain, which goes from `now` to `limit` as exp(-rate * time)."""

    now: np.ndarray
    limit: np.ndarray
    rate: float

    def after(self, times: np.ndarray, averaged: bool = False) -> np.ndarray:
        """A row for each time from now: the distribution then, or its mean up to then."""
        u = self.rate * times
        kept, lost = np.exp(-u), -np.expm1(-u)
        if averaged:  # hyp1f1 gives 1 - kept without the subtraction
            kept = exprel(-u)
            lost = np.where(u < 1, u / 2 * hyp1f1(1, 3, -u.clip(max=1)), 1 - kept)
        return np.outer(kept, self.now) + np.outer(lost, self.limit)


class Settling:
    """The tests of whether a chain, from a start, has settled or will. Each solve may raise."""

    def __init__(self, chain: Chain, initial: np.ndarray) -> None:
        self._chain, self._initial = chain, initial
        self._closed = closed_states(chain)
        self._stops = not self._closed[chain.source[chain.source != chain.target]].any()

    def alike(self, x: np.ndarray, y: np.ndarray) -> bool:
        """Whether two distributions have one shape, in every state that has to settle."""
        total = x[~self._closed].sum() if self._stops else 1
        return np.allclose(total * self._shape(x), total * self._shape(y), CLOSE, NEGLIGIBLE)

    def tail(self, x: np.ndarray) -> Tail | None:
        """All that follows a distribution, if it has settled."""
        x = x / x.sum()
        if not self._stops:
            return Tail(self._limit, self._limit, 0) if self.alike(x, self._limit) else None
        running = x[~self._closed].sum()
        if running == 0:
            return Tail(x, x, 0)
        start = self._shape(x)
        life, shares = time_to_end(self._chain, start, self._closed)
        if not self.alike(x, shares):
            return None
        for _ in range(MOST_RESTARTS):  # a tail of 700 lives multiplies their error by as much
            if np.abs(shares - start).sum() * 700 < CLOSE or running < NEGLIGIBLE / CLOSE:
                break
            start = shares
            life, shares = time_to_end(self._chain, start, self._closed)
        ending = (shares @ self._chain.matrix()) * self._closed
        return Tail(x, x * self._closed + running * ending / (ending.sum() or 1), 1 / life)

    def is_likely_by(self, time: float) -> bool:
        """A forecast, on which no answer rests.

        At each random time, what a state still lacks shrinks by the ratio of `time` to the time
        that the chain takes to relax. It needs 25 of those to lose 11 digits, and 700 to die out.
        """
        seen = list(islice(self._at_random_times(time), 3))
        lacked, lacks = (
            np.max((later - x) / (later + NEGLIGIBLE / CLOSE))
            for x, later in pairwise(map(self._shape, seen))
        )
        lasting = seen[2][~self._closed].sum() / (seen[1][~self._closed].sum() or 1)
        if self._stops:  # the shape is then measured against runs that are ending themselves
            return bool(lasting < 1 / 700 or lacks <= max(lacked / (1 + 25 * lasting), CLOSE))
        return bool(lasting < 1 / 700 and lacks <= max(lacked / 26, CLOSE))

    def _at_random_times(self, mean: float) -> Iterator[np.ndarray]:
        """The distributions after one exponential time with this mean, after two, and so on.

        Each is the steady state of a chain that is sent back to the one before at that rate. So
        stiffness costs nothing.
        """
        chain, x = replace(self._chain, rate=self._chain.rate * mean), self._initial
        while True:
            x = steady_state(sent_back(chain, x, np.ones(len(x), bool), 1)).vector[1:]
            yield (x := x / x.sum())

    def far_ahead(self, time: float) -> tuple[float, float, Tail] | None:
        """For a chain too stiff to step: from when a tail holds, its own time 0, and that tail.

        After k random times, a mode with the eigenvalue -z has shrunk by |1 + z * mean|**k. In a
        chain of n states, the real part of z is at least |z| sin(π/n), as it is in a ring. So by
        the time k * mean / sin(π/n), each mode has shrunk at least as much.
        """
        most, turning = 30, 1 / math.sin(math.pi / max(len(self._initial), 2))
        mean, before = time / most / turning, self._initial
        if not self.is_likely_by(5 * mean):
            return None
        for k, x in enumerate(islice(self._at_random_times(mean), most), 1):
            if self.alike(x, before) and (tail := self.tail(x)):
                origin = k * math.log1p(tail.rate * mean) / (tail.rate or 1)
                return min(k * mean * turning, time), origin, tail
            before = x
        return None

    @cached_property
    def _limit(self) -> np.ndarray:
        return limit(self._chain, self._initial)

    def _shape(self, x: np.ndarray) -> np.ndarray:
        x = x * ~self._closed if self._stops else x
        return x / (x.sum() or 1)
