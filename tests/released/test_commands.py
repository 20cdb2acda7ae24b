"""Each released command has its flags, and make has its targets and variables."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from machrep.runner.cli import main
from support.cases import ROOT

FILES = Path(__file__).parent.glob("*/commands.txt")
LINES = sorted({line for path in FILES for line in path.read_text().splitlines()})


@pytest.mark.parametrize("line", [line for line in LINES if line.startswith("machrep")])
def test_a_command_has_its_flags(line, capsys):
    words = line.split()[1:]
    flags = {word for word in words if word.startswith("-")}
    with pytest.raises(SystemExit):
        main([*(word for word in words if word not in flags), "--help"])
    assert flags <= set(re.findall(r"[\w-]+", capsys.readouterr().out))


@pytest.mark.parametrize("line", [line for line in LINES if line.startswith("make")])
def test_make_has_its_target_and_heeds_its_variable(line):
    words = line.replace("=", "=given").split()
    planned = subprocess.check_output([*words, "--dry-run", "--always-make"], cwd=ROOT, text=True)
    assert ("given" if "=" in line else ".venv/bin/") in planned


def test_the_first_releases_way_to_pin_copies_out_the_errata(tmp_path, monkeypatch):
    """The run itself would write into this checkout, so it is only recorded."""
    commands = []
    monkeypatch.setattr(subprocess, "call", commands.append)
    monkeypatch.setattr(sys, "argv", ["pins", str(tmp_path / "errata.md")])
    monkeypatch.delitem(sys.modules, "machrep.papers.pins", raising=False)
    runpy.run_module("machrep.papers.pins", run_name="__main__")
    assert [command[1:4] for command in commands] == [["-m", "machrep", "pin"]]
    assert (tmp_path / "errata.md").read_bytes() == (ROOT / "docs" / "errata.md").read_bytes()
