"""Executed notebooks as HTML pages that need no Jupyter, no script and no network."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat

from machrep.runner._pages.layout import render
from machrep.runner._pages.markdown import Prose
from machrep.runner._pages.notebook import run_page
from machrep.runner._pages.run import Run


def write_pages(
    stage: Path,
    out: Path,
    runs: Mapping[str, Mapping[str, Any]],
    sources: Mapping[str, Path] | None = None,
) -> None:
    """Write a page for each notebook in `stage`, and the front page and errata of all `runs`.

    `runs` gives the changed parameters of each notebook, by slug. One that is not in `stage` is
    read from `out`, and is left out if it cannot be. `sources` are the files that were run.
    Whatever a page could not show is printed.
    """
    found, pages = [], {}
    for slug, changed in runs.items():
        if (stage / "notebooks" / f"{slug}.ipynb").is_file():
            found.append(_read(stage, slug, changed, (sources or {}).get(slug)))
            pages[f"html/{slug}.html"], gaps = run_page(found[-1], runs)
            for gap in gaps:
                print(f"  The page of {slug} {gap}")
        else:
            with suppress(Exception):  # nbformat meets a damaged file with errors of any kind
                earlier = _read(out, slug, changed, None)
                nbformat.validate(earlier.notebook)
                found.append(earlier)
    for name, text in (pages | _folder_pages(found)).items():
        (stage / name).write_text(text, "utf-8", newline="\n")


def _folder_pages(runs: Sequence[Run]) -> dict[str, str]:
    """The front page and the errata. Runs with verdicts are the papers; the most come first."""
    counts = {run.slug: len(run.findings.verdicts) for run in runs if run.findings}
    papers = sorted((run for run in runs if run.findings), key=lambda run: -counts[run.slug])
    guides = [run for run in runs if not run.findings]
    prose = Prose([run.slug for run in runs], "html/")
    return {
        "index.html": render(
            "front.html", title="machrep", papers=papers, guides=guides, prose=prose
        ),
        "errata.html": render("errata.html", title="Errata", papers=papers, prose=Prose()),
    }


def _read(folder: Path, slug: str, changed: Mapping[str, Any], source: Path | None) -> Run:
    notebook = nbformat.read(folder / "notebooks" / f"{slug}.ipynb", 4)
    return Run(slug, notebook, folder / "figures" / slug, changed, source)
