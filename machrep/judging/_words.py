"""Models, states and rates in a paper's own notation."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import groupby
from typing import Any

from machrep.markov.model import Model, parameters
from machrep.models.parameters import declared
from machrep.report.tables import number

AGREE = 1e-9  # floats from two routes to one number, relative to it
STOPS_SHORT = " Its range has no end, and is not held to the end of the chain, where it differs."


def runs(labels: Iterable[Any]) -> str:
    """Numbers with their runs joined: "1–3, 5, 7a"."""
    names = dict.fromkeys(map(str, labels))
    groups = groupby(enumerate(names), lambda p: int(p[1]) - p[0] if p[1].isdigit() else p[1])
    parts = [[name for _, name in run] for _, run in groups]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in parts)


def cite(labels: Iterable[Any]) -> str:
    """Equations by number."""
    text = runs(labels)
    return f"Equation{'' if text.isalnum() else 's'} {text}"


def state_name(state: Any) -> str:
    """A state as the papers write it: 3, or (3,1). The letters of a phase are parted: (3,p,1)."""
    if not isinstance(state, tuple | list):
        return str(state)
    parts = []
    for part in state:
        if isinstance(part, str) and len(part) == 2 and not part.isalpha():
            parts += list(part)
        elif not isinstance(part, tuple) or part:
            parts.append(str(int(part)) if isinstance(part, bool) else state_name(part))
    return f"({','.join(parts)})"


def words(rate: Any, model: Any) -> str:
    """A SymPy rate as plain text in the paper's symbols."""
    import sympy  # slow to load

    symbols = {sympy.Symbol(name): sympy.Symbol(s) for name, s in _symbols(model).items()}
    text = sympy.sstr(sympy.expand(rate).xreplace(symbols))
    return text.replace("**", "^").replace("*", " ").replace("-", "−")


def named_cases(models: Any) -> list[tuple[str, Any]]:
    """One model, several, or a mapping of names to them; each with words that tell it apart."""
    if isinstance(models, Mapping):
        cases = [(str(name), model) for name, model in models.items()]
    else:
        several = models if isinstance(models, Iterable) else [models]
        cases = [(describe(model), model) for model in several]
    if not cases:
        raise ValueError("there is no model to check it on")
    return cases


def describe(case: Any) -> str:
    """A model by its parameters: "M = 6, λ = 0.3"."""
    if not isinstance(case, Model):
        return str(case)
    symbols = _symbols(case)
    values = {name: value for name, value in parameters(case).items() if value is not None}
    parts = [f"{symbols.get(name, name)} = {_short(value)}" for name, value in values.items()]
    return ", ".join(parts) or type(case).__name__


def apart(a: Any, b: Any) -> tuple[str, str]:
    """Two numbers, with enough digits to tell them apart."""
    for digits in range(4, 17):
        if number(a, digits) != number(b, digits):
            return number(a, digits), number(b, digits)
    return str(a), str(b)


def mends(mended: bool) -> str:
    """The sentence that follows the evidence when a correction was tried."""
    return " The correction mends it." if mended else " The correction does not mend it."


def _short(value: Any) -> str:
    return f"{float(value):.10g}" if isinstance(value, float | Fraction) else str(value)


def _symbols(model: Any) -> dict[str, str]:
    return {name: each.symbol for name, each in declared(type(model)).items() if each.symbol}
