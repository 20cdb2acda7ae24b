"""A short cut for large chains: run the rule on all candidate states at once.

It finds the same states and moves, in the same order, as exploring state by state. At anything
unusual (a rule that cannot run on a batch or keeps one, a state off the grid, a bad rate) it gives
up, and leaves the result or the error to that plain method.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, TypeGuard

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from machrep.markov._rules.batch import Batch, batched, branches, column, unbatch
from machrep.markov._rules.columns import GridStates
from machrep.markov._rules.rule import Rule, parameters, promised_grid
from machrep.markov._rules.watch import watch
from machrep.markov.chain import Chain, EventCodes

WORTHWHILE = 2000  # candidate states


def explore_grid(model: Rule, limit: int) -> Chain | None:
    """The chain, if the model has a large grid that holds all its states."""
    axes = promised_grid(model)
    if axes is None or any(type(value) is Batch for value in parameters(model).values()):
        return None
    shape = tuple(map(len, axes))
    cells, codes = math.prod(shape), EventCodes()
    if not WORTHWHILE <= cells <= 2 * limit:
        return None
    try:
        with watch(model, Batch, short_cut=True), np.errstate(all="ignore"):
            find = _moves_at_once if "_all_transitions" in vars(type(model)) else _moves
            moves = zip(*find(model, axes, codes), strict=True)
            source, target, rate, event = map(np.concatenate, moves)
        start = _cell(axes, type(model.initial_state()), model.initial_state(), 1)[0]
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
    states = GridStates(type(model.initial_state()), axes, found)
    ends = position[source[kept]], position[target[kept]]
    return Chain(states, *ends, rate, event[kept], tuple(codes), limit)


def _moves(
    model: Rule, axes: Sequence[Sequence[Any]], codes: EventCodes
) -> Iterator[tuple[np.ndarray, ...]]:
    """Source, target, rate and event of the moves out of every cell, a group of cells at a time."""
    shape = tuple(map(len, axes))
    cells = np.arange(math.prod(shape)).reshape(shape)
    kind = type(model.initial_state())

    def rule(group: np.ndarray) -> list[tuple[np.ndarray, Any, Any]]:
        fields = (
            batched(at[:, None] + float(axis.start), int) if _counts(axis) else axis[at[0]]
            for axis, at in zip(axes, np.unravel_index(group, shape), strict=True)
        )
        return [
            (_cell(axes, kind, target, len(group)), rate, event)
            for target, rate, event in model.transitions(tuple.__new__(kind, fields))
        ]

    def agrees(cell: int, moves: list[tuple[np.ndarray, Any, Any]]) -> bool:
        """Whether a group's last cell has its plain moves: compiled code may tell types apart."""
        places = np.unravel_index(cell, shape)
        fields = (axis[int(at)] for axis, at in zip(axes, places, strict=True))
        plain = model.transitions(tuple.__new__(kind, fields))
        return all(
            (_cell(axes, kind, target, 1)[0], event) == (targets[-1], name)
            and math.isclose(rate, np.ravel(unbatch(rates))[-1], rel_tol=1e-14)
            for (target, rate, event), (targets, rates, name) in zip(plain, moves, strict=True)
        )

    block: Any
    for block in product(*([slice(None)] if _counts(a) else range(len(a)) for a in axes)):
        for group, moves in branches(rule, cells[block].ravel()):
            if moves is None or not agrees(group[-1], moves):
                raise TypeError("the rule cannot run on a batch")
            for targets, rate, event in moves:
                rates = column(rate, len(group)).astype(float, casting="same_kind")
                real = rates != 0
                yield group[real], targets[real], rates[real], np.full(real.sum(), codes[event])


def _moves_at_once(
    model: Any, axes: Sequence[Sequence[Any]], codes: EventCodes
) -> Iterator[tuple[np.ndarray, ...]]:
    """`_moves`, for a built-in rule that would split a batch too often, but can run on arrays.

    Its fields are counts from 0, and a move that would leave the grid has the rate 0. No subclass
    comes this way, since it may have changed the rule and given a grid of its own.
    """
    shape = tuple(map(len, axes))
    columns = tuple(np.indices(shape, np.int32).reshape(len(shape), -1))
    for target, rate, event in model._all_transitions(columns):
        cells = np.flatnonzero(rate)
        targets = cells.copy()
        for i, (before, after) in enumerate(zip(columns, target, strict=True)):
            if after is not before:
                targets += (after - before)[cells] * math.prod(shape[i + 1 :])
        rates = rate[cells].astype(float, casting="same_kind")
        yield cells, targets, rates, np.full(len(cells), codes[event])


def _counts(axis: Sequence[Any]) -> TypeGuard[range]:
    return isinstance(axis, range) and axis.step == 1


def _cell(axes: Sequence[Sequence[Any]], kind: type, state: Any, points: int) -> np.ndarray:
    """The number of each state's cell; one more than the last for a state off the grid.

    A field must have the type of the grid's value too, since a rule can tell 1 from 1.0 or True.
    """
    cell: Any = 0  # it becomes an array at the first field that differs between the points
    inside: Any = type(state) is kind
    for axis, value in zip(axes, state, strict=True):
        if _counts(axis):
            count = column(value, points).astype(int) if type(value) is Batch else value
            at = count - axis.start if value.__class__ is int else -1
        else:
            same = (value.__class__ is type(option) and value == option for option in axis)
            at = next((k for k, found in enumerate(same) if found), -1)
        inside = inside & (at >= 0) & (at < len(axis))
        cell = cell * len(axis) + at
    return np.broadcast_to(np.where(inside, cell, math.prod(map(len, axes))), points)
