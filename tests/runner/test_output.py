import csv
import io
from fractions import Fraction
from types import SimpleNamespace

import pandas as pd
import pytest
import sympy
from bs4 import BeautifulSoup
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot

from machrep.judging.findings import Findings
from machrep.judging.pasted import printed_table
from machrep.judging.verdicts import Status, Verdict
from machrep.report._cells import unguarded
from machrep.report.diagram import diagram
from machrep.report.plots import Panel, bars, curves
from machrep.report.tables import Table
from machrep.runner.output import Output
from support.toys import Graph


@pytest.fixture
def out(tmp_path):
    return Output(tmp_path / "figures", "figures")


def rows(out, name):
    return list(csv.reader(io.StringIO(out.files[name].decode(), newline="")))


@pytest.mark.parametrize(
    "text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", '="a",1', "'=1"]
)
def test_text_that_a_spreadsheet_would_run_is_guarded_in_heads_and_cells(out, text):
    out.data("table", pd.DataFrame({text: [text], "kind": pd.Categorical([text])}))
    assert rows(out, "table.csv") == [[f"'{text}", "kind"], [f"'{text}", f"'{text}"]]


def test_numbers_and_plain_text_are_written_as_they_are(out):
    values = [-1, -2.5e-7, -float("inf"), "-0.50", "+3", Fraction(-1, 3), "a=b", "-", "'tis"]
    out.data("table", pd.DataFrame({"value": values}))
    assert out.files["table.csv"] == b"value\n-1\n-2.5e-07\n-inf\n-0.50\n+3\n-1/3\na=b\n-\n'tis\n"


def test_a_state_or_an_expression_is_no_formula(out):
    out.figure("chain", diagram(Graph((("=1+1", "up", 1), ("up", "=1+1", 2)))), "A chain")
    assert {row[0] for row in rows(out, "chain.csv")} == {"source", "'=1+1", "up"}
    out.data("table", pd.DataFrame({"rate": [-sympy.Symbol("x")]}))
    assert rows(out, "table.csv")[1] == ["'-x"]


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.lists(st.text("=+-@'\", \t\r\n1a", max_size=5), min_size=2, max_size=2))
def test_any_text_reads_back_whole_and_starts_no_formula(texts):
    out = Output(None, "figures")
    out.data("table", pd.DataFrame([texts], columns=["a", "b"]))
    _, row = rows(out, "table.csv")
    assert [unguarded(cell) for cell in row] == texts
    assert not any(cell.startswith(("=", "@")) and len(cell) > 1 for cell in row)


@pytest.mark.parametrize("name", ["", "../up", "a/b", "a\\b"])
def test_a_name_with_a_folder_is_refused_at_once(out, name):
    with pytest.raises(ValueError, match="cannot name a file"):
        out.data(name, pd.DataFrame({"a": [1]}))


def test_a_table_keeps_every_level_of_a_named_index(out):
    out.table("table", pd.DataFrame({"a": [1], "b": [2], "c": [3]}).set_index(["a", "b"]))
    assert rows(out, "table.csv") == [["a", "b", "c"], ["1", "2", "3"]]


def test_a_summary_has_a_line_for_each_verdict_and_keeps_them_whole(out, monkeypatch):
    shown = []
    monkeypatch.setattr("machrep.runner.output.display", lambda it, **_: shown.append(it.data))
    verdicts = [
        Verdict("A", "a sum", Status.REPRODUCED, "", "long"),
        Verdict("B", "a sign", Status.CORRECTED, "a plus", "long").detailed("copy", {}, []),
        Verdict("C", "a cost", Status.CONTRADICTED, "", "long").detailed("result", {}, []),
    ]
    findings = Findings("Cited", verdicts, {"D": "a definition"})
    out.summary(findings)
    tally, table, _, notes = shown[0].split("\n\n")
    assert tally == (
        "**Verdicts:** 1 reproduced, 1 contradicted, 1 that may be our copy's. "
        "A status in bold changes a result."
    )
    assert table.splitlines()[2:] == [
        "| [C](#verdict-C) | A cost. | **contradicted** |",
        "| [B](#verdict-B) | A sign. | reproduced with a correction, perhaps in our copy alone |",
        "| [A](#verdict-A) | A sum. | reproduced |",
    ]
    assert notes == "- D. A definition."
    in_full = Output(None, "figures")
    in_full.verdicts(findings)
    assert out.files == in_full.files


def test_a_caption_stays_text():
    html = Table(pd.DataFrame({"a": [1]}), caption="<b>hi</b>")._repr_html_()
    assert "<caption>&lt;b&gt;hi&lt;/b&gt;</caption>" in html


def test_jupyter_is_told_that_prices_are_no_formula():
    assert "mathjax_ignore" in Table(pd.DataFrame({"cost": ["$5 to $6"]}))._repr_html_()


@pytest.fixture
def shown(monkeypatch):
    """Each thing displayed, with the files that its page will link to."""
    found = []
    monkeypatch.setattr(
        "machrep.runner.output.display",
        lambda it, metadata: found.append((it, metadata["machrep"]["files"])),
    )
    return found


WIDE = pd.DataFrame({"crew": [1, 1, 2, 2], "spares": [0, 1, 0, 1], "cost": [5, 6, 7, 8]})


