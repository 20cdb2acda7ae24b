"""The numbers besides floats that a rule runs on: exact rationals, and batches of values."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np


def fraction(value: Any) -> Fraction:
    """A number as a Fraction, with a float read as the decimal it prints as: 0.1 is 1/10."""
    if isinstance(value, float | np.floating):
        return Fraction(str(value))
    return Fraction(value.item() if isinstance(value, np.generic) else value)


class Rational(Fraction):
    """A Fraction that stays exact when a rule combines it with a float constant such as 0.5."""

    def __neg__(self) -> Rational:
        return type(self)(-self.numerator, self.denominator)


def _absorbing(name: str) -> Callable[[Rational, Any], Any]:
    method = getattr(Fraction, name)

    def apply(self: Rational, other: Any) -> Any:
        if isinstance(other, float | np.number) and math.isfinite(other):
            other = fraction(other)
        result = method(self, other)
        return type(self)(result) if isinstance(result, Fraction) else result

    return apply


class Diverged(Exception):
    """A rule branched on a batch, and its points went different ways."""

    def __init__(self, branch: np.ndarray) -> None:
        self.branch = branch


class Batch(np.lib.mixins.NDArrayOperatorsMixin):
    """One value for each point of a sweep, posing as a single number.

    It is deliberately no array. Whatever would mix the points (`np.sum`, `float`, use as a state)
    raises, and `x *= y` makes a new batch, so a rule that runs on it means the same at each point.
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


def unbatch(value: Any) -> Any:
    """The array behind a batch; any other value as it is."""
    return value.values if isinstance(value, Batch) else value


for _name in ("add", "sub", "mul", "truediv", "pow"):
    for _method in (f"__{_name}__", f"__r{_name}__"):
        setattr(Rational, _method, _absorbing(_method))
    setattr(Batch, f"__i{_name}__", getattr(operator, _name))
