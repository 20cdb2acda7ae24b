"""Run a rule that is written for one value on many values at once."""

import operator
from collections.abc import Callable, Iterator
from typing import Any, NoReturn, TypeVar

import numpy as np

T = TypeVar("T")


class Diverged(BaseException):
    """A rule branched on a batch, and its points went different ways.

    It is no `Exception`, so that a rule's own error handling cannot swallow it.
    """

    def __init__(self, branch: np.ndarray) -> None:
        self.branch = branch


class Batch(np.lib.mixins.NDArrayOperatorsMixin):
    """One value for each of many points, posing as a single number.

    It is deliberately no array. Whatever would mix the points (`np.sum`, `float`, hashing) raises,
    and `x *= y` makes a new batch, so a rule that runs on it means the same at each point.
    """

    def __init__(self, values: np.ndarray) -> None:
        self.values = values  # a row a point; broadcasts against an array over the states

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            return NotImplemented
        return Batch(ufunc(*map(unbatch, inputs)))

    def __array__(self, *args: Any, **options: Any) -> NoReturn:
        raise TypeError("a batch is not an array")

    def __bool__(self) -> bool:
        branch = self.values[:, 0] != 0
        if branch.any() != branch.all():
            raise Diverged(branch)
        return bool(branch[0])


for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "and_", "or_"):
    setattr(Batch, f"__i{_name.rstrip('_')}__", getattr(operator, _name))


def unbatch(value: Any) -> Any:
    """The array behind a batch; any other value as it is."""
    return value.values if isinstance(value, Batch) else value


def column(value: Any, points: int) -> np.ndarray:
    """A batch, or a value common to all its points, as a flat array."""
    return np.broadcast_to(unbatch(value), (points, 1))[:, 0]


def branches(run: Callable[[np.ndarray], T], points: np.ndarray) -> Iterator[tuple[np.ndarray, T]]:
    """Call `run` on the points, splitting them until each group takes one path through it."""
    waiting = [points]
    while waiting:
        group = waiting.pop()
        try:
            result = run(group)
        except Diverged as fork:
            waiting += group[fork.branch], group[~fork.branch]
        else:
            yield group, result
