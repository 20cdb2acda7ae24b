"""Run notebooks side by side under papermill, on this environment's own kernel."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Generator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import yaml

from machrep.analysis.sweep import QUIET
from machrep.markov.limits import MAX_STATES, VARIABLE
from machrep.runner.jobs import Job
from machrep.runner.start import FIGURES

KERNEL = "machrep"
#: All that an executed notebook keeps: versions and timings would make two runs differ.
METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python"},
}


class RunFailed(RuntimeError):
    """A notebook stopped with an error, or a verdict is not the one pinned."""


def execute(
    jobs: Sequence[Job], figures: Path, max_states: int
) -> Generator[tuple[Job, nbformat.NotebookNode], None, None]:
    """Each job with its executed notebook, as it finishes. The first failure stops the others."""
    waiting = list(jobs)
    running: list[tuple[Job, subprocess.Popen[bytes]]] = []
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with TemporaryDirectory(prefix="machrep-", ignore_cleanup_errors=True) as name:
        work = Path(name)
        environment = _environment(work, figures, max_states)
        try:
            while waiting or running:
                if waiting and len(running) < (cores or 1):
                    job = waiting.pop(0)
                    running.append((job, _launch(job, work, environment)))
                time.sleep(0.05)
                for job, process in [pair for pair in running if pair[1].poll() is not None]:
                    running.remove((job, process))
                    yield job, _result(job, work, process.returncode)
        finally:
            for _, process in running:
                process.kill()  # its kernel notices, and leaves too
                process.wait()


def _environment(work: Path, figures: Path, max_states: int) -> dict[str, str]:
    """A kernel of our own, since a user's `python3` kernel and IPython profile may be anything."""
    spec = work / "kernels" / KERNEL / "kernel.json"
    spec.parent.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec.write_text(json.dumps({"argv": argv, "display_name": KERNEL, "language": "python"}))
    return os.environ | {
        "JUPYTER_PATH": str(work),
        "IPYTHONDIR": str(work / "ipython"),
        "OPENBLAS_NUM_THREADS": "1",  # the notebooks already fill the cores
        FIGURES: str(figures.resolve()),
        QUIET: "1",
        VARIABLE: str(max(max_states, MAX_STATES)),  # the papers' own chains must always fit
    }


def _launch(job: Job, work: Path, environment: dict[str, str]) -> subprocess.Popen[bytes]:
    slug = job.notebook.slug
    command = [sys.executable, "-m", "papermill", str(job.notebook.source), f"{slug}.ipynb"]
    command += ["--kernel", KERNEL, "--no-progress-bar"]
    if job.changes:
        command += ["--parameters_yaml", yaml.safe_dump(job.changes, sort_keys=False)]
    with (work / f"{slug}.log").open("wb") as log:
        streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
        return subprocess.Popen(command, cwd=work, env=environment, **streams)  # type: ignore[call-overload]


def _result(job: Job, work: Path, code: int) -> nbformat.NotebookNode:
    slug = job.notebook.slug
    path = work / f"{slug}.ipynb"
    executed = nbformat.read(path, 4) if path.exists() else nbformat.v4.new_notebook()
    if code:
        log = (work / f"{slug}.log").read_text("utf-8", "replace").strip().splitlines()
        raise RunFailed(f"{slug} failed {_failure(executed, log[-1] if log else f'exit {code}')}")
    executed.metadata = nbformat.from_dict(METADATA)
    for cell in executed.cells:
        tags = cell.metadata.get("tags")
        cell.metadata = nbformat.from_dict({"tags": tags} if tags else {})
        if "injected-parameters" in (tags or ()):
            cell.id = "injected-parameters"
    return executed


def _failure(executed: nbformat.NotebookNode, last_words: str) -> str:
    """Which cell stopped, and why."""
    heading, place = "", "before its first cell"
    for cell in executed.cells:
        if cell.cell_type == "markdown" and cell.source.startswith("#"):
            heading = cell.source.splitlines()[0].strip("# ")
        if cell.cell_type == "code" and cell.metadata.get("papermill", {}).get("start_time"):
            first = cell.source.partition("\n")[0]
            place = f"in cell {cell.execution_count} ({first!r}, under {heading!r})"
            for output in cell.outputs:
                if output.output_type == "error":
                    return f"{place}: {output.ename}: {output.evalue}"
    return f"{place}: {last_words}"
