import math
import re
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.patches import Circle

import machrep as mr
from machrep.report._drawing.overlap import NOTE
from machrep.report.style import COLOURS
from support.toys import Graph


@dataclass(frozen=True)
class Moves(mr.Model):
    """A chain from (source, target, event), all at one rate."""

    moves: tuple
    rate: float = 1.0
    symbol: str = r"\nu"

    def initial_state(self):
        return 0

    def transitions(self, state):
        return [mr.Transition(b, self.rate, event) for a, b, event in self.moves if a == state]

    def symbols(self):
        return {"rate": self.symbol}


def arrows(model):
    """The colour and dashes of each arrow by its ends, and of each entry in the legend."""
    chart = mr.diagram(model)
    (ax,) = chart.figure.axes

    def look(line):
        return line.get_color(), str(line._unscaled_dash_pattern)

    ends = zip(chart.data.source, chart.data.target, strict=True)
    legend = ax.get_legend()
    entries = zip(legend.texts, legend.get_lines(), strict=True) if legend else ()
    return (
        dict(zip(ends, map(look, ax.lines), strict=True)),
        {text.get_text(): look(line) for text, line in entries},
    )


def test_an_arrow_looks_like_its_event_whichever_way_it_points():
    moves = (0, 1, "failure"), (1, 2, "recovery"), (2, 1, "spare_failure"), (1, 0, "recovery")
    drawn, legend = arrows(Moves((*moves, (2, 0, "repair"))))
    assert drawn["0", "1"] == drawn["2", "1"] == legend["failure or spare failure"]
    assert drawn["1", "2"] == drawn["1", "0"] == legend["recovery"]
    assert drawn["2", "0"] == legend["repair"]
    assert len({colour for colour, _ in legend.values()}) == 3
    assert len({dashes for _, dashes in legend.values()}) == 3


def test_an_arrow_for_two_events_names_both():
    drawn, legend = arrows(Moves(((0, 1, "failure"), (1, 0, "repair"), (1, 0, "renege"))))
    assert drawn["1", "0"] == legend["renege or repair"]


def test_unnamed_events_get_one_look_and_no_legend():
    drawn, legend = arrows(Moves(((0, 1, ""), (1, 0, ""))))
    assert drawn["0", "1"] == drawn["1", "0"]
    assert not legend


@pytest.mark.parametrize(("symbol", "shown"), [(r"\nu", r"$\nu$"), (r"\unheardof{x}", "rate")])
def test_a_diagram_shows_a_declared_symbol_or_else_the_name(symbol, shown):
    chart = mr.diagram(Moves(((0, 1, ""), (1, 0, "")), symbol=symbol))
    assert shown in [text.get_text() for text in chart.figure.axes[0].texts]
    assert chart.render("png").startswith(b"\x89PNG")


KINDS = [
    mr.Kind(machines=2, spares=1, failure_rate=0.1, repair_rate=1),
    mr.Kind(machines=3, failure_rate=0.2, repair_rate=0.5),
]
LONG_NAMES = ["working", "in a degraded mode", "x" * 90]
CHAINS = {
    "matrix": mr.from_matrix([[-1, 1, 0], [1 / 3, -1, 2 / 3], [2, 0, -2]], LONG_NAMES),
    "stages": mr.GeneralTimes(machines=40, failure_rate=1, repair_rate=2, repair_cv=0.6),
    "kinds": mr.MixedFleet(kinds=KINDS),
    "ring": Graph(tuple(((0, i), (0, (i + 1) % 30), 1) for i in range(30))),
}


def written(chart):
    return [text.get_text() for text in chart.figure.axes[0].texts]


@pytest.mark.parametrize("name", CHAINS)
def test_each_name_is_inside_its_state_and_no_rate_is_a_long_fraction(name):
    chart = mr.diagram(CHAINS[name])
    chart.figure.draw_without_rendering()
    (ax,) = chart.figure.axes
    circles = [patch for patch in ax.patches if isinstance(patch, Circle)]
    for circle, text in zip(circles, ax.texts, strict=False):
        assert text.get_window_extent().width < circle.get_window_extent().width
    for a, b in combinations(circles, 2):
        assert math.dist(a.center, b.center) > a.radius + b.radius
    assert not re.search(r"\d{5}", " ".join(written(chart)))


def test_a_rate_from_a_matrix_is_a_decimal():
    assert {"$0.3333$", "$0.6667$", "$2$"} <= set(written(mr.diagram(CHAINS["matrix"])))


def test_a_chain_too_large_to_explore_is_drawn_near_its_start():
    chart = mr.diagram(CHAINS["kinds"].replace(machines_1=9998, machines_2=9999))
    assert "of about 1e+08 states" in written(chart)[-1]
    assert {"0,0", "0,1", "1,0"} <= set(chart.data.source)


def test_a_large_fleet_that_fails_while_down_is_drawn_smaller_to_its_last_state():
    model = mr.MachineRepair(
        machines=9, min_operating=8, failure_rate=1, repair_rate=2, fails_while_down=True
    )
    chart = mr.diagram(model)
    assert "smaller fleet: machines = 3" in written(chart)[-1]
    assert ["2", "3", "failure_rate"] in chart.data.to_numpy().tolist()


def test_the_kinds_of_a_mixed_fleet_have_their_own_symbols():
    assert {r"$2 \lambda_{1}$", r"$\mu_{2}$"} <= set(written(mr.diagram(CHAINS["kinds"])))


