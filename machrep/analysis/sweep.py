"""Solve a model at every combination of some parameters' values."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager, suppress
from itertools import product, repeat
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from machrep.analysis._using import Using, check_using, measured
from machrep.markov._progress import progress
from machrep.markov._rules.batch import Batch, Diverged, batched, branches, column
from machrep.markov._rules.checks import check_model, warn
from machrep.markov._rules.watch import agrees, watch
from machrep.markov.limits import TooLarge, state_limit
from machrep.markov.model import Model, check_names, parameters, rate_parameters

BATCH_STATES = 200_000  # states times points solved at once; this bounds the memory
SMALLEST_BATCH = 6  # fewer points are quicker one by one
TASKS = 64  # pieces of work for an executor

Point = tuple[Any, ...]
Piece = tuple[np.ndarray, dict[str, np.ndarray]]  # some rows, and each measure in them


def sweep(
    model: Model,
    /,
    *,
    using: Using | None = None,
    executor: Executor | None = None,
    max_states: int | None = None,
    **values: Any,
) -> pd.DataFrame:
    """The measures at every combination of some parameters' values.

    values: for each parameter to vary, its values, or one alone. The last varies fastest.
    using: a function of a model that returns numbers by name, or one number. By default the
        measures are those of the steady state.
    executor: any `concurrent.futures.Executor`, over which to spread the points.
    max_states: the limit on each chain's size. It cannot be given with `using`.

    Returns a DataFrame with a row for each point: the parameters, then the measures. Raises a
    ValueError for an unknown parameter. An error at a point is raised with that point's values.

    >>> unit = mr.MachineRepair(machines=1, failure_rate=1, repair_rate=3)
    >>> mr.sweep(unit, repair_rate=[1, 3, 9]).availability.round(6).tolist()
    [0.5, 0.75, 0.9]
    """
    if using is not None and not callable(using) and "using" in parameters(model):
        values["using"], using = using, None
    names, points = list(values), list(product(*as_axes(model, values).values()))
    measures = solve_points(model, names, points, executor, max_states, using)
    return pd.concat([pd.DataFrame(points, columns=names), _apart(measures, names)], axis=1)


def _apart(table: pd.DataFrame, taken: Collection[str]) -> pd.DataFrame:
    """The table, with a `_` after the name of each column that another one already has."""
    names = list(table.columns)
    for i, wanted in enumerate(names):
        if wanted in taken:
            names[i] = wanted + "_"
            while names[i] in taken or names.count(names[i]) > 1:
                names[i] += "_"
            warn(f"two columns would be named {wanted!r}, so the later one is {names[i]!r}")
    return table.set_axis(names, axis=1)


class _Job(NamedTuple):
    """What to find at each point, which gives a value for each name."""

    model: Model
    names: list[str]
    limit: int
    using: Using | None

    def point(self, values: Point) -> dict[str, Any]:
        return dict(zip(self.names, values, strict=True))

    def measures(self, values: Point) -> dict[str, Any]:
        point = self.point(values)
        with naming(point):
            return measured(self.model.replace(**point), self.using, self.limit)


def spread(low: int, high: int, most: int) -> list[int]:
    """The whole numbers from low to high; if there are too many, an even choice of them."""
    return np.unique(np.linspace(low, high, min(most, high - low + 1)).round()).astype(int).tolist()


def as_axes(model: Model, values: Mapping[str, Any]) -> dict[str, list[Any]]:
    """A plain list of values for each parameter. A single value stands for a list of one."""
    check_model(model)
    check_names(model, values)
    axes = {}
    for name, given in values.items():
        given = given[()] if isinstance(given, np.ndarray) else given  # one of no dimensions
        many = isinstance(given, Iterable) and not isinstance(given, str)
        axes[name] = [_plain(value) for value in (given if many else [given])]
        if not axes[name]:
            raise ValueError(f"{name} = {given!r}: needs at least one value to try")
    return axes


def _plain(value: Any) -> Any:
    """NumPy's numbers as Python's. Its times stay as they are, or they would become counts."""
    is_numpy = isinstance(value, np.generic | np.ndarray)
    return value.tolist() if is_numpy and value.dtype.kind not in "mM" else value


def solve_points(
    model: Model,
    names: list[str],
    points: list[Point],
    executor: Executor | None = None,
    max_states: int | None = None,
    using: Using | None = None,
) -> pd.DataFrame:
    """The measures at each point, which gives a value for each name."""
    check_using(using, max_states)
    job = _Job(model, names, state_limit(max_states), using)
    pieces = _pieces(job, points) if executor is None else _distributed(executor, job, points)
    table: dict[str, np.ndarray] = {}
    with progress("sweeping", "points", len(points)) as advance:
        for rows, measures in pieces:
            for name, found in measures.items():
                if name not in table:
                    table[name] = np.full(len(points), np.nan)
                table[name][rows] = found
            advance(len(rows))
    return pd.DataFrame(table, range(len(points)))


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


def _distributed(executor: Executor, job: _Job, points: list[Point]) -> Iterator[Piece]:
    size = -(-len(points) // TASKS)
    futures = {
        executor.submit(_task, job, points[first : first + size]): first
        for first in range(0, len(points), size)
    }
    try:
        for future in as_completed(futures):
            yield from ((rows + futures[future], measures) for rows, measures in future.result())
    finally:
        for future in futures:
            future.cancel()


def _task(job: _Job, points: list[Point]) -> list[Piece]:
    return list(_pieces(job, points))


def _pieces(job: _Job, points: list[Point]) -> Iterator[Piece]:
    """Points that differ only in rates of the same types make a group, which may be a batch."""
    axes = dict(zip(job.names, zip(*points, strict=True), strict=True))
    rates = {
        name: np.array(axis, float)[:, None]
        for name, axis in axes.items()
        if job.using is None and _can_batch(axis, name in rate_parameters(job.model))
    }
    # A value that is no rate may be unhashable, so it goes by its identity.
    keys = (map(type if name in rates else id, axis) for name, axis in axes.items())
    groups: dict[Point, list[int]] = defaultdict(list)
    for row, group in enumerate(zip(repeat(0, len(points)), *keys, strict=True)):
        groups[group].append(row)

    def together(rows: np.ndarray) -> dict[str, np.ndarray] | None:
        if len(rows) < SMALLEST_BATCH or not rates:
            return None
        first = job.point(points[rows[0]])
        batch = {name: batched(axis[rows], type(first[name])) for name, axis in rates.items()}
        room = max(1, min(job.limit, BATCH_STATES // len(rows)))
        try:
            with watch((job.model, first), Batch, short_cut=True):
                measures = job.model.replace(**first | batch).solve(max_states=room).measures
            found = {name: column(value, len(rows)) for name, value in measures.items()}
        except TooLarge:
            raise Diverged(np.arange(len(rows)) < len(rows) // 2) from None
        except Exception:  # taken alone, the point at fault will be named
            return None
        ends = (agrees(found, end, job.measures(points[rows[end]]), 1e-11) for end in (0, -1))
        return found if all(ends) else None

    for members in groups.values():
        for rows, found in branches(together, np.array(members)):
            if found is None:
                yield from ((np.array([row]), job.measures(points[row])) for row in rows)
            else:
                yield rows, found


def _can_batch(axis: tuple[Any, ...], is_rate: bool) -> bool:
    kinds = set(map(type, axis))
    return kinds == {float} or (is_rate and kinds <= {float, int} and max(map(abs, axis)) < 2**53)
