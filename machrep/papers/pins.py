"""The verdicts as last accepted, and the errata page that is made from them.

`python -m machrep.papers.pins ERRATA.md` computes every verdict afresh and accepts it.
"""

import json
import re
import sys
from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path

from machrep.report.tables import SUBSCRIPT
from machrep.report.verdicts import Status, Verdict, tally

SLUGS = ("switching_failure", "unreliable_servers", "threshold_policies", "two_modes")
PINNED = Path(__file__).with_name("pinned.json")

PREFACE = """\
# Errata

Every finding on the four papers other than "reproduced". `make pin` writes this page from the
verdicts, and a test fails if it is out of date. Each notebook shows the computation. Our copies of
the papers are text without images, so a fault seen once may be the copy's.
"""


def compute(slug: str) -> list[Verdict]:
    """A paper's verdicts, from the code."""
    return import_module(f"machrep.papers.{slug}.checks").verdicts()


def changes(slug: str, verdicts: Iterable[Verdict]) -> list[str]:
    """A line for each verdict whose status or figures differ from those pinned."""
    old, new = json.loads(PINNED.read_text("utf-8"))[slug], _pins(verdicts)
    return [
        f"{slug}, {place}: was {old.get(place, 'absent')}; now {new.get(place, 'absent')}"
        for place in old | new
        if old.get(place) != new.get(place)
    ]


def errata(verdicts: Mapping[str, list[Verdict]]) -> str:
    """The page, in Markdown."""
    lines = [PREFACE]
    for slug, found in verdicts.items():
        citation = " ".join(str(import_module(f"machrep.papers.{slug}").__doc__).split())
        lines += [f"## [{slug}](../notebooks/{slug}.ipynb)", "", citation, ""]
        lines += [f"Verdicts: {tally(verdict.status for verdict in found)}.", ""]
        lines += ["| Place | Printed | Verdict | What is right | Effect |", "| --- " * 5 + "|"]
        faults = (verdict for verdict in found if verdict.status != Status.REPRODUCED)
        lines += [*(f"| {' | '.join(map(_cell, verdict))} |" for verdict in faults), ""]
    return "\n".join(lines)


def _cell(text: str) -> str:
    return SUBSCRIPT.sub(r"\1<sub>\2</sub>", re.sub(r"([|<*\[])", r"\\\1", text))


def _pins(verdicts: Iterable[Verdict]) -> dict[str, str]:
    return {verdict.place: f"{verdict.status} ({verdict.evidence})" for verdict in verdicts}


if __name__ == "__main__":
    computed = {slug: compute(slug) for slug in SLUGS}
    pins = {slug: _pins(found) for slug, found in computed.items()}
    PINNED.write_text(json.dumps(pins, indent=1, ensure_ascii=False) + "\n", "utf-8")
    Path(sys.argv[1]).write_text(errata(computed), "utf-8")
