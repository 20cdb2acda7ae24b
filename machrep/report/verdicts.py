"""What became of each thing that a paper prints."""

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple


class Status(StrEnum):
    REPRODUCED = "reproduced"
    CORRECTED = "reproduced with a correction"
    CONTRADICTED = "contradicted"
    UNCHECKED = "cannot be checked"


class Verdict(NamedTuple):
    """`place` is unique within a paper. `evidence` holds the computed figures."""

    place: str
    printed: str
    status: Status
    finding: str  # the correction, what is right, or why it cannot be checked
    evidence: str


def status(as_printed: bool, as_corrected: bool = False) -> Status:
    """The status of a claim, from whether it holds."""
    if as_printed:
        return Status.REPRODUCED
    return Status.CORRECTED if as_corrected else Status.CONTRADICTED


def tally(statuses: Iterable[str]) -> str:
    """How many there are of each, in words."""
    counts = Counter(statuses)
    return ", ".join(f"{counts[each]} {each}" for each in Status if counts[each])
