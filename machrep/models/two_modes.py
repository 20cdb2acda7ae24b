"""Two modes of failure, with balking, reneging and extra repairmen."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import numpy as np

from machrep.markov.model import Size, Transition
from machrep.models.fleet import Fleet, Machines, Repairmen, Spares
from machrep.models.parameters import Choice, Count, Parameter

CREWS = ("per_mode", "shared", "fifo")


class State(NamedTuple):
    failed_1: int
    failed_2: int
    queue: tuple[int, ...] = ()  # the modes in order of failure; kept by the "fifo" crew alone

    @property
    def failed(self) -> int:
        return self.failed_1 + self.failed_2


class Mode(NamedTuple):
    """The rates of one failure mode."""

    failure: Any
    join: Any
    repair: Any
    extra_repair: Any
    renege: Any


@dataclass(frozen=True, kw_only=True)
class TwoModes(Fleet):
    """The system of Jain, Sharma and Singh (2002), in three readings.

    "per_mode" gives each mode a crew of its own, and has the paper's product form. "fifo" is the
    one queue that the paper's prose describes. "shared" approximates it without the queue's order,
    by giving each mode its share of one crew. A unit that balks or reneges counts as sound.
    """

    machines: Machines
    spares: Spares
    repairmen: Repairmen
    extra_repairmen: Annotated[int, Count("r", "extra repairmen")]
    extra_threshold: Annotated[int, Count("T", "failed units for each extra repairman", low=1)]
    failure_rate_1: Annotated[float, Parameter("λ_1", "failure rate of a machine, mode 1")]
    failure_rate_2: Annotated[float, Parameter("λ_2", "failure rate of a machine, mode 2")]
    repair_rate_1: Annotated[float, Parameter("μ_1", "permanent repairman's rate, mode 1")]
    repair_rate_2: Annotated[float, Parameter("μ_2", "permanent repairman's rate, mode 2")]
    extra_repair_rate_1: Annotated[float, Parameter("μ'_1", "extra repairman's rate, mode 1")]
    extra_repair_rate_2: Annotated[float, Parameter("μ'_2", "extra repairman's rate, mode 2")]
    join_prob_1: Annotated[float, Parameter("β_1", "chance of joining a queue, mode 1", high=1)] = 1
    join_prob_2: Annotated[float, Parameter("β_2", "chance of joining a queue, mode 2", high=1)] = 1
    renege_rate_1: Annotated[float, Parameter("ν_1", "rate of giving up waiting, mode 1")] = 0
    renege_rate_2: Annotated[float, Parameter("ν_2", "rate of giving up waiting, mode 2")] = 0
    crew: Annotated[str, Choice("", "how the modes share repairmen", options=CREWS)] = "per_mode"

    min_operating = 1
    events = ("failure", "repair", "renege")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.extra_repairmen and self.extra_threshold < self.repairmen:
            raise ValueError(
                f"extra_threshold = {self.extra_threshold}: must be at least repairmen "
                f"({self.repairmen}), since extra repairmen come once the permanent ones are busy"
            )

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        """The rates of modes 1 and 2."""
        names = "failure_rate", "join_prob", "repair_rate", "extra_repair_rate", "renege_rate"
        return tuple(Mode(*(getattr(self, f"{name}_{k}") for name in names)) for k in (1, 2))

    def staffing(self, units: int) -> tuple[int, int, int]:
        """Of so many units, those with permanent repairmen, with extra ones, and waiting."""
        if units <= self.repairmen:
            return units, 0, 0
        extra = min(self.extra_repairmen, (units - 1) // self.extra_threshold)
        return self.repairmen, extra, units - self.repairmen - extra

    def initial_state(self) -> State:
        return State(0, 0)

    def transitions(self, state: State) -> Iterator[Transition]:
        i, j, queue = state
        n, fifo = i + j, self.crew == "fifo"
        operating = min(self.machines, self.capacity - n)
        for k, own, di, dj in (1, i, 1, 0), (2, j, 0, 1):
            failure, join, repair, extra_repair, renege = self.modes[k - 1]
            in_view = own if self.crew == "per_mode" else n
            if operating:
                rate = operating * failure * (join if in_view >= self.repairmen else 1)
                yield Transition(
                    State(i + di, j + dj, (*queue, k) if fifo else ()), rate, "failure"
                )
            if not own:
                continue
            permanent, extra, waiting = self.staffing(in_view)
            if not fifo:
                fewer, mending = State(i - di, j - dj), permanent * repair + extra * extra_repair
                yield Transition(fewer, mending * own / in_view, "repair")
                yield Transition(fewer, waiting * renege * own / in_view, "renege")
            for place in (place for place, mode in enumerate(queue) if mode == k):
                fewer = State(i - di, j - dj, queue[:place] + queue[place + 1 :])
                if place < permanent + extra:
                    yield Transition(fewer, repair if place < permanent else extra_repair, "repair")
                else:
                    yield Transition(fewer, renege, "renege")

    def observe(self, state: State) -> dict[str, Any]:
        n, crew = state.failed, self.repairmen
        views = (state.failed_1, state.failed_2) if self.crew == "per_mode" else (n,)
        busy = sum(np.minimum(units, crew) for units in views)
        extra = sum(
            np.clip((x - 1) // self.extra_threshold, 0, self.extra_repairmen) for x in views
        )
        return super().observe(state) | {
            "mean_failed_1": state.failed_1,
            "mean_failed_2": state.failed_2,
            "mean_short": np.maximum(n - self.spares, 0),
            "mean_sound": self.capacity - n,
            "mean_busy": busy,
            "mean_idle": len(views) * crew - busy,
            "mean_extra_busy": extra,
        }

    def derive(self, mean: Mapping[str, Any], flow: Mapping[str, Any]) -> dict[str, Any]:
        return super().derive(mean, flow) | {
            "machine_availability": mean["mean_sound"] / self.capacity,
            "utilisation": mean["mean_busy"] / (mean["mean_busy"] + mean["mean_idle"]),
        }

    def size(self) -> Size:
        units = self.capacity
        if self.crew == "fifo":
            states = 2 ** (min(units, 1000) + 1) - 1
            # Elimination ends on a dense block of about a quarter of the states.
            return Size(states, states**2 // 16, ("crew", "machines", "spares"))
        states = (units + 1) * (units + 2) // 2
        # Eliminating a plane of states stores about this many rates for each.
        return Size(states, states * 6 * units.bit_length(), ("machines", "spares"))

    def grid(self) -> Sequence[Sequence[Any]] | None:
        counts = range(self.capacity + 1)
        return None if self.crew == "fifo" else (counts, counts, [()])
