"""Explore a rule into a sparse chain."""

import gc
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from machrep.markov.limits import RATES_PER_STATE, REMEDY, TooLarge, check_size, state_limit
from machrep.markov.model import Model
from machrep.markov.numbers import Batch, fraction, unbatch


@dataclass(frozen=True)
class Chain:
    """The reachable states, the initial one first, and parallel arrays with an entry a move."""

    states: list[Any]
    source: np.ndarray
    target: np.ndarray
    rate: np.ndarray  # floats or Fractions; for a batch, a row a point
    event: np.ndarray  # positions in `events`
    events: tuple[str, ...]
    limit: int

    def matrix(self) -> sparse.csr_array:
        """The rates between different states: the generator without its diagonal."""
        moves, n = self.source != self.target, len(self.states)
        entries = self.rate[moves].astype(float), (self.source[moves], self.target[moves])
        return sparse.csr_array(entries, shape=(n, n))

    def closed_classes(self) -> list[np.ndarray]:
        """The sets of states that are never left once entered."""
        n = len(self.states)
        graph = sparse.csr_array((np.ones(len(self.source)), (self.source, self.target)), (n, n))
        count, label = connected_components(graph, connection="strong")
        leaving = label[self.source] != label[self.target]
        closed = np.setdiff1d(np.arange(count), label[self.source[leaving]])
        order = np.argsort(label, kind="stable")
        starts = np.searchsorted(label[order], np.arange(count + 1))
        return [order[starts[c] : starts[c + 1]] for c in closed]

    def recurrent(self) -> np.ndarray:
        """The one closed class. With two, the long run depends on chance, and this raises."""
        classes = self.closed_classes()
        if len(classes) > 1:
            first, second = (self.states[c[0]] for c in classes[:2])
            raise ValueError(
                f"no single steady state: the chain has {len(classes)} closed classes, and states "
                f"{first!r} and {second!r} cannot reach each other"
            )
        return classes[0]


def explore(
    model: Model,
    max_states: int | None = None,
    *,
    exact: bool = False,
    stop: Callable[[Any], Any] | None = None,
) -> Chain:
    """Follow the rule from the initial state, but not out of states where `stop` holds."""
    check_size(model, max_states)
    limit = state_limit(max_states)
    states = [model.initial_state()]
    index = {states[0]: 0}
    codes = _Codes()
    targets: list[int] = []
    rates: list[Any] = []
    events: list[int] = []
    ends = [0]
    with _collector_paused():
        for state in states:  # grows as we go
            if stop is None or not stop(state):
                for target, rate, event in model.transitions(state):
                    code = codes[event]
                    if rate == 0:
                        continue
                    position = index.get(target)
                    if position is None:
                        position = index[target] = len(states)
                        states.append(target)
                        if position >= limit:
                            raise _endless(model, f"{limit:,} states", target)
                    targets.append(position)
                    rates.append(rate)
                    events.append(code)
            ends.append(len(targets))
            if ends[-1] > limit * RATES_PER_STATE:
                raise _endless(model, f"{limit * RATES_PER_STATE:,} transitions", state)
    source = np.repeat(np.arange(len(states)), np.diff(ends))
    values = _checked(rates, exact, lambda move: states[source[move]])
    return Chain(
        states, source, np.array(targets, int), values, np.array(events, int), tuple(codes), limit
    )


def check_rate(rate: Any, state: Any) -> None:
    """Raise unless this can be the rate of a move."""
    try:
        valid = 0 <= rate < math.inf
    except TypeError:
        valid = False
    if not valid:
        raise ValueError(
            f"state {state!r} has a transition at rate {rate!r}; "
            "a rate must be a finite number, 0 or more"
        )


def _checked(rates: list[Any], exact: bool, origin: Callable[[int], Any]) -> np.ndarray:
    kinds = set(map(type, rates))
    if Batch in kinds:
        values = np.concatenate(np.broadcast_arrays(*map(unbatch, rates)), axis=1, dtype=float)
    elif kinds <= {float, int, np.float64} and not exact:
        values = np.array(rates, float)
    else:
        values = np.full(len(rates), np.nan)  # so that each is looked at below
    if ((values >= 0) & (values < np.inf)).all() and not exact:
        return values
    for move, rate in enumerate(rates):
        check_rate(rate, origin(move))
    return np.array([fraction(r) for r in rates], object) if exact else np.array(rates, float)


class _Codes(dict[str, int]):
    def __missing__(self, event: str) -> int:
        return self.setdefault(event, len(self))


def _endless(model: Model, limit: str, state: Any) -> TooLarge:
    return TooLarge(
        f"{type(model).__name__} passed the limit of {limit} at state {state!r}; "
        f"its rule may never end. {REMEDY}"
    )


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The cycle collector would scan the growing list of states again and again, to no end."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
