"""The tally of bare statuses. `Findings.tally` also knows which may be our copy's."""

from collections import Counter
from collections.abc import Iterable

from machrep.judging.findings import _said_of
from machrep.judging.verdicts import Status


def tally(statuses: Iterable[str]) -> str:
    """How many there are of each, in words."""
    counts = Counter(statuses)
    return ", ".join(f"{counts[s]} {_said_of(counts[s], s)}" for s in Status if counts[s])
