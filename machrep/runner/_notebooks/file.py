"""A notebook as its file describes it, and the folder of those that come with the package."""

import ast
import copy
import csv
import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any

from machrep.models.parameters import Parameter
from machrep.report._cells import unguarded
from machrep.runner._inputs.values import key, like, quoted
from machrep.runner._notebooks import code, parts
from machrep.runner._notebooks.set_up_call import SetUpCall, read_call

_PACKAGE = Path(__file__).resolve().parents[2]
#: A wheel carries the notebooks inside the package. In a checkout they are beside it.
SOURCES = (_PACKAGE if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent) / "notebooks"
INJECTED = "injected-parameters"  # papermill's tag for the cell that overrides the defaults
TAGS = ("parameters", INJECTED)
_BETWEEN = "\n# (between two tagged cells)\n"


@dataclass(frozen=True)
class NotebookFile:
    """Its parameters are what its tagged cell assigns. None of its code is run to find them."""

    source: Path

    @property
    def slug(self) -> str:
        return self.source.stem

    @property
    def ours(self) -> bool:
        """Whether it is in the collection."""
        return self.source.parent.resolve() == SOURCES.resolve()

    @property
    def name(self) -> str:
        """As a user would give it: one of ours by its slug, and any other by its path."""
        if self.ours:
            return self.slug
        with suppress(ValueError):
            return str(self.source.relative_to(Path.cwd()))
        return str(self.source)

    @cached_property
    def as_read(self) -> bytes:
        """The file is read once, so that all we know of it is of one moment."""
        try:
            return self.source.read_bytes()
        except OSError as error:
            raise ValueError(f"cannot read {str(self.source)!r}: {error.strerror}") from None

    @cached_property
    def content(self) -> dict[str, Any]:
        """The file's JSON, with each cell's source as one string."""
        text = self.as_read  # which has its own error
        try:
            content = json.loads(text)
            for cell in content["cells"]:
                cell["source"] = "".join(cell["source"])
                cell["metadata"] = dict(cell.get("metadata", {}))
            language = content.get("metadata", {}).get("kernelspec", {}).get("language", "python")
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise ValueError(f"{str(self.source)!r} is not a Jupyter notebook") from None
        if not str(language).lower().startswith("python"):
            raise ValueError(f"{str(self.source)!r} is in {language}, and only Python can be run")
        return content

    def cells(self, kind: str, *tags: str) -> list[str]:
        """The text of each "code" or "markdown" cell, or of those with one of some tags."""
        return [cell["source"] for cell in _chosen(self.content, kind, *tags)]

    @property
    def title(self) -> str:
        """The first heading, or else the slug."""
        from machrep.runner._pages.outline import outline  # which a refusal can do without

        return outline(self.content).title or self.slug

    def assigned(self, *tags: str) -> dict[str, code.Assignment]:
        """What the cells with these tags assign."""
        try:
            return code.assignments(_BETWEEN.join(self.cells("code", *tags)))
        except SyntaxError as error:
            line = quoted((error.text or "").strip())
            raise ValueError(
                f"{self.slug}: cannot read {line} in the parameters cell: {error.msg}"
            ) from None

    def with_values(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """A copy of the content with no outputs, and with these values typed into their lines."""
        content = copy.deepcopy(self.content)
        for cell in _chosen(content, "code"):
            cell.update(outputs=[], execution_count=None)
        edited = code.with_values(_BETWEEN.join(self.cells("code", *TAGS)), changes)
        for cell, source in zip(
            _chosen(content, "code", *TAGS), edited.split(_BETWEEN), strict=False
        ):
            cell["source"] = source
        return content

    @cached_property
    def lines(self) -> dict[str, code.Assignment]:
        """Each parameter's line. In papermill's copy, the values that it was run with prevail."""
        return self.assigned(*TAGS)

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """The value in each parameter's line, except for those computed from other variables."""
        values = {}
        for name, line in self.lines.items():
            with suppress(code.NotConstant):
                values[name] = code.constant(line.formula)
        return values

    @cached_property
    def call(self) -> SetUpCall:
        statements = []
        for source in self.cells("code"):
            with suppress(SyntaxError):  # the kernel will name the cell
                statements += code.statements(source)
        return read_call(statements)

    @cached_property
    def final(self) -> list[str]:
        """The parameters that reach `set_up` as their lines leave them."""
        last = {name: each for each in self.call.before for name in code.altered(each)}
        return [
            name
            for name, line in self.lines.items()
            if ast.dump(line.statement) == ast.dump(last.get(name, line.statement))
        ]

    def evaluate(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """The values that reach `set_up` in a run with some changes, as far as arithmetic tells."""
        values: dict[str, Any] = {}
        for name in self.final:
            formula = self.lines[name].formula
            with suppress(code.NotConstant):
                values[name] = changes[name] if name in changes else code.constant(formula, values)
        return values

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """What each line may hold. A declared range is for the variable's final value alone."""
        values, found = dict(self.defaults), {}
        for name, line in self.lines.items():
            with suppress(code.NotConstant):
                values[name] = code.constant(line.formula, values)
            found[name] = like(values.get(name), line.remark)
            if stated := self.call.declared.get(name):
                named = replace(found[name], symbol=stated.symbol, meaning=stated.meaning)
                found[name] = stated if name in self.final else named
        return found

    def build(self, values: Mapping[str, Any], max_states: int | None = None) -> tuple[Any, ...]:
        """As much of what `set_up` will build and check as needs no kernel."""
        call, values = self.call, self.evaluate(values)
        computed = set().union(*map(code.altered, call.before)) - values.keys()
        classes = [c for c in call.classes if c and computed.isdisjoint(parts.field_names(c))]
        check = call.check if classes == call.classes else None
        return tuple(parts.build(classes, values, call.positive, check, max_states))

    @property
    def checkout(self) -> Path | None:
        """The copy of this project in whose `notebooks` it lies, if any."""
        folder = self.source.parent
        return folder.parent if folder.name == "notebooks" and is_checkout(folder.parent) else None

    def edits(self) -> dict[str, Any]:
        """In a checkout, the cell's values that the committed figures were not made with."""
        if not self.checkout:
            return {}
        return differences(self.evaluate({}), committed_values(self.checkout, self.slug))


def _chosen(content: dict[str, Any], kind: str, *tags: str) -> list[dict[str, Any]]:
    cells = [cell for cell in content["cells"] if cell.get("cell_type") == kind]
    return [c for c in cells if not tags or any(t in tags for t in c["metadata"].get("tags", ()))]


def committed_values(root: Path, slug: str) -> dict[str, str]:
    """The parameters of a notebook's figures in a checkout, as they were written."""
    path = root / "figures" / slug / "parameters.csv"
    if not path.is_file():
        return {}
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        return {row[0]: unguarded(row[1]) for row in list(csv.reader(file))[1:] if len(row) == 2}


def differences(values: Mapping[str, Any], written: Mapping[str, str]) -> dict[str, Any]:
    """The values that are written otherwise."""
    return {
        name: value
        for name, value in values.items()
        if name in written and str(value) != written[name] and value != code.literal(written[name])
    }


def collection(folder: Path | None = None) -> dict[str, NotebookFile]:
    """Our notebooks by slug, or those of a folder, the index first."""
    paths = (path for path in (folder or SOURCES).glob("*.ipynb") if not path.name.startswith("."))
    ordered = sorted(paths, key=lambda path: (path.stem != "index", path.stem))
    return {path.stem: NotebookFile(path) for path in ordered}


def choose(word: str) -> NotebookFile:
    """The notebook at a path. A bare name means one of ours, or else one in this folder."""
    path = Path(word.strip()).expanduser()
    if path.suffix.lower() == ".ipynb" and path.is_file():
        return NotebookFile(path.resolve())
    ours = {key(slug): notebook for slug, notebook in collection().items()}
    bare = path.name == word.strip()
    wanted = key(path.name.removesuffix(".ipynb"))
    if bare and wanted in ours:
        return ours[wanted]
    if (completed := Path(f"{path}.ipynb")).is_file():
        return NotebookFile(completed.resolve())
    if path.is_dir():
        raise ValueError(f"{str(path)!r} is a folder; name the notebooks in it that you mean")
    if not bare:
        raise ValueError(f"there is no notebook at {str(path)!r}")
    names = {key(file.stem): file.name for file in Path().glob("*.ipynb")}
    names |= {plain: notebook.slug for plain, notebook in ours.items()}
    if near := get_close_matches(wanted, names, 1):
        hint = f"did you mean {names[near[0]]}?"
    else:
        hint = f"give the path of a file, or choose from {', '.join(collection())}"
    raise ValueError(f"unknown notebook {quoted(word)}; {hint}")


def is_checkout(folder: Path) -> bool:
    """Whether a folder is a copy of this project, whose notebooks and figures are committed."""
    return (folder / "machrep" / "__init__.py").is_file() and (folder / "notebooks").is_dir()
