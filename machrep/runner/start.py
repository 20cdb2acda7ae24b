"""The first step inside a notebook: check its parameters, and choose where its files go."""

import os
import re
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display

from machrep.report.output import Output
from machrep.report.tables import Table
from machrep.runner.catalogue import find, is_checkout
from machrep.runner.values import read_name, read_value

FIGURES = "MACHREP_FIGURES"  # the environment variable by which a caller chooses the folder


def begin(slug: str, namespace: dict[str, Any]) -> tuple[Any, ...]:
    """Show the parameters in a notebook's `globals()`. Returns its parts, and then its `Output`."""
    notebook = find(slug)
    known, defaults = notebook.parameters, notebook.defaults
    given = {name: namespace[name] for name in known}
    injected = _injected(namespace)
    for text in injected:
        name = read_name(text, known.items())
        if name != text and name in injected:
            raise ValueError(f"duplicate key: {name} is given twice")
        given[name] = namespace[text]
    values = {name: read_value(name, given[name], known[name]) for name in known}
    parts = notebook.build(values)
    rows = [(p.symbol, n, p.meaning, str(values[n])) for n, p in known.items()]
    display(Table(pd.DataFrame(rows, columns=["symbol", "parameter", "meaning", "value"])))
    output = _output(slug, values == defaults)
    output.data(
        "parameters", pd.DataFrame([row[1::2] for row in rows], columns=["parameter", "value"])
    )
    return *parts, output


def _injected(namespace: dict[str, Any]) -> list[str]:
    """The names set by papermill's cell, which runs just before this one. It checks none itself."""
    previous = "".join(namespace.get("In", [])[-2:-1])
    return re.findall(r"(?m)^(\w+) = ", previous) if previous.startswith("# Parameters\n") else []


def _output(slug: str, default: bool) -> Output:
    """Only a run with the default values may write where the committed figures are."""
    place = f"figures/{slug}"
    if os.environ.get(FIGURES):
        return Output(Path(os.environ[FIGURES], slug), place)
    here = Path.cwd()
    root = next(filter(is_checkout, [here, *here.parents]), None)
    if root is None or not default:
        place = f"results/interactive/{place}"
    return Output((root or here) / place, place)
