"""The textbook machine repair problem: M/M/R with spares."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from machrep.markov.measures import ratio
from machrep.markov.model import Transition
from machrep.models.fleet import Repairmen, WarmFleet


class State(NamedTuple):
    failed: int


@dataclass(frozen=True, kw_only=True)
class MachineRepair(WarmFleet):
    """Identical repairmen mend failed units, one each, in order of failure."""

    repairmen: Repairmen = 1

    def initial_state(self) -> State:
        return State(0)

    def transitions(self, state: State) -> Iterator[Transition]:
        n = state.failed
        if n < self.capacity:
            yield Transition(State(n + 1), self.arrival_rate(n), "failure")
        if n > 0:
            yield Transition(State(n - 1), min(n, self.repairmen) * self.repair_rate, "repair")

    def observe(self, state: State) -> dict[str, Any]:
        return super().observe(state) | {
            "mean_busy": np.minimum(state.failed, self.repairmen),
            "mean_waiting": np.maximum(state.failed - self.repairmen, 0),
            "queue_prob": state.failed > self.repairmen,
        }

    def derive(self, mean: Mapping[str, Any], flow: Mapping[str, Any]) -> dict[str, Any]:
        # As many units join the queue as leave it, and one leaves at each repair while it exists.
        queued = self.repairmen * self.repair_rate * mean["queue_prob"]
        return super().derive(mean, flow) | {
            "mean_wait": ratio(mean["mean_waiting"], flow["repair"]),
            "wait_prob": ratio(queued, flow["repair"]),
        }
