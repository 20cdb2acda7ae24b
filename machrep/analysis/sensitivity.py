"""How the measures respond to each rate.

A difference quotient loses digits twice: to a step that is too long, and to rounding when it is
short. So the step is 1e-25 of the rate and the chain is solved to 360 digits, which leaves every
digit of a float right, even for an availability within 1e-100 of 1. A chain too large for that, or
a rule that calls a function such as `math.exp` on a rate, gets a fourth-order difference in floats.
"""

import decimal
import math
from contextlib import suppress
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from machrep.markov.chain import Chain
from machrep.markov.exact import Rational, fraction, rational
from machrep.markov.explore import explore
from machrep.markov.gth import stationary_in, work
from machrep.markov.model import Model, rate_parameters
from machrep.markov.solution import Solution

MOST_WORK = 1_000_000  # operations in plain Python for each rate
STEP = 1e-3  # in floats, as a share of the rate
CENTRAL = {-2: 1 / 12, -1: -8 / 12, 1: 8 / 12, 2: -1 / 12}
ONE_SIDED = {1: 4, 2: -3, 3: 4 / 3, 4: -1 / 4}


def sensitivity(model: Model, *, max_states: int | None = None) -> pd.DataFrame:
    """d measure / d rate: a row for each measure, a column for each continuous parameter."""
    return _slopes(model.solve(max_states=max_states), max_states)


def elasticities(model: Model, *, max_states: int | None = None) -> pd.DataFrame:
    """The percentage change in each measure for 1% more of each rate. NaN for a measure of 0."""
    solution = model.solve(max_states=max_states)
    measures, slopes = pd.Series(solution.measures, dtype=float), _slopes(solution, max_states)
    rates = pd.Series(rate_parameters(model), dtype=float)
    return (slopes * rates).div(measures.where(measures != 0), axis=0).rename_axis("measure")


def _slopes(solution: Solution, limit: int | None) -> pd.DataFrame:
    model, rates = solution.model, rate_parameters(solution.model)
    smallest = min((abs(rate) for rate in rates.values() if rate), default=1)
    scales = {name: abs(rate) or smallest for name, rate in rates.items()}
    columns = None
    if work(solution.chain) + 30 * len(solution.chain.source) <= MOST_WORK:
        with suppress(TypeError):
            columns = _precisely(rational(model, _Strict), scales, limit)
    if columns is None:
        columns = {name: _in_floats(solution, name, scales[name], limit) for name in rates}
    table = pd.DataFrame(columns, pd.Index(solution.measures, name="measure"), dtype=float)
    small, large = sorted(["availability", "unavailability"], key=solution.measures.__getitem__)
    table.loc[large] = 0 - table.loc[small]  # the smaller of the two has the more digits
    return table


class _Strict(Rational):
    """Refuses to be rounded to a float, in which the step would vanish."""

    def __float__(self) -> NoReturn:
        raise TypeError("the rule needs floats")


def _precisely(model: Model, scales: dict[str, Any], limit: int | None) -> dict[str, Any]:
    def explored(**changes: Any) -> tuple[Model, Chain]:
        changed = model.replace(**changes)
        return changed, explore(changed, limit, exact=True)

    def measures(model: Model, chain: Chain) -> dict[str, Any]:
        with decimal.localcontext(prec=360, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX):
            p = stationary_in(lambda r: decimal.Decimal(r.numerator) / r.denominator, chain)
        vector = np.array([Fraction(x) if x.adjusted() > -700 else Fraction(0) for x in p], object)
        return Solution(model, chain, vector).measures

    here, columns = measures(*explored()), {}
    for name, scale in scales.items():
        value, step = getattr(model, name), fraction(scale) / 10**25
        try:
            near = explored(**{name: value + step})
        except ValueError:  # it is at its upper bound
            step = -step
            near = explored(**{name: value + step})
        there = measures(*near)
        columns[name] = {
            key: float(Fraction(there[key] - here[key]) / step) if here[key] != math.inf else None
            for key in here
        }
    return columns


def _in_floats(solution: Solution, name: str, scale: float, limit: int | None) -> pd.Series:
    model, here = solution.model, pd.Series(solution.measures)
    value, reach = float(getattr(model, name)), 4 * STEP * float(scale)

    def change(step: float) -> pd.Series:
        return (
            pd.Series(model.replace(**{name: value + step}).solve(max_states=limit).measures) - here
        )

    up = _allows(model, name, value + reach, limit)
    down = value != 0 and _allows(model, name, value - reach, limit)
    step = STEP * float(scale) * (1 if up else -1)
    # The step is shortened until it moves no measure by much more than STEP of its value.
    steepest = (change(step / 1000) / here[here > 1e-290]).abs().max() * 1000 / STEP
    step /= float(np.clip(steepest, 1, 1e4))
    stencil = CENTRAL if up and down else ONE_SIDED
    return sum(weight * change(k * step) for k, weight in stencil.items()) / step


def _allows(model: Model, name: str, value: float, limit: int | None) -> bool:
    """Whether the parameter can go there: a probability cannot pass 1."""
    try:
        explore(model.replace(**{name: value}), limit)
    except ValueError:
        return False
    return True
