"""What the pages know of one executed notebook."""

import csv
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from machrep.judging.findings import Findings
from machrep.judging.verdicts import Status, Verdict
from machrep.report._cells import unguarded
from machrep.runner._pages.outline import Outline, outline


class Picture(NamedTuple):
    address: str
    description: str


@dataclass
class Run:
    """`changed` holds the parameters that differ from the notebook's own.

    `figures` is the folder of what it saved, and `source` is the file that was run.
    """

    slug: str
    notebook: Any
    figures: Path | None = None
    changed: Mapping[str, Any] = field(default_factory=dict)
    source: Path | None = None

    @cached_property
    def outline(self) -> Outline:
        return outline(self.notebook)

    @cached_property
    def findings(self) -> Findings | None:
        """Its verdicts, if it saved any that can be read."""
        if self.figures is None:
            return None
        with suppress(OSError, ValueError):
            return Findings.from_json((self.figures / "verdicts.json").read_text("utf-8"))
        with suppress(OSError, ValueError, csv.Error):
            return _from_table(self.figures / "verdicts.csv")
        return None

    @cached_property
    def files(self) -> list[str]:
        """The names of the files that it saved."""
        return sorted(path.name for path in self.figures.glob("*")) if self.figures else []

    @property
    def cover(self) -> Picture | None:
        """The picture that was marked as the cover, or else the first."""
        found = sorted(self._pictures(), key=lambda pair: not pair[0])
        return found[0][1] if found else None

    def _pictures(self) -> Iterator[tuple[bool, Picture]]:
        for cell in self.notebook.cells:
            for output in cell.get("outputs", ()):
                notes = output.get("metadata", {})
                for kind in "image/png", "image/jpeg":
                    if data := output.get("data", {}).get(kind):
                        address = f"data:{kind};base64,{''.join(data.split())}"
                        picture = Picture(address, notes.get(kind, {}).get("alt", ""))
                        yield notes.get("machrep", {}).get("cover", False), picture


def _from_table(path: Path) -> Findings | None:
    """A run of format 1 kept its verdicts only as a table."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = [[unguarded(cell) for cell in row] for row in csv.reader(file)]
    verdicts = [
        Verdict(place, printed, Status(status), finding, evidence)
        for place, printed, status, finding, evidence in rows[1:]
    ]
    return Findings("", verdicts) if verdicts else None