def test_counts_within_a_state_do_not_run_into_each_other():
    a, b = (0, (1, 10)), (1, (11, 0))
    assert set(mr.diagram(Graph(((a, b, 1), (b, a, 1)))).data.source) == {"0,1 10", "1,11 0"}


def lines(**heights):
    rows = [(name, x, y) for name, ys in heights.items() for x, y in enumerate(ys)]
    return pd.DataFrame(rows, columns=["line", "x", "y"])


def pixels_in_each_colour(chart, count):
    (ax,) = chart.figure.axes
    ax.get_legend().remove()
    chart.figure.set_dpi(200)
    canvas = FigureCanvasAgg(chart.figure)
    canvas.draw()
    image = np.asarray(canvas.buffer_rgba())[..., :3] / 255
    return [(abs(image - to_rgb(c)).max(axis=2) < 0.05).sum() for c in COLOURS[:count]]


@pytest.mark.parametrize("log", ["", "y"])
def test_curves_that_coincide_can_all_be_seen(log):
    same = [10**k for k in range(7)]
    chart = mr.curves(mr.Panel(lines(a=same, b=same, c=same), "x", "y", ["line"], log=log))
    assert chart.figure.get_suptitle() == NOTE
    drawn = chart.figure.axes[0].lines
    assert drawn[0].get_linewidth() > drawn[1].get_linewidth() > drawn[2].get_linewidth()
    assert [line.get_markevery() for line in drawn] == [[0, 3, 6], [1, 4], [2, 5]]
    assert min(pixels_in_each_colour(chart, 3)) > 200


def test_a_curve_hidden_by_two_others_in_turn_is_widened():
    table = lines(lowest=[0, 1, 2, 1, 0], rising=[0, 1, 2, 3, 4], falling=[4, 3, 2, 1, 0])
    lowest, rising, falling = mr.curves(mr.Panel(table, "x", "y", ["line"])).figure.axes[0].lines
    assert lowest.get_linewidth() > rising.get_linewidth() == falling.get_linewidth()


def test_curves_that_only_cross_or_part_on_a_log_axis_are_left_alone():
    table = lines(a=[1e-9, 1e-8, 1e-7], b=[1e-7, 1e-8, 1e-9], c=[1, 1, 1], d=[np.nan] * 3)
    figure = mr.curves(mr.Panel(table, "x", "y", ["line"], log="y")).figure
    assert len({line.get_linewidth() for line in figure.axes[0].lines}) == 1
    assert not figure.get_suptitle()


@pytest.mark.parametrize(
    ("text", "drawn"),
    [
        ("$5 to $6", r"\$5 to \$6"),
        (r"$\nonsense$", r"\$\nonsense\$"),
        (r"rate $\mu_1$", r"rate $\mu_1$"),
        ("_first", " _first"),
    ],
)
def test_a_title_or_a_lines_name_is_drawn_as_it_was_meant(text, drawn):
    chart = mr.curves(mr.Panel(lines(**{text: [1, 2]}), "x", "y", ["line"], title=text))
    (ax,) = chart.figure.axes
    assert ax.get_title("left") == ax.get_legend().texts[0].get_text() == drawn
    assert chart.render("png").startswith(b"\x89PNG")
    assert set(chart.data.line) == {text}


def centres(model):
    (ax,) = mr.diagram(model).figure.axes
    return [patch.center for patch in ax.patches if isinstance(patch, Circle)]


def test_named_states_go_from_left_to_right_by_their_distance_from_the_start():
    x = [x for x, _ in centres(Graph((("up", "worn", 1), ("worn", "down", 1), ("down", "up", 1))))]
    assert x[0] < x[1] < x[2]


def test_states_of_one_level_go_round_a_circle():
    found = centres(Graph(tuple(((0, i), (0, (i + 1) % 5), 1) for i in range(5))))
    middle = np.mean(found, axis=0)
    radii = [math.dist(centre, middle) for centre in found]
    assert radii == pytest.approx([radii[0]] * 5)


def test_columns_that_share_no_row_leave_no_gaps():
    found = centres(Graph(tuple(((i, i), (i + 1, i + 1), 1) for i in range(4))))
    assert len({y for _, y in found}) == 1


def test_a_marked_point_is_ringed_and_named():
    (ax,) = mr.curves(mr.Panel(lines(a=[3, 1, 2]), "x", "y", mark=(1, 1, "best"))).figure.axes
    assert (ax.lines[-1].get_label(), ax.lines[-1].get_xydata().tolist()) == ("best", [[1, 1]])


def test_an_availability_too_near_1_to_see_is_drawn_as_its_complement():
    down = np.array([1e-5, 1e-6, 1e-7])
    table = pd.DataFrame({"spares": [1, 2, 3], "availability": 1 - down, "unavailability": down})
    chart = mr.curves(mr.Panel(table, "spares", "availability"))
    assert chart.data.y.tolist() == down.tolist()
    assert chart.figure.axes[0].get_yscale() == "log"


def test_a_flat_curve_is_not_magnified():
    (ax,) = mr.curves(mr.Panel(lines(a=[1, 1 + 1e-9, 1]), "x", "y")).figure.axes
    assert ax.get_ylim() == pytest.approx((0.999, 1.001))