@pytest.mark.parametrize(
    ("table", "lines"),
    [
        (pd.DataFrame({"a": [1]}), ["a", "1"]),
        (pd.DataFrame({"a": [1, 3]}).describe().loc[["max"]].astype(int), [",a", "max,3"]),
        (pd.DataFrame({"a": [2015]}, [2014]), [",a", "2014,2015"]),
        (pd.Series({"up": 1}, name="a"), [",a", "up,1"]),
        (pd.Series({("x", "y"): 1}, name="a"), [",,a", "x,y,1"]),
        (pd.DataFrame({"a": [1]}).set_index("a", drop=False), ["a,a", "1,1"]),
        (pd.DataFrame({"a": pd.array([2014, None]), "b": [1, 2]}), ["a,b", "2014,1", ",2"]),
        (pd.DataFrame({"a": []}), ["a"]),
        ({"a": [1]}, ["a", "1"]),
        (
            WIDE.pivot(index="crew", columns="spares", values="cost"),
            ["crew,spares = 0,spares = 1", "1,5,6", "2,7,8"],
        ),
        (
            WIDE.groupby("crew").agg({"cost": ["min", "max"]}),
            ["crew,cost min,cost max", "1,5,6", "2,7,8"],
        ),
        (WIDE.agg(["max"]).T.stack().to_frame("m").T, [",crew max,spares max,cost max", "m,2,1,8"]),
    ],
)
def test_a_table_arrives_whole_on_the_screen_and_in_its_file(out, shown, table, lines):
    out.table("table", table)
    out.data("data", table)
    assert repr(shown[0][0]).replace(" | ", ",").splitlines() == lines
    assert out.files["table.csv"].decode().splitlines() == lines
    assert out.files["data.csv"] == out.files["table.csv"]


def test_headings_of_two_levels_stand_in_two_rows_with_their_names(out, shown):
    out.table("table", WIDE.pivot(index="crew", columns="spares"))
    head = BeautifulSoup(shown[0][0]._repr_html_(), "html.parser").thead
    assert [[(th.text, th.get("colspan")) for th in row("th")] for row in head("tr")] == [
        [("", "1"), ("cost", "2")],
        [("crew", None), ("spares = 0", None), ("spares = 1", None)],
    ]


def test_thousands_are_set_apart_only_beside_larger_numbers():
    frame = pd.DataFrame({"year": [2014.0, 2015], "n": [2014, 2**53 + 1], "text": ["a,b", (1, 2)]})
    assert Table(frame, 3).cells.values.tolist() == [
        ["2014", "2,014", "a,b"],
        ["2015", "9,007,199,254,740,993", "(1, 2)"],
    ]


def test_each_result_of_one_name_links_to_its_own_data(out, shown):
    for name, value in ("a", 1), ("a", 2), ("A", 3), ("a", 1), ("verdicts", 4):
        out.table(name, {"n": [value]})
    out.figure("a", bars(pd.Series({"x": 5}), "n", "name"), "")
    out.verdicts([])
    files = [names[0] for _, names in shown[:-1]]
    assert files == ["a.csv", "a-2.csv", "A-3.csv", "a.csv", "verdicts-2.csv", "a-4.csv"]
    assert [rows(out, file)[1][-1] for file in files] == list("123145")


def test_a_cell_that_is_run_again_replaces_its_own_files(out, monkeypatch):
    for run, (cell, value) in enumerate([("one", 1), ("two", 2), ("one", 3), ("two", 4)]):
        shell = SimpleNamespace(parent_header={"metadata": {"cellId": cell}}, execution_count=run)
        monkeypatch.setattr("machrep.runner.output.get_ipython", lambda shell=shell: shell)
        out.data("a", {"n": [value]})
    assert out.files == {"a.csv": b"n\n3\n", "a-2.csv": b"n\n4\n"}


@pytest.mark.parametrize("part", [0, 1], ids=["figure", "axes"])
def test_a_plain_figure_arrives_whole_and_is_shown_once(out, shown, part):
    figure, axes = drawn = pyplot.subplots(1, 2, figsize=(2, 1))
    axes[0].text(3, 0.5, "beyond the edge", transform=axes[0].transAxes)
    out.figure("mine", drawn[part], "Mine")
    ((picture, files),) = shown
    assert files == list(out.files) == ["mine.pdf", "mine.png"]
    assert picture.width > 2 * 96
    assert not pyplot.fignum_exists(figure.number)


def test_what_is_no_figure_is_refused(out):
    with pytest.raises(TypeError, match="matplotlib Figure or Axes, and not a DataFrame"):
        out.figure("mine", WIDE, "Mine")


def test_a_pasted_table_is_compared_within_a_share(out, shown):
    printed = printed_table("n\tcost\n1\t10.00\n2\t20.00")
    out.compare("costs", printed, pd.DataFrame({"cost": [21, 10.05]}, [2, 1]), within=0.01)
    found = pd.read_csv(io.BytesIO(out.files["costs.csv"]))
    assert list(found.status) == ["reproduced", "contradicted"]


def test_a_panel_takes_one_name_for_its_lines_and_names_a_column_that_is_missing():
    assert set(curves(Panel(WIDE, "spares", "cost", "crew")).data.line) == {"crew = 1", "crew = 2"}
    with pytest.raises(ValueError, match="no column 'price'"):
        curves(Panel(WIDE, "spares", "price"))
    with pytest.raises(ValueError, match="give curves a Panel"):
        curves()
