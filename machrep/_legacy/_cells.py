"""Run a notebook of the collection in this process, so that old names take their values from it.

The cells run as they would under Run All. They show nothing, even inside another notebook, and
their files go to a temporary folder.
"""

import linecache
import os
from collections.abc import Iterator
from copy import copy
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

from IPython.utils.capture import capture_output

from machrep.judging.audit import Audit
from machrep.runner._notebooks.file import SOURCES, NotebookFile
from machrep.runner._notebooks.running import FIGURES, NOTEBOOK

Variables = dict[str, Any]

#: For each notebook begun: the steps that are left, and its variables after each one so far.
_begun: dict[str, tuple[Iterator[Variables], list[Variables]]] = {}


def variables(slug: str) -> Variables:
    """A notebook's variables after its last cell. Callers share them, so copy before changing."""
    return _history(slug, until=None)[-1]


def variable(slug: str, name: str) -> Any:
    """A variable, from the first cell that sets it. No later cell is run for it.

    Raises an AttributeError if no cell sets it, as a module's `__getattr__` should.
    """
    for found in _history(slug, until=name):
        if name in found:
            return found[name]
    raise AttributeError(f"the notebook {slug} sets no variable {name!r}")


def audit_of(slug: str, kind: type[Audit]) -> Audit:
    """A notebook's finished audit, as a copy of this kind that the caller may change."""
    made = variables(slug)["audit"]
    own = kind(made.citation, list(made.verdicts), dict(made.notes))
    own._notation = copy(made._notation)
    return own


def run(slug: str, *, edit: tuple[str, str] | None = None, through: str = "") -> Variables:
    """A notebook's variables after a run of its own, which is shared with no other caller.

    `edit` is a text that stands once in the code, and what to put in its place. With `through`,
    the run ends after the first cell that holds that text, before any edit.
    """
    cells = _code(slug)
    if through:
        holding = [number for number, cell in enumerate(cells, 1) if through in cell]
        if not holding:
            raise ValueError(f"no cell of {slug} holds {through!r}")
        cells = cells[: holding[0]]
    if edit:
        if (count := sum(cell.count(edit[0]) for cell in cells)) != 1:
            raise ValueError(f"{edit[0]!r} stands {count} times in the cells to run, and not once")
        cells = [cell.replace(*edit) for cell in cells]
    *_, last = _steps(slug, cells)
    return last


def _history(slug: str, until: str | None) -> list[Variables]:
    """The variables after each cell, at least until one is set. No cell is run twice."""
    steps, history = _begun.pop(slug) if slug in _begun else (_steps(slug, _code(slug)), [])
    while not any(until in found for found in history) and (found := next(steps, None)):
        history.append(found)
    _begun[slug] = steps, history  # not after an error or Ctrl-C: the next call starts afresh
    return history


def _code(slug: str) -> list[str]:
    return NotebookFile(SOURCES / f"{slug}.ipynb").cells("code")


def _steps(slug: str, cells: list[str]) -> Iterator[Variables]:
    """Each step runs a cell, and gives the variables as they then are."""
    namespace: Variables = {"__name__": "__main__"}
    with TemporaryDirectory(prefix="machrep-") as folder:
        environment = {FIGURES: folder, NOTEBOOK: str(SOURCES / f"{slug}.ipynb")}
        for number, cell in enumerate(cells, 1):
            name = f"<{slug}, code cell {number}>"
            linecache.cache[name] = len(cell), None, cell.splitlines(True), name  # for tracebacks
            with patch.dict(os.environ, environment), capture_output():
                exec(compile(cell, name, "exec"), namespace)
            yield dict(namespace)
