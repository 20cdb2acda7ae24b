"""What a verdict says, which pins hold word for word, and the calls that get no verdict."""

import math
import re

import pandas as pd
import pytest
import sympy

import machrep as mr
from machrep.judging.digits import Comparison

UNIT = {"the unit": mr.MachineRepair(machines=1, failure_rate=1, repair_rate=4)}


@pytest.fixture
def audit():
    return mr.Audit("A paper")


def test_numbers_that_hold_by_a_margin_are_counted_apart(audit):
    verdict = audit.numbers("Table 1", ["1.00", "2.00"], [1, 2.05], within=0.05)
    assert verdict.evidence == (
        "Of 2 numbers, 1 has every printed digit, and 1 more is within 5% of ours."
    )
    verdict = audit.numbers("Table 2", ["1.00", "2.00"], [1, 3], [1, 2.05], within=0.05)
    assert verdict.evidence.endswith("With the correction, 2 of 2 are within 5% of ours.")


def test_a_comparison_shows_ours_only_where_it_differs():
    assert repr(Comparison("1.00", 1)) == (
        "Every number is as printed, and ours rounds to all its digits."
    )
    html = Comparison(["1.00", "2.00"], [1, 3])._repr_html_()
    assert re.findall("<i>(.*?)</i>", html) == ["3.00"]


def test_a_printed_pair_labels_a_row_as_our_tuple_does(audit):
    ours = pd.Series({(1, 2): 0.5, (2, 1): 0.7})
    assert audit.numbers("Table 1", {"(2, 1)": "0.7"}, ours).status == "reproduced"


@pytest.mark.parametrize(
    ("holds", "corrected", "opening"),
    [
        ([True] * 2, None, "It holds under both readings."),
        ([False] * 3, None, "It fails under all 3 readings."),
        ([True] + [False] * 6, None, "It holds under 1 of 7 readings, and fails under 6 of 7"),
        (
            [False] * 2,
            [True, False],
            "It fails under both readings. Corrected, it holds under “0”.",
        ),
    ],
)
def test_readings_are_named_or_counted(audit, holds, corrected, opening):
    def readings(values):
        return values and mr.Readings({str(name): value for name, value in enumerate(values)})

    verdict = audit.statement("Section 1", readings(holds), "", readings(corrected))
    assert verdict.evidence.startswith(opening)


def test_our_reading_and_our_parameters_are_said(audit):
    verdict = audit.statement("Section 1", True, "it does", read_as="n is i", parameters="ours")
    assert (verdict.finding, verdict.evidence) == (
        "Our reading: n is i.",
        "It does. Parameters: ours.",
    )


@pytest.mark.parametrize(("fix", "ending"), [("", "mends it."), ("3", "does not mend it.")])
def test_a_fix_in_an_equation_is_said_to_mend_it_or_not(audit, fix, ending):
    verdict = audit.equations("Equation 1", rf"\fix{{2}}{{{fix}}} \lambda P_0 = \mu P_1", UNIT)
    assert verdict.evidence.endswith(f"The correction {ending}")


def test_a_leak_to_a_state_with_no_equation_names_that_state(audit):
    shop = mr.MachineRepair(machines=2, failure_rate=1, repair_rate=4)
    typed = r"2 \lambda P_0 = \mu P_1 \\ (\lambda + \mu) P_1 = 2 \lambda P_0 + \mu P_2"
    assert "The state (2) has no equation" in audit.conservation("Both", typed, shop).evidence


def test_a_function_may_give_a_mapping_symbols_or_what_floats_cannot_decide(audit):
    def judged(printed, truth):
        return audit.formula(f"Equation {len(audit.verdicts)}", printed, truth, {"a case": None})

    verdict = judged(lambda _: {"a": 0.5, "b": 1e-20}, lambda _: {"b": 2e-20, "a": 0.5})
    assert verdict.evidence.endswith("leaving aside 1 value too small for floats to decide.")
    x = sympy.Symbol("x")
    assert judged(lambda _: (x + 1) ** 2, lambda _: x**2 + 2 * x + 1).status == "reproduced"
    assert judged(lambda _: (x + 1) ** 2, lambda _: x**2 + 1).status == "contradicted"


@pytest.mark.parametrize(
    ("check", "arguments", "options", "advice"),
    [
        ("formula", (lambda _: 1, None, UNIT), {}, "a function needs a `truth`"),
        ("formula", (lambda _: 1, "avail", UNIT), {}, "there is no measure 'avail'"),
        ("formula", (lambda _: 1, lambda _: "1", UNIT), {}, "the truth is '1', which is no number"),
        ("formula", (lambda _: 1, lambda _: math.nan, UNIT), {}, "the truth is NaN"),
        ("formula", ("P_0 = 0.8", None, UNIT), {"maths": "x"}, "takes no `maths`"),
        ("equations", ([], UNIT), {}, "no equation to check"),
        ("equations", (r"\exp(\lambda) P_0 = \mu P_1", UNIT), {}, "cannot be kept as a symbol"),
        ("conservation", ([], UNIT), {}, "no equation to check"),
        ("trend", ([1, 2], "flat"), {}, "needs `within`"),
        ("trend", ([1, 2], "grows"), {}, 'must be "rises", "falls" or "flat"'),
        ("trend", ([1], "rises"), {}, "two or more finite values"),
        ("statement", (mr.Readings(), ""), {}, "at least one reading"),
        ("statement", (True, ""), {"claim": 3}, "must be text"),
    ],
)
def test_a_call_that_cannot_be_judged_gets_no_verdict(audit, check, arguments, options, advice):
    with pytest.raises(ValueError, match=re.escape(advice)):
        getattr(audit, check)("Place", *arguments, **options)
    assert not audit.verdicts
