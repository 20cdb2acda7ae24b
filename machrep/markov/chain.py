"""A sparse Markov chain, and its structure."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components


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

    def _of_event(self, event: str) -> np.ndarray:
        """Whether each move has this name."""
        return self.event == (self.events.index(event) if event in self.events else -1)

    def _only(self, moves: np.ndarray) -> Self:
        """The same states, with some of the moves."""
        parts = "source", "target", "rate", "event"
        return replace(self, **{name: getattr(self, name)[moves] for name in parts})

    def closed_classes(self) -> list[np.ndarray]:
        """The sets of states that are never left once entered."""
        n = len(self.states)
        ends = self.source.astype(np.int32), self.target.astype(np.int32)  # as SciPy wants them
        graph = sparse.csr_array((np.ones(len(self.source)), ends), (n, n))
        count, label = connected_components(graph, connection="strong")
        if count == 1:
            return [np.arange(n)]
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


class EventCodes(dict[str, int]):
    """Numbers the events as they are met."""

    def __missing__(self, event: str) -> int:
        return self.setdefault(event, len(self))
