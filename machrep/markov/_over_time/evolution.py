"""A chain at given times, by the cheapest route that keeps the digits.

It is stepped until it has settled, and the rest of the horizon follows from its tail. A small chain
that is slow to settle is squared instead. A large one is stepped for some minutes at most, and is
refused at once if that is not likely to do. Here time is counted in mean ticks of the clock.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, cached_property

import numpy as np
from scipy.special import hyp2f1

from machrep.markov._over_time.restart import closed_states
from machrep.markov._over_time.settling import Settling, Tail
from machrep.markov._over_time.uniformisation import (
    DENSE_STATES,
    Squaring,
    mixture,
    most_steps,
    powers,
    spread,
    step_work,
    uniformised,
)
from machrep.markov._progress import progress
from machrep.markov.chain import Chain
from machrep.markov.limits import NotConverged, TooLarge

QUICK = 1e9  # multiplications: about a second
SOLVE = 1000  # steps that cost about as much as a solve
BLOCK = 2**19  # probabilities that are held at once, so that one product reads many steps


class Evolution:
    """A chain from a start, and the means of some values: each has an entry for each state.

    It answers one question, unless it is to `keep` its work for more calls of `means`.
    """

    def __init__(
        self,
        chain: Chain,
        initial: np.ndarray,
        values: Iterable[np.ndarray] = (),
        keep: bool = False,
    ) -> None:
        self._chain, self._initial = chain, initial
        self.clock, self._step = uniformised(chain)
        self._squaring = Squaring(self._step, initial, keep)
        self.step_work, self._keep = step_work(self._step), keep
        # The first row reads the total probability, by which the others are divided.
        self._values = np.vstack([np.ones(len(initial)), *values])
        self._readings = [np.empty((0, len(self._values)))]  # their means after 0, 1, ... steps
        self._taken, self._x = 0, initial  # the steps so far, and the distribution after them
        self._look_at, self._last_seen = 0.0, initial
        self._tail: Tail | None = None
        self._settled_at = 0  # the step at which the tail begins,
        self._origin = 0.0  # the time to which that step amounts,
        self._holds_from = math.inf  # and the time from which no earlier step has any weight

    def means(self, times: np.ndarray, averaged: bool = False) -> np.ndarray:
        """A row for each time: the mean of each value then, or over the period up to then."""
        ticks = self._in_ticks(times)
        # Up to this step all weights are equal, so only the sum of the steps counts.
        level_until = 0 if self._keep else np.min(ticks - spread(ticks), initial=math.inf)

        def read(block: np.ndarray) -> None:
            if self._taken + len(block) < level_until:
                # Not by `@`, whose threads would keep the other cores spinning between blocks.
                mean = (self._values * block.mean(axis=0)).sum(axis=1)
                self._readings.append(np.broadcast_to(mean, (len(block), len(mean))))
            else:
                self._readings.append(block @ self._values.T)

        if self._walk(ticks, averaged, read):
            self._readings = [readings := np.concatenate(self._readings)]
            sums, late = np.empty((len(ticks), len(self._values))), ticks >= self._holds_from
            for i in np.flatnonzero(~late):
                first, weights = mixture(ticks[i], averaged)
                sums[i] = weights @ readings[first : first + len(weights)]
            if self._tail:
                sums[late] = self._late_means(self._tail, ticks[late], averaged)
        else:
            sums = self._squaring.distributions(ticks, averaged) @ self._values.T
        low, high = self._values[1:].min(axis=1), self._values[1:].max(axis=1)
        return (sums[:, 1:] / sums[:, :1]).clip(low, high)  # no rounding past 1

    def distributions(self, times: np.ndarray) -> np.ndarray:
        """A row for each time, and a column for each state."""
        ticks, rows = self._in_ticks(times), np.zeros((len(times), len(self._initial)))
        weighed = cache(lambda i: mixture(ticks[i], averaged=False))

        def add(block: np.ndarray) -> None:
            for i in np.flatnonzero(abs(ticks - self._taken) < spread(ticks) + len(block)):
                first, weights = weighed(i)
                shares = weights[max(self._taken - first, 0) :]
                part = block[max(first - self._taken, 0) :][: len(shares)]
                rows[i] += shares[: len(part)] @ part

        if not self._walk(ticks, False, add):
            return self._squaring.distributions(ticks, averaged=False)
        if self._tail:
            late = ticks >= self._holds_from
            rows[late] = self._tail.after(ticks[late] - self._origin)
        return rows / rows.sum(axis=1, keepdims=True)

    def _in_ticks(self, times: np.ndarray) -> np.ndarray:
        return self.clock * times.clip(max=1e308 / self.clock)

    def _late_means(self, tail: Tail, ticks: np.ndarray, averaged: bool) -> np.ndarray:
        tail = Tail(self._values @ tail.now, self._values @ tail.limit, tail.rate)
        means = tail.after(ticks - self._origin, averaged)
        if not averaged:
            return means
        # Each step before the tail counts for a tick, and the limit for the rest up to the origin.
        steps = self._settled_at
        rest = steps * tail.rate / 2 * hyp2f1(1, 2, 3, tail.rate)  # origin - steps, to all digits
        opening = self._readings[0][:steps].sum(axis=0) + rest * tail.limit
        return np.outer(1 / ticks, opening) + (1 - self._origin / ticks)[:, None] * means

    def _walk(self, ticks: np.ndarray, averaged: bool, read: Callable[[np.ndarray], None]) -> bool:
        """Have the steps read that the tail does not cover. False if squaring is quicker."""
        reach, squaring = most_steps(self._step), self._squaring.cost(ticks.max(initial=0))
        # A small chain may settle for a part of the work of squaring it.
        most = squaring / 3 if squaring < math.inf else reach
        beyond = ticks[(ticks + spread(ticks) > reach) & (ticks < self._holds_from)]
        if len(beyond) and squaring * self.step_work > QUICK:
            in_sight = self._tail_in_sight(beyond.min(), averaged, most)
            if not in_sight and squaring == math.inf:
                raise self._refusal(beyond.min())
            most *= in_sight
        size = min(max(BLOCK // len(self._x), 24), 128)
        block = np.empty((size + 1, len(self._x)))
        total = int(min(self._needed(ticks), reach)) - self._taken
        with progress("stepping", "steps", total) as report:
            while self._taken < (needed := self._needed(ticks)):
                if self._taken + size > most and needed - self._taken > squaring:
                    return False
                if self._taken > most and squaring == math.inf:
                    raise self._refusal(ticks.max())
                read(powers(self._step, self._x, block)[:-1])
                self._taken, self._x = self._taken + size, block[-1].copy()
                report(size)
                if self._look_at <= self._taken < needed - SOLVE:
                    self._see_if_settled()
        return True

    def _needed(self, ticks: np.ndarray) -> float:
        """The steps that have weight at some time before the tail."""
        early = ticks[ticks < self._holds_from]
        return np.max(early + spread(early), initial=0)

    def _see_if_settled(self) -> None:
        """Solve only when the chain has stopped changing, and less often if that has misled."""
        seen, self._last_seen = self._last_seen, self._x
        self._look_at = 1.02 * self._taken
        if not self._settling.alike(self._x, seen):
            return
        try:
            tail = self._settling.tail(self._x)
        except (NotConverged, TooLarge):  # no limit can be had, so every step is needed
            self._look_at = math.inf
            return
        self._look_at = math.inf if tail else 1.5 * self._taken
        if tail:
            rate, steps = tail.rate / self.clock, self._taken
            self._tail, self._settled_at = tail._replace(rate=rate), steps
            self._origin = steps * (-math.log1p(-rate) / rate if rate else 1)
            # The second is the time whose spread reaches back to this step.
            self._holds_from = max(self._origin, (19 + math.sqrt(steps + 721)) ** 2)

    def _tail_in_sight(self, first: float, averaged: bool, most: float) -> bool:
        """Whether a tail holds from this time on, or so many steps are likely to find one.

        Steps give the stricter proof, so they are preferred if they take only seconds.
        """
        with suppress(NotConverged, TooLarge):
            if (
                not averaged
                and first > SOLVE * len(self._x)  # else its random times would be a few ticks
                and not self._settling.is_likely_by(3 * QUICK / self.step_work / self.clock)
                and (found := self._settling.far_ahead(first / self.clock))
            ):
                holds_from, origin, tail = found
                self._holds_from = min(first, holds_from * self.clock)
                self._origin = origin * self.clock
                self._tail = tail._replace(rate=tail.rate / self.clock)
                return True
            return self._settling.is_likely_by(most / self.clock)
        return False

    def _refusal(self, ticks: float) -> TooLarge:
        reach = most_steps(self._step) / self.clock
        return TooLarge(
            f"a time of {ticks / self.clock:g} takes {ticks:.2g} steps on {len(self._x):,} states, "
            "and the chain is too slow to settle beside its fastest rate. Ask for a shorter "
            f"horizon (a time of {reach / 2:.1g} takes minutes); for the long run, by solve() or "
            "a time of math.inf; or for mttf(), and a life's mean(), std() and causes. Or leave "
            f"out the fastest moves, or use at most {DENSE_STATES:,} states"
        )

    @cached_property
    def _settling(self) -> Settling:
        return Settling(self._chain, self._initial)


def survival(chain: Chain, initial: np.ndarray, ends: np.ndarray, keep: bool = False) -> Evolution:
    """Its means are the chance of having reached an end, and the chance of not having done so.

    Moves within a closed class change neither, and are left out so that the chain stops there.
    """
    free = ~closed_states(chain)[chain.source]
    return Evolution(chain._only(free), initial, [ends, ~ends], keep)
