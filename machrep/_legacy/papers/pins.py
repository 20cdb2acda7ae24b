"""The pins and errata of the four papers, by slug and without running a notebook's kernel.

`python -m machrep.papers.pins ERRATA.md` is `make pin` by another name, and copies out the errata.
"""

import atexit
import json
import subprocess
import sys
from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from machrep.judging import _pins
from machrep.judging._pins import PREFACE
from machrep.judging.findings import Findings
from machrep.judging.verdicts import Verdict
from machrep.runner._notebooks.file import SOURCES

SLUGS = ("switching_failure", "unreliable_servers", "threshold_policies", "two_modes")


def compute(slug: str) -> list[Verdict]:
    """A paper's verdicts, from the code."""
    return import_module(f"machrep.papers.{slug}.checks").verdicts()


def changes(slug: str, verdicts: Iterable[Verdict]) -> list[str]:
    """A line for each verdict whose status or figures differ from those pinned."""
    found = Findings("", list(verdicts))
    return [f"{slug}, {line}" for line in _pins.changes(_pinned(slug), found)]


def errata(verdicts: Mapping[str, list[Verdict]]) -> str:
    """The page, in Markdown, for papers that have a folder in this package."""
    sections = []
    for slug, found in verdicts.items():
        citation = " ".join(str(import_module(f"machrep.papers.{slug}").__doc__).split())
        sections.append(_pins.section(slug, slug, Findings(citation, list(found))))
    return "\n".join([PREFACE, *sections])


def _pinned(slug: str) -> Findings | None:
    return _pins.read(_pins.beside(SOURCES / f"{slug}.ipynb"))


def __getattr__(name: str) -> Path:
    """`PINNED` is a temporary file of all the papers' pins, as {slug: {place: text}}."""
    if name != "PINNED":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    found = {slug: _pinned(slug) for slug in SLUGS}
    folder = TemporaryDirectory(prefix="machrep-")
    atexit.register(folder.cleanup)
    path = Path(folder.name, "pinned.json")
    path.write_text(json.dumps({slug: _pins.held(f.verdicts) for slug, f in found.items() if f}))
    return path


if __name__ == "__main__":
    with TemporaryDirectory(prefix="machrep-") as results:
        if status := subprocess.call([sys.executable, "-m", "machrep", "pin", "--out", results]):
            raise SystemExit(status)
    Path(sys.argv[1]).write_bytes((SOURCES.parent / "docs" / "errata.md").read_bytes())
