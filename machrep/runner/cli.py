"""The `machrep` command."""

import argparse
import io
import signal
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from machrep.markov.limits import MAX_STATES, state_limit
from machrep.models.parameters import Choice, Count
from machrep.runner.catalogue import NOTEBOOKS, find
from machrep.runner.execute import RunFailed
from machrep.runner.jobs import plan
from machrep.runner.parameter_file import Entry, read_file
from machrep.runner.reproduce import reproduce
from machrep.runner.values import read_value

UNTOUCHED = "Earlier results are as they were."


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; see `{self.prog} --help`")


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0 for success, 1 for a failed run, 2 for bad input and 130 if interrupted."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page may lack Greek
            stream.reconfigure(errors="backslashreplace")
    stops = signal.SIGINT, signal.SIGTERM
    previous = [signal.signal(stop, signal.default_int_handler) for stop in stops]
    try:
        _run(list(sys.argv[1:] if argv is None else argv))
    except ValueError as error:
        return _fail(2, str(error))
    except BrokenPipeError:
        return 1
    except (RunFailed, OSError) as error:
        return _fail(1, f"{error}. {UNTOUCHED}")
    except KeyboardInterrupt:
        return _fail(130, f"interrupted. {UNTOUCHED}")
    finally:
        for stop, handler in zip(stops, previous, strict=True):
            signal.signal(stop, handler)
    return 0


def _fail(code: int, message: str) -> int:
    print("machrep:", *message.split(), file=sys.stderr)
    return code


def _run(argv: list[str]) -> None:
    # A value is padded, or argparse would take one such as -1e-3 for an option.
    values = {i + 2 for i, word in enumerate(argv) if word in ("-p", "--parameter")}
    padded = [f" {word}" if i in values else word for i, word in enumerate(argv)]
    options, rest = _parser().parse_known_args(padded)
    if unknown := [word for word in rest if word.startswith("-")]:
        raise ValueError(f"unknown option {unknown[0]}; see `machrep {options.command} --help`")
    slugs = options.slugs + rest
    if options.command == "list":
        print("\n\n".join(map(_listing, slugs or NOTEBOOKS)))
        return
    limit = options.max_states
    limit = state_limit(limit and read_value("--max-states", limit, Count("", "", low=1)))
    from_files = [entry for path in options.file for entry in read_file(path.expanduser())]
    typed = [Entry(None, name, value.strip()) for name, value in options.parameter]
    jobs = plan(slugs, [from_files, typed], limit)
    reproduce(jobs, options.out.expanduser(), limit)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="machrep", description="Notebooks on the machine repair problem.")
    parser.add_argument("--version", action="version", version=f"machrep {version('machrep')}")
    commands = parser.add_subparsers(dest="command", required=True)
    run = commands.add_parser("reproduce", help="run notebooks, with your parameters or ours")
    listing = commands.add_parser("list", help="show the notebooks and their parameters")
    for command in run, listing:
        command.add_argument("slugs", nargs="*", metavar="SLUG", help="which; by default, all")
    add = run.add_argument
    pair = "NAME", "VALUE"
    add("-p", "--parameter", nargs=2, metavar=pair, action="append", help="overrides a file")
    add("-f", "--file", type=Path, action="append", help="parameters in YAML, JSON or TOML")
    add("--out", type=Path, default="results", metavar="DIR", help="by default, results")
    add("--max-states", metavar="N", help=f"the limit on a chain's size; by default, {MAX_STATES}")
    run.set_defaults(parameter=[], file=[])
    return parser


def _listing(slug: str) -> str:
    notebook = find(slug)
    rows = [("parameter", "symbol", "default", "meaning")] + [
        (
            name,
            p.symbol,
            str(notebook.defaults[name]),
            p.meaning + f": {p.allowed}" * isinstance(p, Choice),
        )
        for name, p in notebook.parameters.items()
    ]
    width = max(len(row[0]) for row in rows)
    lines = (
        f"  {name:{width}}  {symbol:6}  {default:8}  {meaning}"
        for name, symbol, default, meaning in rows
    )
    return "\n".join([f"{notebook.slug}: {notebook.title}", *lines])
