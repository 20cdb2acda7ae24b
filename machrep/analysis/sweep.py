"""Solve a model at every combination of some parameters' values."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager, suppress
from itertools import product, repeat
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from machrep.markov.batch import Batch, Diverged, branches, column
from machrep.markov.limits import TooLarge, state_limit
from machrep.markov.model import Model, check_names, rate_parameters

BATCH_STATES = 200_000  # states times points solved at once; this bounds the memory
SMALLEST_BATCH = 6  # fewer points are quicker one by one
TASKS = 64  # pieces of work for an executor
PATIENCE = 2  # seconds before a progress bar shows
QUIET = "MACHREP_QUIET"  # set this environment variable to never show one

Point = tuple[Any, ...]
Piece = tuple[np.ndarray, dict[str, np.ndarray]]  # some rows, and each measure in them


def sweep(
    model: Model,
    /,
    *,
    executor: Executor | None = None,
    max_states: int | None = None,
    **values: Any,
) -> pd.DataFrame:
    """A row for each combination, the last parameter varying fastest: parameters, then measures.

    Points that differ only in rates are solved as one batch, from one run of the rule. `executor`
    spreads the work over any `concurrent.futures.Executor`.
    """
    names, points = list(values), list(product(*as_axes(model, values).values()))
    measures = solve_points(model, names, points, executor, max_states)
    return pd.concat([pd.DataFrame(points, columns=names), measures], axis=1)


def spread(low: int, high: int, most: int) -> list[int]:
    """The whole numbers from low to high; if there are too many, an even choice of them."""
    return np.unique(np.linspace(low, high, min(most, high - low + 1)).round()).astype(int).tolist()


def as_axes(model: Model, values: Mapping[str, Any]) -> dict[str, list[Any]]:
    """A plain list of values for each parameter. A single value stands for a list of one."""
    check_names(model, values)
    axes = {}
    for name, given in values.items():
        given = given.tolist() if isinstance(given, np.ndarray) else given
        many = isinstance(given, Iterable) and not isinstance(given, str)
        axes[name] = [
            v.item() if isinstance(v, np.generic) else v for v in (given if many else [given])
        ]
        if not axes[name]:
            raise ValueError(f"{name} = {given!r}: needs at least one value to try")
    return axes


def solve_points(
    model: Model,
    names: list[str],
    points: list[Point],
    executor: Executor | None = None,
    max_states: int | None = None,
) -> pd.DataFrame:
    """The measures at each point, which gives a value for each name."""
    limit = state_limit(max_states)
    if executor is None:
        pieces = _pieces(model, names, points, limit)
    else:
        pieces = _distributed(executor, model, names, points, limit)
    table: dict[str, np.ndarray] = {}
    quiet = bool(os.environ.get(QUIET))
    with tqdm(total=len(points), unit="point", delay=PATIENCE, leave=False, disable=quiet) as bar:
        for rows, measures in pieces:
            for name, found in measures.items():
                if name not in table:
                    table[name] = np.full(len(points), np.nan)
                table[name][rows] = found
            bar.update(len(rows))
    return pd.DataFrame(table)


@contextmanager
def naming(point: Mapping[str, Any]) -> Iterator[None]:
    """Put the point into the message of any error, keeping the error's type where possible."""
    try:
        yield
    except Exception as error:
        where = ", ".join(f"{name}={value!r}" for name, value in point.items())
        message = f"at the point {where}: {error}"
        named: Exception = RuntimeError(message)
        with suppress(Exception):
            named = type(error)(message)
        raise named from error


def _distributed(
    executor: Executor, model: Model, names: list[str], points: list[Point], limit: int
) -> Iterator[Piece]:
    size = -(-len(points) // TASKS)
    futures = {
        executor.submit(_task, model, names, points[first : first + size], limit): first
        for first in range(0, len(points), size)
    }
    try:
        for future in as_completed(futures):
            yield from ((rows + futures[future], measures) for rows, measures in future.result())
    finally:
        for future in futures:
            future.cancel()


def _task(model: Model, names: list[str], points: list[Point], limit: int) -> list[Piece]:
    return list(_pieces(model, names, points, limit))


def _pieces(model: Model, names: list[str], points: list[Point], limit: int) -> Iterator[Piece]:
    axes = dict(zip(names, zip(*points, strict=True), strict=True))
    rates = {
        name: np.array(axis, float)[:, None]
        for name, axis in axes.items()
        if set(map(type, axis)) <= ({float, int} if name in rate_parameters(model) else {float})
    }
    fixed = (map(id, axes[name]) for name in names if name not in rates)  # may be unhashable
    groups: dict[Point, list[int]] = defaultdict(list)
    for row, group in enumerate(zip(repeat(0, len(points)), *fixed, strict=True)):
        groups[group].append(row)

    def alone(row: int) -> dict[str, Any]:
        point = dict(zip(names, points[row], strict=True))
        with naming(point):
            return model.replace(**point).solve(max_states=limit).measures

    def together(rows: np.ndarray) -> dict[str, np.ndarray] | None:
        if len(rows) < SMALLEST_BATCH or not rates:
            return None
        batch = {name: Batch(axis[rows]) for name, axis in rates.items()}
        room = max(1, min(limit, BATCH_STATES // len(rows)))
        try:
            with np.errstate(all="raise", under="ignore"):
                batched = model.replace(**dict(zip(names, points[rows[0]], strict=True)) | batch)
                measures = batched.solve(max_states=room).measures
            found = {name: column(value, len(rows)) for name, value in measures.items()}
        except TooLarge:
            raise Diverged(np.arange(len(rows)) < len(rows) // 2) from None
        except Exception:  # the rule cannot run on a batch, or `alone` will name a bad point
            return None
        for end in 0, -1:  # a rule could tell a batch from a number by its type
            check = alone(rows[end])
            if not np.allclose([found[name][end] for name in check], [*check.values()], 1e-11, 0):
                return None
        return found

    for members in groups.values():
        for rows, found in branches(together, np.array(members)):
            if found is None:
                yield from ((np.array([row]), alone(row)) for row in rows)
            else:
                yield rows, found
