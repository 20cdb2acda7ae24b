"""Move a finished run into its folder: all of it or none, and at no loss to what is there."""

import hashlib
import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from machrep.runner.catalogue import NOTEBOOKS
from machrep.runner.jobs import Job
from machrep.runner.parameter_file import RECORD_FORMAT

PARTS = ("notebooks", "figures", "html", "records")
LIBRARIES = ("machrep", "numpy", "scipy", "pandas", "numba", "sympy", "matplotlib", "papermill")


@contextmanager
def staging(out: Path) -> Iterator[Path]:
    """An empty copy of the folder's layout inside it, from where files can be moved at a stroke."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        for part in PARTS:
            if (out / part).exists():
                TemporaryDirectory(dir=out / part).cleanup()
        scratch = TemporaryDirectory(prefix=".machrep-", dir=out, ignore_cleanup_errors=True)
    except OSError as error:
        cause = "it is a file" if out.is_file() else error.strerror
        raise ValueError(f"cannot write to the output folder {str(out)!r}: {cause}") from None
    with scratch as name:
        for part in PARTS:
            Path(name, "new", part).mkdir(parents=True)
        yield Path(name, "new")


def records(out: Path) -> dict[str, dict[str, Any]]:
    """The readable records of earlier runs in a folder, by slug."""
    found = {}
    for slug in NOTEBOOKS:
        with suppress(OSError, ValueError, KeyError, TypeError):
            record = json.loads((out / "records" / f"{slug}.json").read_text("utf-8"))
            found[slug] = {part: dict(record[part]) for part in ("parameters", "files")}
    return found


def write_record(stage: Path, job: Job) -> None:
    """The parameters and versions of a run, and digests by which to know its files again."""
    slug = job.notebook.slug
    files = [p for p in _files(stage) if slug in (p.stem, p.parent.name) or p.parent == Path()]
    record = {
        "format": RECORD_FORMAT,
        "notebook": slug,
        "parameters": job.values,
        "versions": {"python": platform.python_version()} | {n: version(n) for n in LIBRARIES},
        "files": {path.as_posix(): _digest(stage / path) for path in files},
    }
    (stage / "records" / f"{slug}.json").write_text(json.dumps(record, indent=2) + "\n", "utf-8")


def publish(stage: Path, out: Path, keep_foreign: bool = True) -> list[Path]:
    """Replace an earlier run's files. Any other file in the way goes to `kept`, and is returned."""
    earlier = records(out)
    ours = {pair for record in earlier.values() for pair in map(str, record["files"].items())}
    kept = next(folder for n in count(1) if not (folder := out / "kept" / str(n)).exists())
    moves, saved = [], []
    for path in _files(stage):
        target = out / path
        if target.is_file() and _digest(target) == _digest(stage / path):
            continue
        if target.exists():
            known = target.is_file() and (
                not keep_foreign
                or str((path.as_posix(), _digest(target))) in ours
                or (path.parent.name == "records" and path.stem in earlier)
            )
            moves.append((target, (stage.with_name("old") if known else kept) / path))
            saved += [] if known else [kept / path]
        moves.append((stage / path, target))
    _move_all(moves)
    return saved


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        raise


def _files(folder: Path) -> list[Path]:
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
