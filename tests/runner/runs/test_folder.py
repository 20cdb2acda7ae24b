"""Nothing in a folder of results is lost, and nothing is rewritten without cause."""

import errno
import json
import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import pandas as pd
import pytest
from markdown_it import MarkdownIt

from machrep.runner import cli, pages
from machrep.runner._notebooks import file
from machrep.runner._runs import folder
from machrep.runner._runs.failure import RunFailed
from machrep.runner._runs.rounding import same_but_for_rounding
from support.cases import close
from support.notebooks import snapshot, write

pytestmark = pytest.mark.usefixtures("no_kernel")

CELL = "machines = 1\nfailure_rate = 1\nrepair_rate = 2"
CODE = """\
import pathlib
import machrep as mr

model, out = mr.set_up(globals(), mr.MachineRepair)
out.measures({"mean_failed": model.solve().measures["mean_failed"]})
audit = mr.Audit("Nobody")
audit.numbers("Table 9", "0.5", 0.7)
out.verdicts(audit)
out.save()
if pathlib.Path("meanwhile.py").exists():
    exec(pathlib.Path("meanwhile.py").read_text())
"""
PAIR = ["-p", "machines", "2", "-p", "failure_rate", "1/4", "-p", "repair_rate", "4"]
PAIR_FAILED = 18 / 145  # its weights are 128, 16 and 1


def mean_failed(figures):
    return pd.read_csv(figures / "shop" / "measures.csv", index_col=0).value["mean_failed"]


def reproduce(out, *arguments, command="reproduce"):
    return cli.main([command, "shop", *arguments, "--out", str(out)])


