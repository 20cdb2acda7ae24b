"""Turn what a user asked for into runs that are sure to start well."""

import ast
import json
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from machrep.runner.catalogue import NOTEBOOKS, Notebook, find
from machrep.runner.parameter_file import Entry
from machrep.runner.values import quoted, read_name, read_value


class Job(NamedTuple):
    """A notebook to run, the values that differ from its defaults, and names that it lacks."""

    notebook: Notebook
    changes: dict[str, Any]
    ignored: list[str]

    @property
    def values(self) -> dict[str, Any]:
        """Every parameter of the run."""
        return self.notebook.defaults | self.changes


def plan(
    slugs: Sequence[str], layers: Iterable[list[Entry]], max_states: int | None = None
) -> list[Job]:
    """A job for each slug. A later layer of entries overrides an earlier one.

    With no slug, a file's sections choose the notebooks, and if it has none, all are run.
    """
    layers = list(layers)
    sections = [_section(e.section) for layer in layers for e in layer if e.section is not None]
    chosen = list(dict.fromkeys([find(slug).slug for slug in slugs] or sections or NOTEBOOKS))
    if sections and not set(sections) & set(chosen):
        raise ValueError(f"the file's parameters are for {sections[0]}, not for {chosen[0]}")
    given: dict[str, dict[str, str]] = {slug: {} for slug in NOTEBOOKS}
    for layer in layers:
        seen = set()
        for section, text, value in sorted(layer, key=lambda entry: entry.section is not None):
            targets = chosen if section is None else [_section(section)]
            name = read_name(
                text, (p for slug in targets for p in NOTEBOOKS[slug].parameters.items())
            )
            if (place := (section and targets[0], name)) in seen:
                raise ValueError(f"duplicate key: {name} is given twice")
            seen.add(place)
            for slug in targets:
                given[slug][name] = value
    return [_job(NOTEBOOKS[slug], given[slug], max_states) for slug in chosen]


def cell_values(notebook: Notebook) -> dict[str, Any]:
    """The values written in a notebook's parameters cell; for a formula, its text."""
    cells = json.loads(notebook.source.read_text("utf-8"))["cells"]
    tagged = [cell for cell in cells if "parameters" in cell["metadata"].get("tags", ())]
    try:
        lines = ast.parse("".join(line for cell in tagged for line in cell["source"])).body
    except SyntaxError:
        return {}
    return {
        ast.unparse(line.targets[0]): getattr(line.value, "value", ast.unparse(line.value))
        for line in lines
        if isinstance(line, ast.Assign)
    }


def _section(name: str) -> str:
    try:
        return find(name).slug
    except ValueError as error:
        raise ValueError(
            f"{quoted(name)} is a nested section, so it must name a notebook: {error}"
        ) from None


def _job(notebook: Notebook, given: dict[str, str], max_states: int | None) -> Job:
    known, defaults = notebook.parameters, notebook.defaults
    try:
        values = {n: read_value(n, text, known[n]) for n, text in given.items() if n in known}
        notebook.build(values, max_states)
    except ValueError as error:
        raise ValueError(f"{notebook.slug}: {error}") from None
    if cell_values(notebook) != defaults:
        raise ValueError(
            f"the parameters cell of {notebook.source} has been edited; restore it, and give "
            "your values with -p or -f"
        )
    changes = {
        name: values[name] for name in known if values.get(name, defaults[name]) != defaults[name]
    }
    return Job(notebook, changes, [name for name in given if name not in known])
