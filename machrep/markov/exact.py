"""Exact numbers for a rule to run on."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from machrep.markov.model import Model, rate_parameters


def fraction(value: Any) -> Fraction:
    """A number as a Fraction, with a float read as the decimal it prints as: 0.1 is 1/10."""
    if isinstance(value, float | np.floating):
        return Fraction(str(value))
    return Fraction(value.item() if isinstance(value, np.generic) else value)


class Rational(Fraction):
    """A Fraction that stays exact when a rule combines it with a float constant such as 0.5."""

    def __neg__(self) -> Rational:
        return type(self)(-self.numerator, self.denominator)


def rational(model: Model, kind: type[Rational] = Rational) -> Model:
    """The model with its rates as exact numbers."""
    rates = rate_parameters(model).items()
    return model.replace(**{n: kind(fraction(r)) for n, r in rates if abs(r) < math.inf})


def _absorbing(name: str) -> Callable[[Rational, Any], Any]:
    method = getattr(Fraction, name)

    def apply(self: Rational, other: Any) -> Any:
        if isinstance(other, float | np.number) and math.isfinite(other):
            other = fraction(other)
        result = method(self, other)
        return type(self)(result) if isinstance(result, Fraction) else result

    return apply


for _name in ("add", "sub", "mul", "truediv", "pow"):
    for _method in (f"__{_name}__", f"__r{_name}__"):
        setattr(Rational, _method, _absorbing(_method))
