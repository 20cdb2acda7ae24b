"""A model's balance equations, in symbols."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any, NamedTuple, Self

from machrep.markov.exact import fraction
from machrep.markov.explore import explore
from machrep.markov.model import Model, parameters, rate_parameters

SHOWN = 40  # equations in a notebook's display


class Balance(NamedTuple):
    """`outflow` * P(`state`) = the sum of rate * P(source) over the (rate, source) in `inflows`."""

    label: str
    state: Any
    outflow: Any
    inflows: list[tuple[Any, Any]]


class Equations(list[Any]):
    """SymPy equations, one a state: flow out = flow in. A notebook shows them as mathematics.

    A parameter's symbol has the parameter's name. `probabilities` gives each state's symbol.
    """

    def __init__(self, model: Model, balances: list[Balance]) -> None:
        import sympy  # slow to load, and seldom needed

        names = [_subscript(balance.state) for balance in balances]
        if len(set(names)) < len(names):
            names = [str(number) for number in range(len(names))]
        p = self.probabilities = {
            balance.state: sympy.Symbol(f"P_{{{name}}}")
            for balance, name in zip(balances, names, strict=True)
        }
        self.normalisation = sympy.Eq(sympy.Add(*p.values()), 1, evaluate=False)
        self._model = model
        self._balances = {balance.state: balance for balance in balances}
        for _, state, outflow, inflows in balances:
            inflow = sympy.Add(*(rate * p[source] for rate, source in inflows))
            self.append(sympy.Eq(outflow * p[state], inflow, evaluate=False))

    def latex(self, states: Iterable[Any] | None = None) -> str:
        """An `aligned` environment with the equations of these states; by default, of all."""
        lines = []
        for state in self._balances if states is None else states:
            _, _, outflow, inflows = self._balances[state]
            terms = [self._term(rate, source) for rate, source in inflows] or ["0"]
            rows = (" + ".join(terms[i : i + 4]) for i in range(0, len(terms), 4))
            lines.append(f"{self._term(outflow, state)} &= " + " \\\\\n&\\quad + ".join(rows))
        return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"

    def _term(self, rate: Any, state: Any) -> str:
        factor = latex(rate, self._model)
        factor = rf"\left({factor}\right)" if rate.is_Add else factor
        return rf"{factor} \, {self.probabilities[state].name}"

    def _repr_latex_(self) -> str:
        more = f"\n\nand {len(self) - SHOWN:,} more" if len(self) > SHOWN else ""
        return f"$$\n{self.latex(list(self._balances)[:SHOWN])}\n$${more}"


def balance_equations(model: Model, *, max_states: int | None = None) -> Equations:
    """The equation of each reachable state. Counts, and rates that are zero, stay numbers."""
    return Equations(model, balances(model, max_states))


def balances(model: Model, max_states: int | None = None) -> list[Balance]:
    """The same equations, term by term."""
    model = symbolic(model)
    states = explore(model, max_states).states
    outflow = dict.fromkeys(states, expression(0))
    inflows: dict[Any, dict[Any, Any]] = {state: {} for state in states}
    for state in states:
        for target, rate, _ in model.transitions(state):
            if rate != 0 and target != state:
                outflow[state] += expression(rate)
                inflows[target][state] = inflows[target].get(state, 0) + expression(rate)
    return [
        Balance(repr(s), s, outflow[s].expand(), [(r, source) for source, r in inflows[s].items()])
        for s in states
    ]


def latex(rate: Any, model: Model) -> str:
    """A SymPy expression of a model's parameters, in the model's own symbols."""
    import sympy

    own = model.symbols()
    names = {s: own.get(s.name) or rf"\,{_text(s.name)}" for s in rate.free_symbols}
    return sympy.latex(rate, symbol_names=names)


def symbolic(model: Model) -> Any:
    """The model with rates that act as their values, but remember the arithmetic done on them."""
    import sympy

    rates = {n: Traced(r, sympy.Symbol(n)) for n, r in rate_parameters(model).items() if r != 0}
    given = {n: Traced(0.5, v) for n, v in parameters(model).items() if isinstance(v, sympy.Expr)}
    return model.replace(**rates | given)


def expression(value: Any) -> Any:
    """A rate of any kind, in SymPy."""
    import sympy

    if isinstance(value, Traced):
        return value.expression
    return value if isinstance(value, sympy.Expr) else sympy.Rational(fraction(value))


class Traced(float):
    """A float with its formula. Unlike a bare symbol, a rule can validate it and branch on it."""

    __array_priority__ = 1.0
    expression: Any

    def __new__(cls, value: float, expression: Any) -> Self:
        self = super().__new__(cls, value)
        self.expression = expression
        return self

    def __neg__(self) -> Traced:
        return Traced(-float(self), -self.expression)


def _traced(apply: Callable[[Any, Any], Any], order: int) -> Callable[[Any, Any], Traced]:
    def method(self: Any, other: Any) -> Any:
        if not isinstance(other, Real):
            return NotImplemented
        a, b = (self, other)[::order]
        return Traced(apply(float(a), float(b)), apply(expression(a), expression(b)))

    return method


for _name in ("add", "sub", "mul", "truediv", "pow"):
    setattr(Traced, f"__{_name}__", _traced(getattr(operator, _name), 1))
    setattr(Traced, f"__r{_name}__", _traced(getattr(operator, _name), -1))


def _subscript(state: Any) -> str:
    if isinstance(state, tuple):
        return ",".join(filter(None, map(_subscript, state)))
    return str(int(state)) if isinstance(state, int) else _text(str(state))


def _text(words: str) -> str:
    """Anyone's words as upright text, without the characters that LaTeX would act on."""
    plain = "".join(c if c.isalnum() or c in ".,:()+-=" else " " for c in words)
    return rf"\text{{{plain}}}"
