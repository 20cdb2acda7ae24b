"""A short cut for large chains: run the rule on all candidate states at once.

It finds the same states and moves, in the same order, as exploring state by state. At anything
unusual (a rule that cannot run on a batch, a state off the grid, a bad rate) it gives up, and
leaves the result or the error to that plain method.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import product, repeat
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from machrep.markov.batch import Batch, branches, column, unbatch
from machrep.markov.chain import Chain, EventCodes
from machrep.markov.model import Model, parameters

WORTHWHILE = 2000  # candidate states


def explore_grid(model: Model, limit: int) -> Chain | None:
    """The chain, if the model has a large grid that holds all its states."""
    axes = model.grid()
    if axes is None or any(isinstance(value, Batch) for value in parameters(model).values()):
        return None
    shape = tuple(map(len, axes))
    cells, codes = math.prod(shape), EventCodes()
    if not WORTHWHILE <= cells <= 2 * limit:
        return None
    try:
        with np.errstate(all="ignore"):
            moves = zip(*_moves(model, axes, codes), strict=True)
            source, target, rate, event = map(np.concatenate, moves)
        start = _cell(axes, model.initial_state(), 1)[0]
    except Exception:
        return None
    order = np.argsort(source, kind="stable")
    first = np.searchsorted(source[order], np.arange(cells + 2))
    graph = sparse.csr_array((np.ones(len(order)), target[order], first), (cells + 1, cells + 1))
    found = breadth_first_order(graph, start, return_predecessors=False)
    position = np.full(cells + 1, -1)
    position[found] = np.arange(len(found))
    counts = np.diff(first)[found]
    kept = order[
        np.repeat(first[found] - counts.cumsum() + counts, counts) + np.arange(counts.sum())
    ]
    rate = rate[kept]
    if position[cells] >= 0 or len(found) > limit or not ((rate > 0) & (rate < np.inf)).all():
        return None
    places = np.unravel_index(found, shape)
    fields = (
        map(list(axis).__getitem__, at.tolist()) for axis, at in zip(axes, places, strict=True)
    )
    states = list(
        map(tuple.__new__, repeat(type(model.initial_state())), zip(*fields, strict=True))
    )
    ends = position[source[kept]], position[target[kept]]
    return Chain(states, *ends, rate, event[kept], tuple(codes), limit)


def _moves(
    model: Model, axes: Sequence[Sequence[Any]], codes: EventCodes
) -> Iterator[tuple[np.ndarray, ...]]:
    """Source, target, rate and event of the moves out of every cell, a group of cells at a time."""
    shape = tuple(map(len, axes))
    cells = np.arange(math.prod(shape)).reshape(shape)
    kind = type(model.initial_state())

    def rule(group: np.ndarray) -> list[Any]:
        fields = (
            Batch(at[:, None] + float(axis.start)) if isinstance(axis, range) else axis[at[0]]
            for axis, at in zip(axes, np.unravel_index(group, shape), strict=True)
        )
        return list(model.transitions(kind(*fields)))

    block: Any
    for block in product(*([slice(None)] if isinstance(a, range) else range(len(a)) for a in axes)):
        for group, moves in branches(rule, cells[block].ravel()):
            for target, rate, event in moves:
                rates = column(rate, len(group)).astype(float, casting="same_kind")
                real = rates != 0
                targets = _cell(axes, target, len(group))[real]
                yield group[real], targets, rates[real], np.full(len(targets), codes[event])


def _cell(axes: Sequence[Sequence[Any]], state: Any, points: int) -> np.ndarray:
    """The number of each state's cell; one more than the last for a state off the grid."""
    cell, inside = np.zeros(points, int), np.ones(points, bool)
    for axis, value in zip(axes, state, strict=True):
        if isinstance(axis, range):
            at = unbatch(value) - axis.start
        else:
            at = sum((k + 1) * (unbatch(value) == option) for k, option in enumerate(axis)) - 1
        at = column(at, points)
        whole = at.astype(int)
        inside &= (whole == at) & (whole >= 0) & (whole < len(axis))
        cell = cell * len(axis) + whole
    return np.where(inside, cell, math.prod(map(len, axes)))
