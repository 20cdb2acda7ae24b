"""All the verdicts on one paper, as a reader sees them and as they are stored."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from machrep.judging.verdicts import Status, Verdict, Weight, _may_be_the_copys
from machrep.report._prose import markdown, sentences

_FORMAT = 1

_RESULTS = "What changes a result"
_SLIPS = "Slips"
_COPY = "What may be our copy's"
_OPEN = "What the text leaves open"
_UNCHECKED = "What cannot be checked"
_SOUND = "What is reproduced"


class _Share(NamedTuple):
    """So many verdicts of one kind. A page gives each kind its colour."""

    kind: str
    number: int
    words: str


@dataclass
class Findings:
    """A paper's citation, its verdicts, and notes by place on what needs no verdict."""

    citation: str
    verdicts: list[Verdict] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)

    @property
    def tally(self) -> str:
        """How many verdicts there are of each status. What may be the copy's is counted apart."""
        return ", ".join(f"{share.number} {share.words}" for share in self._shares) or "none"

    @property
    def _shares(self) -> list[_Share]:
        counts = Counter(v.status for v in self.verdicts if not _may_be_the_copys(v))
        shares = [_Share(s.name.lower(), counts[s], _said_of(counts[s], s)) for s in Status]
        shares.append(_Share("copy", len(self.verdicts) - counts.total(), "that may be our copy's"))
        return [share for share in shares if share.number]

    def ordered(self) -> dict[str, list[Verdict]]:
        """The verdicts under their headings, the weightiest first."""
        groups: dict[str, list[Verdict]] = {
            heading: [] for heading in (_RESULTS, _SLIPS, _COPY, _OPEN, _UNCHECKED, _SOUND)
        }
        for verdict in self.verdicts:
            groups[_heading(verdict)].append(verdict)
        return {heading: group for heading, group in groups.items() if group}

    def to_markdown(self, *, formulas: bool = True, reproduced: bool = True) -> str:
        """The tally, and then each verdict in sentences, under third-level headings."""
        blocks = [f"**Verdicts:** {self.tally}."]
        for heading, group in self.ordered().items():
            if heading == _SOUND and not reproduced:
                continue
            blocks.append(f"### {heading}")
            if heading in (_SOUND, _UNCHECKED):
                texts = [(v.place, sentences(v.printed, v.finding, v.evidence)) for v in group]
                blocks.append(_list(texts))
            else:
                blocks += [verdict._in_full(formulas) for verdict in group]
        if self.notes:
            notes = [(place, sentences(text)) for place, text in self.notes.items()]
            blocks += ["### Notes", _list(notes)]
        return "\n\n".join(blocks)

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    def to_json(self) -> str:
        """Everything, as `from_json` reads it."""
        verdicts = [
            v._asdict() | {"weight": v.weight, "readings": v.readings, "maths": v.maths}
            for v in self.verdicts
        ]
        stored = {"format": _FORMAT, "citation": self.citation}
        stored |= {"verdicts": verdicts, "notes": self.notes}
        return json.dumps(stored, indent=1, ensure_ascii=False) + "\n"

    @classmethod
    def from_json(cls, text: str) -> Self:
        """Raises a ValueError for anything that `to_json` did not write."""
        try:
            stored = json.loads(text)
            if stored["format"] != _FORMAT:
                raise ValueError(f"format {stored['format']!r} needs a later machrep")
            verdicts = [
                Verdict(
                    v["place"], v["printed"], Status(v["status"]), v["finding"], v["evidence"]
                ).detailed(v["weight"], v["readings"], v["maths"])
                for v in stored["verdicts"]
            ]
            return cls(stored["citation"], verdicts, dict(stored["notes"]))
        except KeyError as error:
            raise ValueError(f"not a file of verdicts: it lacks {error}") from None
        except (TypeError, AttributeError) as error:
            raise ValueError(f"not a file of verdicts: {error}") from None


def _heading(verdict: Verdict) -> str:
    if verdict.status == Status.REPRODUCED:
        return _SOUND
    if verdict.status == Status.UNCHECKED:
        return _UNCHECKED
    if verdict.weight == Weight.COPY:
        return _COPY
    if verdict.weight == Weight.RESULT:
        return _RESULTS
    return _OPEN if verdict.status == Status.DEPENDS else _SLIPS


def _said_of(count: int, status: Status) -> str:
    return "depend on the reading" if status == Status.DEPENDS and count > 1 else str(status)


def _list(items: Sequence[tuple[str, str]]) -> str:
    return "\n".join(f"- **{markdown(place)}.** {text}" for place, text in items)
