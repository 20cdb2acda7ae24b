"""A verdict on every equation and claim of the paper."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import pandas as pd

from machrep.models.f_policy import FPolicy, State
from machrep.models.n_policy import NPolicy
from machrep.papers.common import cite, not_in_our_copy
from machrep.papers.threshold_policies.printed import CORRECTIONS, Check, f_policy, n_policy
from machrep.report.tables import number
from machrep.report.verdicts import Status, Verdict, status

_NAMES = (
    *("machines", "spares", "min_operating"),
    *("failure_rate", "spare_failure_rate", "degraded_failure_rate", "repair_rate"),
)
#: The paper has no numbers, so these fleets are ours. The first is the worked example.
FLEETS: list[dict[str, Any]] = [
    dict(zip(_NAMES, values, strict=True))
    for values in [
        (6, 3, 2, 0.3, 0.1, 0.4, 2),
        (4, 5, 1, 0.7, 0.2, 1.1, 1.3),
        (5, 0, 1, 0.2, 0, 0.3, 0.9),
        (3, 4, 3, 0.5, 0, 0.6, 3),
        (1, 0, 1, 0.4, 0, 0.5, 0.7),
    ]
]
F_EXAMPLE = FPolicy(**FLEETS[0], threshold=5, startup_rate=1.5)
N_EXAMPLE = NPolicy(**FLEETS[0], threshold=4, startup_rate=0.7)


def cases() -> list[FPolicy | NPolicy]:
    """Each fleet at every threshold, and so at the edges and on both sides of each case split."""
    models: list[FPolicy | NPolicy] = [F_EXAMPLE, N_EXAMPLE]
    for fleet in FLEETS:
        f, n = F_EXAMPLE.replace(**fleet, threshold=0), N_EXAMPLE.replace(**fleet, threshold=1)
        models += [x.replace(threshold=x.threshold + k) for x in (f, n) for k in range(f.capacity)]
    return list(dict.fromkeys(models))


def evaluate(models: Iterable[FPolicy | NPolicy]) -> pd.DataFrame:
    """Every `Check` that applies to each model, in Fractions, in the order of the equations."""
    rows = [
        (*check, model)
        for model in models
        for check in (f_policy if isinstance(model, FPolicy) else n_policy)(model.solve(exact=True))
    ]
    rows.sort(key=lambda row: (int(row[0].rstrip("abcde")), row[0]))
    return pd.DataFrame(rows, columns=[*Check._fields, "model"], dtype=object)


@cache
def _evaluated() -> pd.DataFrame:
    return evaluate(cases())


def summary() -> pd.DataFrame:
    """For each closed form, the parameter sets tried, and in how many it is exactly right."""
    checks = _evaluated()
    rows = []
    for label, uses in checks[checks.quantity != "balance"].groupby("label", sort=False):
        right = {
            name: None
            if uses[name].isna().all()
            else int((uses[name] == uses.truth).groupby(uses.model, sort=False).all().sum())
            for name in ("printed", "corrected")
        }
        rows.append((label, uses.quantity.iloc[0], uses.model.nunique(), *right.values()))
    columns = ["equation", "gives", "sets tried", "right as printed", "right in our form"]
    return pd.DataFrame(rows, columns=columns, dtype=object)


def verdicts() -> list[Verdict]:
    """All of them, over `cases`."""
    checks, found = _evaluated(), []
    sound: dict[str, list[str]] = {}
    for label, uses in checks.groupby("label", sort=False):
        first, sets = uses.iloc[0], uses.model.nunique()
        mended = (uses.corrected == uses.truth).all()
        if first.printed is None:
            evidence = f"our own form is {'exact' if mended else 'WRONG'} in {sets} parameter sets"
            reason = "it is garbled in our copy"
            found.append(Verdict(cite([label]), first.quantity, Status.UNCHECKED, reason, evidence))
        elif (uses.printed == uses.truth).all():
            kind = "balance equations" if first.quantity == "balance" else "closed forms"
            sound.setdefault(f"{kind} of the {type(first.model).__name__[0]}-policy", []).append(
                label
            )
        else:
            wrong = uses[uses.printed != uses.truth]
            example = wrong.iloc[0]
            evidence = (
                f"wrong in {len(wrong)} of {sets} parameter sets; {number(example.printed, 5)} for "
                f"{number(example.truth, 5)} at {_where(example.model)}"
            )
            correction = CORRECTIONS.get(label, "")
            found.append(
                Verdict(cite([label]), first.quantity, status(False, mended), correction, evidence)
            )
    evidence = "equal in exact arithmetic wherever they apply"
    right = [
        Verdict(cite(labels), what, Status.REPRODUCED, "", evidence)
        for what, labels in sound.items()
    ]
    return [*right, *found, *_prose()]


def _where(model: FPolicy | NPolicy) -> str:
    return (
        f"M = {model.machines}, S = {model.spares}, {type(model).__name__[0]} = {model.threshold}"
    )


def _prose() -> list[Verdict]:
    early = F_EXAMPLE.solve().mean(lambda state: state.gate_open and state.failed > 0)
    repairs = any(move.event == "repair" for move in F_EXAMPLE.transitions(State(1, True)))
    return [
        Verdict(
            "Model description",
            "under the F-policy, repair starts only when the system is full",
            status(not repairs),
            "in equations 5–8 the server always repairs; we follow the equations",
            f"in our example it works with the gate open {early:.0%} of the time",
        ),
        not_in_our_copy("Figures 1, 2", "transition diagrams", "drawn from the chains"),
        Verdict(
            "Conclusion",
            "throughput is among the measures derived",
            Status.UNCHECKED,
            "the paper has no formula for it",
            "it is μ times the chance that the server is busy",
        ),
    ]
