"""The paper's parameters, equations and measures, as printed."""

from typing import Any

from machrep.analysis.equations import Balance
from machrep.markov.measures import ratio
from machrep.markov.solution import Solution
from machrep.models.unreliable_servers import State, UnreliableServers

#: The example's values. The paper's α_c = 0 is taken to be λ_c.
STATED: dict[str, Any] = {
    "machines": 6,
    "spares_1": 2,
    "spares_2": 3,
    "failure_rate": 0.3,
    "spare_failure_rate_1": 0.9,
    "spare_failure_rate_2": 0.9,
    "common_cause_rate": 0,
    "breakdown_rate_1": 0.5,
    "breakdown_rate_2": 0.5,
    "recovery_rate_1": 1.3,
    "recovery_rate_2": 1.3,
}
#: What the example leaves out. These values are ours.
ASSUMED: dict[str, Any] = {
    "min_operating": 2,
    "degraded_failure_rate": None,
    "repair_rate_1": 4,
    "repair_rate_2": 3,
    "partial_breakdown_rate": 0.5,
    "lone_partial_breakdown_rate": 0.5,
    "joint_breakdown_rate": 0.1,
    "joint_partial_breakdown_rate": 0.1,
    "joint_recovery_rate": 1.3,
    "joint_partial_recovery_rate": 1.3,
}
MODEL = UnreliableServers(**STATED, **ASSUMED)

#: The number of each formula in `formulas`, and its symbol.
FORMULAS = {
    19: "E(n)",
    20: "P(w)",
    21: "P(b)",
    22: "P(s_1)",
    23: "P(s_2)",
    24: "T(p)",
    25: "E(W)",
    26: "λ_eff",
}


def formulas(solution: Solution, corrected: bool = False) -> dict[str, Any]:
    """Equations 19–26. Corrected, 19 and 26 count phase (0,0), and 24 has P(i,p,0)."""
    x: Any = solution.model
    p, levels = solution.probabilities, range(x.capacity + 1)

    def total(phases: str, weight: Any = lambda i: 1) -> Any:
        return sum(weight(i) * p.get((i, phase), 0) for i in levels for phase in phases.split())

    counted = "11 10 p1 p0 01 00" if corrected else "11 10 p1 p0 01"
    failed, entering = total(counted, int), total(counted, x.arrival_rate)
    partial = total("p0", bool) if corrected else x.capacity * p.get((1, "p0"), 0)
    return {
        "E(n)": failed,
        "P(w)": total("11"),
        "P(b)": total("00"),
        "P(s_1)": total("10"),
        "P(s_2)": total("01"),
        "T(p)": x.repair_rate_2 * total("01 p1", bool)
        + x.repair_rate_1 * (total("10 11", bool) + partial),
        "E(W)": ratio(failed, entering),
        "λ_eff": entering,
    }


def equations(x: Any) -> list[Balance]:
    """Equations 1–18: three for each phase, at n = 0, in between, and at n = K.

    Three slips are read kindly, so that each state has one equation: 2 runs to n = K − 1 like its
    fellows, and the left sides of 3 and 6 are for (K,1,1) and (K,1,0).
    """
    K, mu1, mu2 = x.capacity, x.repair_rate_1, x.repair_rate_2
    b1, b2, r1, r2 = x.breakdown_rate_1, x.breakdown_rate_2, x.recovery_rate_1, x.recovery_rate_2
    b1p, lone = x.partial_breakdown_rate, x.lone_partial_breakdown_rate
    bc, bcp = x.joint_breakdown_rate, x.joint_partial_breakdown_rate
    rc, rcp = x.joint_recovery_rate, x.joint_partial_recovery_rate
    found: list[Balance] = []
    for n in range(K + 1):
        top = n == K
        # phase: its repair rate, the rate of leaving it, and the inflows from other phases
        phases = {
            "11": (
                mu1,
                bc + b1 + b2 + b1p,
                [(r2, "10"), (r1, "01"), (rc, "00")] + [(r1, "p1")] * (n == 0),
            ),
            "10": (mu1, b1 + r2 + lone, [(b2, "11"), (r1, "p0"), (r1, "00")]),
            "p1": (
                mu2,
                bcp + b1 + b2 + (0 if top else r1),
                [(r2, "p0"), (b1p, "11"), (r1, "01"), (rcp, "00")],
            ),
            "p0": (mu1, r2 + r1 + lone, [(b2, "p1"), (lone, "10")]),
            "01": (mu2, r1 + b2, [(b1, "p1"), (r2, "10" if top else "00")]),
            "00": (
                0,
                r1 + r2 + rc + rcp,
                [(lone, "p0"), (b1 + b2, "01"), (bc, "11"), (bc if top else bcp, "p1")],
            ),
        }
        for k, (phase, (repair, leaving, changes)) in enumerate(phases.items()):
            label = 3 * k + 1 + (n > 0) + top
            inflows = [(rate, State(n, source)) for rate, source in changes]
            if n > 0:
                inflows.append((x.arrival_rate(n - 1), State(n - 1, "11" if label == 6 else phase)))
            if phase != "00" and (not top or label == 3):
                inflows.append((repair, State(n + 1, phase)))
            outflow = x.arrival_rate(n) + leaving + (repair if n > 0 else 0)
            found.append(Balance(str(label), State(n, phase), outflow, inflows))
    return found
