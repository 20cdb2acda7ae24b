"""What the commands say before any notebook runs."""

import pytest

from machrep.runner import cli
from machrep.runner._notebooks import file
from support.notebooks import snapshot, write


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["new", "my", "paper"], "give one name"),
        (["new", ".hidden"], "is no name for a notebook"),
        (["reproduce", "."], "is a folder"),
        (["reproduce", "index", "-p", "machines", "1" * 101], "longer than 100 characters"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(arguments, advice, tmp_path, capsys):
    assert cli.main(arguments) == 2
    assert advice in capsys.readouterr().err
    assert not snapshot(tmp_path)


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("remarks.yaml", "# machines: 3", "it holds no parameters"),
        ("merged.yaml", "<<: 3", "`<<` must be followed by a section"),
        ("wide.csv", "machines,3\nfailure_rate,0,5", "line 2 has more cells"),
    ],
)
def test_a_file_that_cannot_be_read_whole_is_refused(name, text, advice, tmp_path, capsys):
    (tmp_path / name).write_text(text)
    assert cli.main(["reproduce", "index", "-f", name]) == 2
    assert advice in capsys.readouterr().err


def test_a_chain_with_no_single_steady_state_is_refused(tmp_path, capsys):
    """Whichever mode fails first stays failed, since nothing is ever repaired."""
    counts = "machines = repairmen = extra_threshold = 1\nspares = extra_repairmen = 0\n"
    rates = "failure_rate_1 = failure_rate_2 = 1\n"
    idle = "repair_rate_1 = repair_rate_2 = extra_repair_rate_1 = extra_repair_rate_2 = 0"
    code = "import machrep as mr\nmodel, out = mr.set_up(globals(), mr.TwoModes)"
    write(tmp_path / "mine.ipynb", counts + rates + idle, code)
    assert cli.main(["reproduce", "mine.ipynb"]) == 2
    assert "no single steady state" in capsys.readouterr().err


def test_the_pins_of_an_installed_notebook_stay(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(file, "SOURCES", write(tmp_path / "installed" / "shop.ipynb", "").parent)
    assert cli.main(["pin", "shop"]) == 2
    assert "shop is installed with its pins" in capsys.readouterr().err


def test_a_listing_gives_the_options_of_a_choice_or_says_that_there_are_no_parameters(
    tmp_path, capsys
):
    write(tmp_path / "mine.ipynb", "")
    assert cli.main(["list", "two_modes", "mine"]) == 0
    printed = capsys.readouterr().out
    assert "one of per_mode, shared, fifo" in printed
    assert "mine: Mine\n  It has no parameters" in printed
