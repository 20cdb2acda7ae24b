"""A steady state, and what can be read from it."""

import math
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from machrep.markov._rules.batch import batched, unbatch
from machrep.markov._rules.refined import exactly, watched
from machrep.markov._rules.rule import optional
from machrep.markov.chain import Chain
from machrep.markov.exact import fraction
from machrep.markov.explore import collector_paused
from machrep.markov.measures import _array, _observed, all_measures


@dataclass(frozen=True, eq=False)
class Solution:
    """The long-run behaviour of a model, as `Model.solve` gives it.

    Read `measures` and `probabilities`, or ask for the `mean` of a function or an event's `flow`.
    An iteration sets `iterations`, and `error_bound`: a proven bound on the relative error of every
    probability above 1e-290. SOR also sets `residual`. After elimination all three are None.

    >>> pair = mr.MachineRepair(machines=2, failure_rate=1, repair_rate=2).solve(exact=True)
    >>> pair.probabilities[(0,)], pair.mean(lambda state: state.failed**2), pair.flow("repair")
    (Fraction(2, 5), Fraction(6, 5), Fraction(6, 5))
    """

    model: Any
    chain: Chain = field(repr=False)
    vector: np.ndarray = field(repr=False)  # the probabilities, in the order of `chain.states`
    iterations: int | None = None
    residual: float | None = None
    error_bound: float | None = None
    _as_given: Any = field(default=None, repr=False)  # the model, before its rates became Fractions

    @cached_property
    def probabilities(self) -> dict[Any, Any]:
        """The probability of each reachable state."""
        return dict(zip(self.chain.states, self.vector.tolist(), strict=True))

    @cached_property
    def measures(self) -> dict[str, Any]:
        """Every measure of the model, by name."""
        with watched(self._rule) if self._exact else nullcontext():
            return self._measures()

    def _measures(self) -> dict[str, Any]:
        chain = self.chain
        with collector_paused():
            seen, down = _observed(self._rule, chain.states, self._exact)
        return all_measures(
            self._rule,
            {name: self._expectation(values) for name, values in seen.items()},
            {event: self.flow(event) for event in self._events},
            self._flow(~down[chain.source] & down[chain.target]),
            {name: self._flow(counts) for name, counts in self._rule._tallies(chain).items()},
        )

    def mean(self, function: Callable[[Any], Any]) -> Any:
        """The expectation of a function of the state."""
        states = self.chain.states
        values = [function(state) for state in states]
        if self._exact:
            pairs = zip(values, states, strict=True)
            values = [self._rule.number(value, "the function", state) for value, state in pairs]
        return self._expectation(_array("the mean", values, states, self._exact))

    def flow(self, event: str) -> Any:
        """The long-run rate of a named event."""
        if event not in self._events:
            raise ValueError(
                f"no event {event!r} occurs in this model; its events are {self._events}"
            )
        return self._flow(self.chain._of_event(event))

    @property
    def _exact(self) -> bool:
        return self.vector.dtype == object

    @cached_property
    def _rule(self) -> Any:
        model = self.model if self._as_given is None else self._as_given
        return exactly(model) if self._exact else model

    @cached_property
    def _events(self) -> list[str]:
        return list(dict.fromkeys((*self.chain.events, *optional(self.model, "events"))))

    def _expectation(self, values: Any) -> Any:
        values = unbatch(values)
        total = self._dot(self.vector, values)
        if values.dtype == np.bool:  # rounding must not take a chance past 1
            return total / (total + self._dot(self.vector, ~values))
        return total

    def _flow(self, counts: np.ndarray) -> Any:
        """The long-run rate of something that each move counts for so many of."""
        chosen = np.flatnonzero(counts)
        starts = self.vector.take(self.chain.source[chosen], axis=-1)
        rates = self.chain.rate.take(chosen, axis=-1)
        if counts.dtype != np.bool:
            rates = rates * counts[chosen].astype(rates.dtype)
        return self._dot(starts, rates)

    def _dot(self, p: np.ndarray, values: np.ndarray) -> Any:
        """A batch is summed in the same order as one point, so that both round alike."""
        with np.errstate(invalid="ignore"):
            total = (p * values).sum(axis=-1)
            if np.any(total != total):  # an infinite value counts for nothing where p is 0
                total = (p * np.where(p == 0, 0, values)).sum(axis=-1)
        if np.ndim(total):
            return batched(total[:, None])
        return fraction(total) if self._exact and abs(total) < math.inf else float(total)
