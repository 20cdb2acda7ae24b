"""Read a model's measures from its states, for every way of weighing them."""

import math
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from operator import itemgetter
from typing import Any

import numpy as np

from machrep.markov.model import Model


def observations(model: Model, states: list[Any], exact: bool = False) -> dict[str, Any]:
    """For each state-based measure, an array of its value in each state."""
    if model.vectorised and not exact:
        # A subclass may add a measure that is written for one state at a time.
        with suppress(TypeError, ValueError):
            columns = type(states[0])(*(_column(states, i) for i in range(len(states[0]))))
            return model.observe(columns) | _up_and_down(model.is_down(columns), len(states))
    rows = [model.observe(state) for state in states]
    own = {
        name: np.array([row[name] for row in rows], object if exact else float) for name in rows[0]
    }
    return own | _up_and_down([bool(model.is_down(state)) for state in states], len(states))


def all_measures(
    model: Model, means: Mapping[str, Any], flows: Mapping[str, Any], failure_frequency: Any
) -> dict[str, Any]:
    """Every long-run measure, given the state-based ones and the rates of events."""
    known = {**means, "failure_frequency": failure_frequency}
    return known | model.derive(known, defaultdict(int, flows))


def ratio(amount: Any, rate: Any) -> Any:
    """An amount per event. With no events it is 0 if there is no amount, and else infinite."""
    if rate == 0:
        return amount if amount == 0 else math.inf
    return amount / rate


def _up_and_down(down: Any, n: int) -> dict[str, np.ndarray]:
    """Each is summed on its own, since 1 - 0.999... would lose the answer."""
    down = np.broadcast_to(np.asarray(down, bool), n)
    return {"availability": ~down, "unavailability": down}


def _column(states: list[Any], field: int) -> np.ndarray:
    kind = type(states[0][field])
    return np.fromiter(
        map(itemgetter(field), states), kind if kind in (int, bool) else object, len(states)
    )
