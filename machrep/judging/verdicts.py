"""What became of each thing that a paper prints."""

import re
from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple, Self

from machrep.report._latex import displayed
from machrep.report._prose import markdown, sentences


class Status(StrEnum):
    """What became of a claim: from the best to the worst, and then what has no answer.

    Each is also its own words, as text.

    >>> Status.LAST_DIGIT == "last digit differs"
    True
    """

    REPRODUCED = "reproduced"
    LAST_DIGIT = "last digit differs"
    CORRECTED = "reproduced with a correction"
    DEPENDS = "depends on the reading"
    CONTRADICTED = "contradicted"
    UNCHECKED = "cannot be checked"


class Weight(StrEnum):
    """How much a fault matters."""

    RESULT = "result"  # it changes a result
    SLIP = "slip"  # it does not
    COPY = "copy"  # text extraction could have made it, so it is counted in no headline


class _Row(NamedTuple):
    place: str
    printed: str
    status: Status
    finding: str  # the correction, what is right, or why it cannot be checked
    evidence: str


class Verdict(_Row):
    """A row of five texts. `place` is unique within a paper, and `evidence` holds the figures.

    Beside the row it has a `weight`, the status under each of its `readings`, and `maths`: the
    (caption, LaTeX) of each formula to show with it. Every check of an `Audit` returns one, and a
    notebook shows it in sentences.

    >>> verdict = mr.Audit("An example").numbers("Table 1", "0.20", 0.9)
    >>> print(verdict.status, verdict.weight, verdict.evidence, sep="; ")
    contradicted; result; It prints 0.20, and we get 0.90.
    """

    weight: Weight = Weight.SLIP
    readings: Mapping[str, Status] = {}
    maths: Sequence[tuple[str, str]] = ()

    def detailed(
        self, weight: str, readings: Mapping[str, str], maths: Iterable[Sequence[str]]
    ) -> Self:
        """The same row with these details."""
        verdict = self._replace()
        verdict.weight = Weight(weight)
        verdict.readings = {name: Status(found) for name, found in readings.items()}
        verdict.maths = [(caption, latex) for caption, latex in maths]
        return verdict

    def _repr_markdown_(self) -> str:
        """In a notebook it has an anchor, to which the notebook's summary links."""
        return f'<span id="{_anchor(self.place)}"></span>{self._in_full(formulas=True)}'

    def _in_full(self, formulas: bool) -> str:
        """In Markdown: the finding, then its formulas, then the evidence."""
        doubt = ", perhaps in our copy alone" if _may_be_the_copys(self) else ""
        heading = f"**{markdown(self.place)}: {self.status}{doubt}.**"
        blocks = [f"{heading} {sentences(self.printed, self.finding)}".strip()]
        if formulas:
            blocks += [
                f"{markdown(caption)}:\n\n{displayed(latex)}" for caption, latex in self.maths
            ]
        if self.evidence:
            blocks.append(f"*Evidence.* {sentences(self.evidence)}")
        return "\n\n".join(blocks)


def status(as_printed: bool, as_corrected: bool = False) -> Status:
    """The status of a claim, from whether it holds."""
    if as_printed:
        return Status.REPRODUCED
    return Status.CORRECTED if as_corrected else Status.CONTRADICTED


def _anchor(place: str) -> str:
    """One for each place. It is in ASCII, since JupyterLab follows a link to no other."""
    spelt = re.sub("[^A-Za-z0-9 ]", lambda sign: f"_{ord(sign[0]):x}_", place)
    return f"verdict-{spelt.replace(' ', '-')}"


def _may_be_the_copys(verdict: Verdict) -> bool:
    is_fault = verdict.status not in (Status.REPRODUCED, Status.UNCHECKED)
    return is_fault and verdict.weight == Weight.COPY