def kept(out):
    return {path.name: text for path, text in snapshot(out / "kept").items()}


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A copy of the project whose one notebook is `shop`, before any run."""
    root = tmp_path / "checkout"
    write(root / "notebooks" / "shop.ipynb", CELL, CODE)
    for part in "machrep", "docs":
        (root / part).mkdir()
    (root / "machrep" / "__init__.py").touch()
    monkeypatch.setattr(file, "SOURCES", root / "notebooks")
    return root


@pytest.fixture(autouse=True)
def plain_pages(monkeypatch):
    """Pages are slow to set, and have their own tests. This front page only lists the runs."""

    def write_pages(stage, out, runs, sources):
        (stage / "index.html").write_text(" ".join(runs))

    monkeypatch.setattr(pages, "write_pages", write_pages)


@pytest.fixture
def earlier(checkout, tmp_path):
    assert reproduce(tmp_path / "out", *PAIR) == 0
    return tmp_path / "out"


@pytest.fixture
def clone(checkout):
    """As git gives it: with pins and figures, and no records."""
    assert reproduce(checkout, command="pin") == 0
    shutil.rmtree(checkout / "records")
    (checkout / "index.html").unlink()
    for step in ["init"], ["add", "."]:
        subprocess.run(["git", *step], cwd=checkout, check=True, capture_output=True)
    return checkout


def test_a_users_own_files_and_edits_survive(earlier):
    (earlier / "figures" / "shop" / "mine.txt").write_text("mine")
    (earlier / "notebooks" / "shop.ipynb").write_text("edited")
    assert reproduce(earlier) == 0
    assert mean_failed(earlier / "figures") == close(1 / 3)
    assert (earlier / "figures" / "shop" / "mine.txt").read_text() == "mine"
    assert snapshot(earlier / "kept") == {Path("1/notebooks/shop.ipynb"): b"edited"}


@pytest.mark.parametrize("sealed", [True, False])
@pytest.mark.parametrize(
    "edit",
    [('"machines": 2', '"machines": 3'), ("{", '{"note": "mine",'), ('"format": 1', '"format": 2')],
)
def test_a_record_edited_by_hand_is_kept(edit, sealed, earlier, capsys):
    path = earlier / "records" / "shop.json"
    record = {k: v for k, v in json.loads(path.read_text()).items() if sealed or k != "digest"}
    path.write_text(edited := json.dumps(record, indent=2).replace(*edit, 1) + "\n")
    assert reproduce(earlier) == 0
    assert kept(earlier) == {"shop.json": edited.encode()}
    assert str(earlier / "kept" / "1" / "records" / "shop.json") in capsys.readouterr().out


@pytest.mark.parametrize(
    "name",
    [
        "notebooks/shop.ipynb",
        "notebooks/shop.pins.json",
        "figures/shop/measures.csv",
        "docs/errata.md",
    ],
)
def test_an_edit_saved_during_a_run_in_a_checkout_is_kept(name, clone, capsys):
    (clone / "notebooks" / "meanwhile.py").write_text(f"open('../{name}', 'a').write(' ' * 3)")
    edited = (clone / name).read_bytes() + b"   "
    assert reproduce(clone, command="pin") == 0
    assert kept(clone) == {Path(name).name: edited}
    assert str(clone / "kept" / "1") in capsys.readouterr().out


def test_what_git_holds_and_a_notebook_edited_before_the_run_need_no_keeping(clone):
    source = CODE.replace("0.7)", "0.8)").replace('["mean_failed"]', '["mean_operating"]')
    write(clone / "notebooks" / "shop.ipynb", CELL, source)
    assert reproduce(clone, command="pin") == 0
    assert mean_failed(clone / "figures") == close(2 / 3)
    assert not kept(clone)


def test_a_failed_run_changes_nothing_and_no_pins(clone, monkeypatch, capsys):
    def stopped(*_):
        raise RunFailed("shop stopped early")
        yield

    before = snapshot(clone)
    monkeypatch.setattr("machrep.runner.reproduce.execute", stopped)
    assert reproduce(clone, command="pin") == 1
    assert capsys.readouterr().err == (
        "machrep: shop stopped early. Earlier results are as they were.\n"
    )
    assert snapshot(clone) == before


def test_pins_are_never_lost(clone, capsys):
    path = clone / "notebooks" / "shop.pins.json"
    path.write_text(later := '{"format": 2, "held": []}')
    assert reproduce(clone, command="pin") == 2
    assert "needs a later machrep" in capsys.readouterr().err
    assert path.read_text() == later

    path.write_text("damaged")
    assert reproduce(clone, command="pin") == 0
    assert (clone / "kept" / "1" / path.name).read_text() == "damaged"

    pinned = path.read_bytes()
    write(clone / "notebooks" / "shop.ipynb", CELL)
    assert reproduce(clone, command="pin") == 0
    assert not path.exists()
    assert (clone / "kept" / "2" / path.name).read_bytes() == pinned


def test_a_changed_verdict_of_ours_fails_the_run_whatever_the_values(clone, tmp_path, capsys):
    write(clone / "notebooks" / "shop.ipynb", CELL, CODE.replace("0.7)", "0.5)"))
    assert reproduce(tmp_path / "out", *PAIR) == 1
    assert "Table 9: was contradicted" in capsys.readouterr().err
    assert not snapshot(tmp_path / "out")


def test_a_run_waits_for_another_that_is_moving_in_and_then_lists_both(earlier, tmp_path):
    other = write(tmp_path / "other.ipynb", "")
    (out := tmp_path / "both").mkdir()
    holding = threading.Event()

    def move_in_slowly():
        with folder.alone_in(out):
            holding.set()
            while not list(out.glob(".machrep-*/new/notebooks/other.ipynb")):
                time.sleep(0.01)
            time.sleep(0.3)  # without the lock, the run would be done by now
            shutil.copytree(earlier, out, dirs_exist_ok=True)

    (first := threading.Thread(target=move_in_slowly, daemon=True)).start()
    holding.wait()
    assert cli.main(["reproduce", str(other), "--out", str(out)]) == 0
    first.join()
    assert (out / "index.html").read_text() == "shop other"


def test_a_failure_while_moving_files_is_undone(earlier, monkeypatch):
    before, replace, calls = snapshot(earlier), Path.replace, []

    def failing(path, target):
        calls.append(path)
        if len(calls) == 4:
            raise PermissionError("open in another program")
        return replace(path, target)

    with folder.staging(earlier) as stage:
        for name in "index.html", "records/shop.json", "notebooks/shop.ipynb":
            (stage / name).write_text("new")
        monkeypatch.setattr(Path, "replace", failing)
        with pytest.raises(PermissionError):
            folder.publish(stage, earlier)
    assert snapshot(earlier) == before


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("a,185.44488224405376", "a,185.4448822440538", True),
        ("0.1234567891,1e-05", "0.1234567892,9.999999999e-06", True),
        ("1.0,-0.0,2", "0.9999999999999999,0.0,2.0000000000000004", True),
        ("0.1234567891", "0.1234567893", False),
        ("0.12345678901234", "0.12345678911234", False),
        ("0.5", "0.6", False),
        ("1e-17", "3e-17", False),
        ("0.0", "1e-300", False),
        ("1000000000000001", "1000000000000002", False),
        ("a,0.5", "b,0.5", False),
        ("0.5", "0.5,0.5", False),
    ],
)
def test_what_counts_as_rounding(old, new, same):
    assert same_but_for_rounding(old.encode(), new.encode()) is same


@pytest.mark.parametrize(("written", "stays"), [("0.3333333333333334", True), ("0.33334", False)])
def test_a_file_that_differs_only_by_rounding_is_left(written, stays, clone):
    path = clone / "figures" / "shop" / "measures.csv"
    path.write_text(text := f"measure,value\nmean_failed,{written}\n")
    assert reproduce(clone) == 0
    assert (path.read_text() == text) is stays
    assert bool(kept(clone)) is not stays


def test_with_other_parameters_the_least_difference_is_a_result(earlier):
    before = mean_failed(earlier / "figures")
    assert reproduce(earlier, *PAIR[:-1], "4.000000000001") == 0
    assert mean_failed(earlier / "figures") < before


def test_other_parameters_never_go_into_a_checkout(checkout, capsys):
    assert reproduce(checkout, *PAIR) == 2
    assert "committed notebooks and figures" in capsys.readouterr().err


def test_a_strangers_notebook_never_goes_into_a_checkout(checkout, capsys):
    assert reproduce(checkout, str(write(checkout / "mine" / "mine.ipynb", ""))) == 2
    assert "move it into notebooks/" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("title", "shown"),
    [
        ("Mine", "Mine"),
        ("On (0, 1] and [2", "On (0, 1] and [2"),
        ("A <b> *c* `a[0] < 1` \\", "A &lt;b&gt; <em>c</em> <code>a[0] &lt; 1</code> \\"),
    ],
)
def test_a_notebook_put_into_a_checkout_joins_its_errata(title, shown, checkout):
    write(checkout / "notebooks" / "shop.ipynb", CELL, CODE, heading=f"# {title}")
    assert reproduce(checkout) == 0
    errata = MarkdownIt().render((checkout / "docs" / "errata.md").read_text("utf-8"))
    assert f'<h2><a href="../notebooks/shop.ipynb">{shown}</a></h2>\n<p>Nobody' in errata
    assert "Table 9: contradicted" in errata


def test_an_edited_parameters_cell_is_run_into_results(clone, capsys):
    path = clone / "notebooks" / "shop.ipynb"
    write(path, CELL + "\nmachines = 2\nfailure_rate = 1 / 4\nrepair_rate = 4", CODE)
    before = snapshot(clone)
    assert reproduce(clone) == 0
    assert "shop has been edited: machines = 2, failure_rate = 0.25" in capsys.readouterr().out
    assert mean_failed(clone / "results" / "figures") == close(PAIR_FAILED)
    assert {p: text for p, text in snapshot(clone).items() if p.parts[0] != "results"} == before

    assert reproduce(clone, "--new-defaults") == 0
    assert mean_failed(clone / "figures") == close(PAIR_FAILED)
    assert not file.NotebookFile(path).edits()


def papermill(checkout, *arguments):
    environment = {name: value for name, value in os.environ.items() if name != "MACHREP_FIGURES"}
    environment["JUPYTER_PATH"] = str(Path(sys.prefix, "share", "jupyter"))
    command = [sys.executable, "-m", "papermill", "shop.ipynb", "out.ipynb", *arguments]
    return subprocess.run(
        command, cwd=checkout / "notebooks", env=environment, capture_output=True, text=True
    )


@pytest.mark.slow
def test_plain_papermill_keeps_away_from_the_committed_figures(clone):
    before = snapshot(clone / "figures")
    assert papermill(clone, "-p", "Machines", "2", *PAIR[3:]).returncode == 0
    assert mean_failed(clone / "results" / "interactive" / "figures") == close(PAIR_FAILED)
    assert snapshot(clone / "figures") == before


@pytest.mark.slow
def test_plain_papermill_stops_at_a_misspelt_name(clone):
    result = papermill(clone, "-p", "machnes", "2")
    assert result.returncode != 0
    assert "did you mean machines?" in result.stderr


def test_a_notebook_that_is_saved_and_given_to_git_during_a_run_is_kept(clone):
    script = "open('shop.ipynb', 'a').write(' '); __import__('os').system('git add shop.ipynb')"
    (clone / "notebooks" / "meanwhile.py").write_text(script)
    edited = (clone / "notebooks" / "shop.ipynb").read_bytes() + b" "
    assert reproduce(clone) == 0
    assert kept(clone) == {"shop.ipynb": edited}


@pytest.mark.parametrize("cause", [errno.EACCES, errno.EXDEV])
def test_pins_move_in_with_the_results_or_neither_does(cause, earlier, checkout, monkeypatch):
    before, replace = snapshot(earlier), Path.replace

    def refusing(path, target):
        if target.parent == checkout / "notebooks":
            raise OSError(cause, os.strerror(cause))
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", refusing)
    on_another_disk = cause == errno.EXDEV
    assert reproduce(earlier, command="pin") == (0 if on_another_disk else 1)
    assert (checkout / "notebooks" / "shop.pins.json").exists() is on_another_disk
    assert (snapshot(earlier) != before) is on_another_disk


def test_a_file_that_the_notebook_no_longer_writes_goes_unless_it_was_edited(earlier, checkout):
    figures = earlier / "figures" / "shop"
    (figures / "verdicts.csv").write_text("edited")
    write(checkout / "notebooks" / "shop.ipynb", CELL, CODE.replace("out.verdicts(audit)", ""))
    assert reproduce(earlier) == 0
    assert {path.name for path in figures.iterdir()} == {
        "measures.csv",
        "parameters.csv",
        "verdicts.csv",
    }
    assert (figures / "verdicts.csv").read_text() == "edited"


def test_a_record_whose_versions_were_edited_is_kept(earlier):
    path = earlier / "records" / "shop.json"
    path.write_text(edited := path.read_text().replace('"python": "', '"python": "mine '))
    assert reproduce(earlier) == 0
    assert kept(earlier) == {"shop.json": edited.encode()}


def test_a_front_page_that_we_wrote_is_replaced_and_not_kept(earlier, tmp_path):
    other = write(tmp_path / "other.ipynb", "")
    assert cli.main(["reproduce", str(other), "--out", str(earlier)]) == 0
    assert (earlier / "index.html").read_text() == "shop other"
    assert not kept(earlier)


def test_the_command_says_how_the_verdicts_stand_to_the_pins(checkout, tmp_path, capsys):
    for command, standing in [
        ("reproduce", "Verdicts, not pinned. To be told if one changes, run `machrep pin shop`:"),
        ("pin", "Verdicts, now pinned in shop.pins.json:"),
        ("reproduce", "Verdicts, all as pinned:"),
    ]:
        assert reproduce(tmp_path / "out", command=command) == 0
        assert f"{standing}\n  shop: 1 contradicted\n" in capsys.readouterr().out
    write(checkout / "notebooks" / "shop.ipynb", CELL, CODE.replace("out.save()", ""))
    assert reproduce(tmp_path / "out", command="pin") == 0
    printed = capsys.readouterr().out
    assert "Nothing to pin" in printed
    assert "end it with out.save()" in printed
