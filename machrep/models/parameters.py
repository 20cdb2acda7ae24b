"""Declare a parameter once: its meaning, its symbol and the values it may take."""

import math
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

import numpy as np

from machrep.markov.batch import Batch


@dataclass(frozen=True)
class Parameter:
    """A finite quantity, 0 or more. `symbol` is the paper's, in Unicode with `_` for subscripts."""

    symbol: str
    meaning: str
    low: float = 0
    high: float = math.inf
    optional: bool = False

    @property
    def allowed(self) -> str:
        """The valid values, in words."""
        if self.high < math.inf:
            return f"a number from {self.low} to {self.high}"
        return f"a finite number, {self.low} or more"

    def check(self, name: str, value: Any) -> Any:
        """The value in its plain form, or a ValueError that says what is allowed."""
        if value is None and self.optional:
            return None
        if isinstance(value, np.generic):
            value = value.item()
        if not self._accepts(value):
            raise ValueError(f"{name} = {value!r}: must be {self.allowed}")
        return value

    def _accepts(self, value: Any) -> bool:
        if isinstance(value, bool) or not isinstance(value, Real | Batch):
            return False
        number: Any = value
        return bool(self.low <= number <= self.high and number < 1e308)


class Count(Parameter):
    """A whole number."""

    @property
    def allowed(self) -> str:
        return f"a whole number, {self.low} or more"

    def check(self, name: str, value: Any) -> int | None:
        value = super().check(name, value)
        return None if value is None else int(value)

    def _accepts(self, value: Any) -> bool:
        return super()._accepts(value) and value == int(value)


@dataclass(frozen=True)
class Choice(Parameter):
    """One of a few words."""

    options: tuple[str, ...] = ()

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)

    def _accepts(self, value: Any) -> bool:
        return isinstance(value, str) and value in self.options


def declared(cls: type) -> dict[str, Parameter]:
    """The `Parameter` in each `Annotated` field of a dataclass."""
    return {
        field.name: note
        for field in fields(cls)
        for note in getattr(field.type, "__metadata__", ())
        if isinstance(note, Parameter)
    }


class Validated:
    """A dataclass that checks its declared parameters when it is made."""

    def __post_init__(self) -> None:
        for name, parameter in declared(type(self)).items():
            object.__setattr__(self, name, parameter.check(name, getattr(self, name)))

    def require_positive(self, *names: str) -> None:
        """Check parameters that a use of this object cannot do without."""
        for name in names:
            if getattr(self, name) == 0:
                raise ValueError(f"{name} = 0: must be above 0 here")

    def require_between(self, name: str, low: int, high: int, reason: str) -> None:
        """Check a bound that other parameters set."""
        value = getattr(self, name)
        if not low <= value <= high:
            raise ValueError(f"{name} = {value}: must be from {low} to {high} ({reason})")
