"""`set_up` in a notebook that is run by hand."""

from dataclasses import dataclass
from typing import Annotated

import pytest

import machrep as mr
from support.notebooks import write

CELL = "machines = 3\nfailure_rate = 1\nrepair_rate = 2\nprice = 5"
VALUES = {"machines": 3, "failure_rate": 1, "repair_rate": 2, "price": 5}


@dataclass
class Prices:
    price: Annotated[float, mr.Parameter("C", "a spare")]
    tax: float = 0.2


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MACHREP_FIGURES")


def test_it_builds_each_class_and_names_the_files_after_the_notebook(tmp_path):
    session = {"__session__": str(write(tmp_path / "mine.ipynb", CELL)), "later": 1}
    shop, prices, out = mr.set_up(VALUES | session, mr.MachineRepair, Prices)
    assert shop == mr.MachineRepair(machines=3, failure_rate=1, repair_rate=2)
    assert prices == Prices(5, 0.2)
    out.save()
    saved = tmp_path / "results" / "interactive" / "figures" / "mine" / "parameters.csv"
    assert saved.read_text().split() == ["parameter,value", *CELL.replace(" = ", ",").split()]


def test_with_no_front_end_the_notebook_is_known_by_its_cells(tmp_path):
    call = "out = mr.set_up(globals())"
    write(tmp_path / "mine.ipynb", CELL, call, "out.save()")
    write(tmp_path / "other.ipynb", "x = 1", call)
    namespace = VALUES | {"Price": "1/4", "In": ["", CELL, "# Parameters\nPrice = '1/4'", call]}
    assert mr.set_up(namespace).folder.name == "mine"
    assert namespace["price"] == 0.25


def refuse(*parts):
    raise ValueError("nothing to study")


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"price": -1}, {}, "price = -1: must be"),
        ({"price": 0}, {"positive": ["price"]}, "must be above 0"),
        ({}, {"positive": ["prize"]}, "'prize', which is not a parameter"),
        ({}, {"check": refuse}, "nothing to study"),
        ({"machines": 10**9}, {}, "past the limit"),
    ],
)
def test_it_refuses(changes, options, words):
    with pytest.raises(ValueError, match=words):
        mr.set_up(VALUES | changes, mr.MachineRepair, Prices, **options)


def test_it_names_a_mistake_in_the_call():
    with pytest.raises(TypeError, match="must be globals"):
        mr.set_up(Prices)
    with pytest.raises(TypeError, match="marked @dataclass"):
        mr.set_up(dict(VALUES), Prices(1))


@pytest.mark.parametrize("show", [True, False])
def test_it_shows_the_parameters_of_the_tagged_cell_or_waits(show, tmp_path, capsys):
    session = {"__session__": str(write(tmp_path / "mine.ipynb", "price = 5  # a spare"))}
    out = mr.set_up(VALUES | session, show=show)
    if not show:
        assert not capsys.readouterr().out
        out.parameters()
    assert capsys.readouterr().out == "parameter | meaning | value\nprice | a spare | 5\n"


def test_papermill_may_not_set_one_parameter_under_two_names():
    injected = "# Parameters\nprice = 1\nPrice = 2"
    with pytest.raises(ValueError, match="price is given twice"):
        mr.set_up(VALUES | {"Price": 2, "In": ["", CELL, injected, "mr.set_up(globals())"]})
