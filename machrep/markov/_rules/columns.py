"""The short cut of a `vectorised` model: a function runs once, on a state of arrays."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import repeat
from operator import itemgetter
from typing import Any

import numpy as np

from machrep.markov._rules.batch import Batch
from machrep.markov._rules.rule import Rule, optional, parameters, promised
from machrep.markov._rules.watch import agrees, watch

SPOT_CHECKS = 8  # states in which the answer on arrays is compared with the plain one


class GridStates(list[Any]):
    """States from a grid. They keep their places on it, from which a field is quickly read."""

    def __init__(self, kind: type, axes: Sequence[Sequence[Any]], cells: np.ndarray) -> None:
        self._axes, self._cells = [list(axis) for axis in axes], cells
        fields = (
            map(axis.__getitem__, at.tolist())
            for axis, at in zip(self._axes, self._places(), strict=True)
        )
        super().__init__(map(tuple.__new__, repeat(kind), zip(*fields, strict=True)))

    def columns(self) -> list[np.ndarray]:
        return [_column(axis)[at] for axis, at in zip(self._axes, self._places(), strict=True)]

    def _places(self) -> tuple[np.ndarray, ...]:
        return np.unravel_index(self._cells, tuple(map(len, self._axes)))


def on_arrays(
    model: Rule, states: list[Any], function: Callable[[Any], Mapping[Any, Any]]
) -> dict[Any, np.ndarray] | None:
    """For each of the function's results, its value in every state; None if that is in doubt."""
    if len(states) <= SPOT_CHECKS or not optional(model, "vectorised"):
        return None
    if not promised(model, "vectorised") or Batch in map(type, parameters(model).values()):
        return None
    with suppress(Exception):  # the plain route then gives the answer, or the error
        spots = [k * (len(states) - 1) // (SPOT_CHECKS - 1) for k in range(SPOT_CHECKS)]
        plain = {i: dict(function(states[i])) for i in spots}
        with watch(model, np.ndarray, short_cut=True):
            results = function(_state_of_arrays(states))
        found = {name: _spread(values, len(states)) for name, values in results.items()}
        if all(agrees(found, i, plain[i], 1e-12) for i in spots):
            return found
    return None


def in_every_state(model: Rule, states: list[Any], function: Callable[[Any], Any]) -> np.ndarray:
    """One number for each state, by the short cut if it can be taken."""
    found = on_arrays(model, states, lambda state: {"value": function(state)})
    return found["value"] if found else np.array([function(state) for state in states])


def _state_of_arrays(states: list[Any]) -> Any:
    """The arrays are read-only, so that `n -= 1` cannot change one."""
    if isinstance(states, GridStates):
        columns = states.columns()
    else:
        columns = [_column(list(map(itemgetter(i), states))) for i in range(len(states[0]))]
    for column in columns:
        column.flags.writeable = False
    return tuple.__new__(type(states[0]), columns)


def _column(values: list[Any]) -> np.ndarray:
    kinds = set(map(type, values))
    kind = kinds.pop() if kinds in ({int}, {bool}) else object
    return np.fromiter(values, kind, len(values))


def _spread(values: Any, n: int) -> np.ndarray:
    return values if getattr(values, "shape", None) == (n,) else np.full(n, values)
