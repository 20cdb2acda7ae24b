"""Run notebooks, check their verdicts, and leave the results in a folder."""

import csv
import time
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import nbformat

from machrep.papers import pins
from machrep.report.verdicts import Status, Verdict, tally
from machrep.runner import folder, pages
from machrep.runner.catalogue import is_checkout
from machrep.runner.execute import RunFailed, execute
from machrep.runner.jobs import Job


def reproduce(jobs: Sequence[Job], out: Path, max_states: int) -> None:
    """Report progress as it goes. Unless every job succeeds, the folder stays as it was."""
    sources = jobs[0].notebook.source.parent
    in_place = (out / "notebooks").resolve() == sources.resolve()
    if (in_place or is_checkout(out)) and any(job.changes for job in jobs):
        raise ValueError(
            f"{str(out)!r} holds the committed notebooks and figures; with other parameters, "
            "choose another output folder"
        )
    with folder.staging(out) as stage:
        used = {slug: record["parameters"] for slug, record in folder.records(out).items()}
        used |= {job.notebook.slug: job.values for job in jobs}
        print(f"Running {', '.join(job.notebook.slug for job in jobs)}", flush=True)
        for job in jobs:
            if job.ignored:
                print(f"  {job.notebook.slug} has no {', '.join(job.ignored)}, and runs without")
        started, summary = time.monotonic(), {}
        with closing(execute(jobs, stage / "figures", max_states)) as finished:
            for done, (job, executed) in enumerate(finished, start=1):
                slug = job.notebook.slug
                if slug in pins.SLUGS:
                    summary[slug] = _checked(slug, stage / "figures" / slug / "verdicts.csv")
                _write(stage / "notebooks" / f"{slug}.ipynb", nbformat.writes(executed) + "\n")
                page = pages.notebook_page(executed, job.notebook.title, used)
                _write(stage / "html" / f"{slug}.html", page)
                print(
                    f"  [{done}/{len(jobs)}] {slug} ({time.monotonic() - started:.0f} s)",
                    flush=True,
                )
        _write(stage / "index.html", pages.index_page(used))
        for job in jobs:
            folder.write_record(stage, job)
        for path in folder.publish(stage, out, keep_foreign=not in_place):
            print(f"A file that no run wrote was in the way. It is now {path}")
    if summary:
        print("Verdicts, all as pinned:")
        print(*(f"  {slug}: {summary[slug]}" for slug in pins.SLUGS if slug in summary), sep="\n")
    print(f"Open {out / 'index.html'}")


def _checked(slug: str, path: Path) -> str:
    """The tally of the verdicts that a notebook wrote, if they are those pinned."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))[1:]
    verdicts = [Verdict(a, b, Status(c), d, e) for a, b, c, d, e in rows]
    if changed := pins.changes(slug, verdicts):
        raise RunFailed("a pinned verdict changed: " + " | ".join(changed))
    return tally(verdict.status for verdict in verdicts)


def _write(path: Path, text: str) -> None:
    path.write_text(text, "utf-8", newline="\n")
