"""A verdict on every equation, table, figure and trend of the paper."""

import pandas as pd

from machrep.analysis.equations import symbolic
from machrep.papers.common import cite, judge_equations, not_in_our_copy
from machrep.papers.switching_failure import trends
from machrep.papers.switching_failure.printed import FORMULAS, MODEL, equations, formulas
from machrep.papers.switching_failure.tables import INFERRED, comparison, rows
from machrep.report.tables import bound
from machrep.report.verdicts import Status, Verdict, status

CORRECTIONS = {
    26: "its second sum should start at 1, not at N",
    27: "it counts first attempts alone; for all failed switches, q becomes q + q² + … up to S "
    "− n terms",
}


def verdicts() -> list[Verdict]:
    """All of them, at the paper's parameters."""
    cases = [(equations(symbolic(model)), model) for model in (MODEL, MODEL.replace(spares=10))]
    return [
        *judge_equations(cases, {}),
        _method(),
        *_formulas(),
        *_tables(comparison()),
        not_in_our_copy("Figure 1", "transition diagram", "drawn from the chain"),
        not_in_our_copy("Figures 2–4", "eight panels", "redrawn, with axis ranges of our choice"),
        *trends.verdicts(),
        Verdict(
            "Abstract",
            "a cost function gives the optimal threshold N",
            Status.UNCHECKED,
            "the paper has neither",
            "we supply our own",
        ),
    ]


def sor_error() -> float:
    """The largest difference in any probability between converged SOR and exact arithmetic."""
    solved = ((row.used.solve("sor"), row.used.solve(exact=True)) for row in rows())
    return max(abs(sor.vector - exact.vector.astype(float)).max() for sor, exact in solved)


def _method() -> Verdict:
    models, error = [row.used for row in rows()], sor_error()
    order = all(len(m.solve().vector) == 2 * m.capacity - m.threshold + 2 for m in models)
    return Verdict(
        cite([16, 17, 18]),
        "a system of order 2L − N + 2, which SOR with w = 1.25 solves",
        status(order and error < 1e-10),
        "",
        f"error {bound(error, 10)} on all {len(models)} rows of the tables",
    )


def _formulas() -> list[Verdict]:
    solutions = [row.used.solve(exact=True) for row in rows()]
    printed, corrected = ([formulas(s, flag) for s in solutions] for flag in (False, True))
    found, sound = [], []
    for number, (symbol, measure) in FORMULAS.items():
        truth = [solution.measures[measure] for solution in solutions]
        errors = [ours[symbol] - true for ours, true in zip(printed, truth, strict=True)]
        if not any(errors):
            sound.append(number)
            continue
        mended = [ours[symbol] for ours in corrected] == truth
        worst = float(max(errors, key=abs))
        evidence = (
            f"first row of Table 1: {float(printed[0][symbol]):.4f} as printed, "
            f"{float(truth[0]):.4f} "
            f"in truth; too {'large' if worst > 0 else 'small'} by up to {abs(worst):.2f}"
        )
        finding = CORRECTIONS.get(number, "")
        found.append(Verdict(cite([number]), symbol, status(False, mended), finding, evidence))
    evidence = f"equal in exact arithmetic on all {len(solutions)} rows of the tables"
    symbols = ", ".join(FORMULAS[number][0] for number in sound)
    return [Verdict(cite(sound), symbols, Status.REPRODUCED, "", evidence), *found]


def _tables(numbers: pd.DataFrame) -> list[Verdict]:
    found = []
    for (table, verdict), cells in numbers.groupby(["table", "verdict"]):
        off = cells.as_printed_off.abs()
        if verdict == Status.CONTRADICTED:
            worst = cells.loc[off.idxmax()]
            part, finding = "last digits", "ours differ; SOR stopped early is the likely cause"
            evidence = (
                f"{len(cells)} numbers, {off.sum()} units of the last digit in all; at worst "
                f"{worst.column} = {worst.printed} against our {worst.as_printed:.4f}"
            )
        elif verdict == Status.CORRECTED:
            part, finding = "E(O)", "they follow equation 26 as printed, which overstates E(O)"
            evidence = f"{len(cells)} numbers, too large by up to "
            evidence += f"{(cells.as_printed - cells.corrected).max():.2f}"
            if (cells.stated_off != 0).any():
                rates = "λ = {failure_rate}, α = {spare_failure_rate}".format(**INFERRED)
                first = numbers[numbers.table == table].iloc[0]
                part, finding = (
                    "parameters",
                    f"they fit {rates}, not the stated values; E(O) follows equation 26",
                )
                evidence = (
                    f"{len(cells)} numbers; the stated values give {first.column} = "
                    f"{first.stated:.2f} for {first.printed}"
                )
        else:
            part, finding, evidence = "", "", f"{len(cells)} numbers have every printed digit"
        place = ", ".join(filter(None, [f"Table {table}", part]))
        found.append(
            Verdict(place, f"{len(cells)} of its 48 numbers", Status(verdict), finding, evidence)
        )
    return sorted(found, key=lambda verdict: verdict.place)
