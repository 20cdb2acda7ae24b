"""Run a rule on fractions or symbols, without changing what it means.

Each method runs twice: as it is, and on a copy of the model whose rates are stand-ins. The second
run only adds finer forms to the numbers of the first. If it fails, or differs, the first stands.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, suppress
from fractions import Fraction
from numbers import Real
from typing import TYPE_CHECKING, Any

from machrep.markov._rules.checks import moves_of, warn
from machrep.markov._rules.rule import Rule, Size, Transition, optional, rate_parameters
from machrep.markov._rules.stand_in import StandIn
from machrep.markov._rules.watch import watch
from machrep.markov.exact import Rational, _meant, _read, fraction

if TYPE_CHECKING:
    from machrep.markov.chain import Chain


class Refined(Rule):
    """A model whose numbers are stand-ins wherever its rule carries them through."""

    def __init__(self, model: Rule, stand_ins: Mapping[str, StandIn]) -> None:
        self.model = self.twin = model
        with suppress(Exception), watched(model):  # its validation may insist on plain numbers
            self.twin = model.replace(**stand_ins)
        self.events = optional(model, "events")  # type: ignore[misc]

    def initial_state(self) -> Any:
        return self.model.initial_state()

    def transitions(self, state: Any) -> Iterator[Transition]:
        twins = self._twin_moves(state)
        for target, rate, event in moves_of(self.model, state):
            twin = next(twins, None)
            if twin and twin.target == target and twin.event == event:
                rate = _finer(rate, twin.rate)
            yield Transition(target, rate, event)

    def _twin_moves(self, state: Any) -> Iterator[Transition]:
        with suppress(Exception):
            yield from map(Transition._make, self.twin.transitions(state))

    def is_down(self, state: Any) -> Any:
        return self.model.is_down(state)

    def observe(self, state: Any) -> dict[str, Any]:
        seen = self.model.observe(state)
        with suppress(Exception):
            twin = self.twin.observe(state)
            return {name: _finer(value, twin[name]) for name, value in seen.items()}
        return seen

    def size(self) -> Size | None:
        return None

    def _tallies(self, chain: "Chain") -> dict[str, Any]:
        return self.model._tallies(chain)


def watched(model: Rule) -> AbstractContextManager[None]:
    """A `with` block for running a rule on finer numbers, none of which it can then keep."""
    return watch(model.model if isinstance(model, Refined) else model, StandIn, Rational)


def _finer(value: Any, twin: Any) -> Any:
    """The twin, if it is this very number. Python's `sum` may round the two differently."""
    is_same = isinstance(twin, StandIn) and math.isclose(value, twin, rel_tol=1e-14)
    return twin if is_same else value


class _Fractional(StandIn):
    @staticmethod
    def refine(value: Any) -> Fraction:
        found = _meant(value)
        if found is None:
            raise ValueError("it has been rounded")
        return found

    def _lost(self, cause: str) -> None:
        warn(f"the result is not exact: the rule rounds {self.plain!r} by {cause}")


class Exact(Refined):
    """A model whose numbers are Fractions. It warns, once, if one had been rounded on the way."""

    stand_in: type[StandIn] = _Fractional

    def __init__(self, model: Rule, values: Mapping[str, Fraction] | None = None) -> None:
        """`values` are the exact forms of some rates. The others are read as decimals."""
        rates = {n: r for n, r in rate_parameters(model).items() if abs(r) < 1e308}
        exact = {name: fraction(rate) for name, rate in rates.items()} | dict(values or {})
        super().__init__(model, {n: self.stand_in(rate, exact[n]) for n, rate in rates.items()})
        self.warned = False

    def transitions(self, state: Any) -> Iterator[Transition]:
        for target, rate, event in super().transitions(state):
            yield Transition(target, self.number(rate, "a rate", state), event)

    def observe(self, state: Any) -> dict[str, Any]:
        seen = super().observe(state)
        if not isinstance(seen, Mapping):
            return seen
        return {name: self.number(value, name, state) for name, value in seen.items()}

    def derive(self, mean: Any, flow: Any) -> dict[str, Any]:
        found = self.model.derive(mean.converted(_float), flow.converted(_float))
        if not isinstance(found, Mapping):
            return found
        with suppress(Exception):
            twin = self.twin.derive(mean.converted(self._posing), flow.converted(self._posing))
            found = {name: _finer(value, twin[name]) for name, value in found.items()}
        return {name: self.number(value, name) for name, value in found.items()}

    def number(self, value: Any, what: str, *state: Any) -> Any:
        """A number that the rule gave, as a Fraction. What is not finite stays as it is."""
        if isinstance(value, StandIn):
            return value.fine
        if not hasattr(value, "__float__") or not -math.inf < value < math.inf:
            return value
        try:
            return self.stand_in.refine(value)
        except ValueError:
            if not self.warned:
                self.warned = True
                where = f" in state {state[0]!r}" if state else ""
                warn(
                    f"the result is not exact: {what}{where} is the rounded float "
                    f"{float(value)!r}. To keep it exact, use only + - * / and whole powers, and "
                    "Fractions for constants"
                )
            return _read(value)

    def _posing(self, value: Any) -> Any:
        return self.stand_in(_float(value), value) if isinstance(value, Fraction) else value


def _float(value: Real) -> Any:
    """An exact mean as plain Python would have it, unless it is too small or large for a float."""
    return float(value) if value == 0 or 1e-300 < abs(value) < 1e300 else value  # type: ignore[operator]


def exactly(model: Rule) -> Exact:
    """The model in Fractions."""
    return model if isinstance(model, Exact) else Exact(model)
