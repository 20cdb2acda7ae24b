"""The hand-written scripts: explore with plain tuples, fill a matrix, call a library's solver.

A model serves here only as a record of parameter values. Each script returns the states, their
probabilities and the main measures.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from quantecon import gth_solve
from scipy import sparse
from scipy.sparse.linalg import splu

Moves = Iterable[tuple[Any, float]]
Result = tuple[list[Any], np.ndarray, dict[str, float]]


def switching_failure(x: Any, lam: float) -> Result:
    M, S, L, N, q = x.machines, x.spares, x.capacity, x.threshold, x.switch_failure_prob
    alpha, mu1, mu2, theta = x.spare_failure_rate, x.repair_rate_1, x.repair_rate_2, x.return_rate

    def moves(n: int, j: int) -> Moves:
        if n < S:
            yield (n + 1, j), (S - n) * alpha
            for k in range(1, S - n + 1):
                yield (n + k, j), M * lam * q ** (k - 1) * (1 - q)
            yield (S + 1, j), M * lam * q ** (S - n)
        elif n < L:
            yield (n + 1, j), (M + S - n) * lam
        if j:
            yield (n - 1, int(n > N)), mu1 + mu2
        elif n:
            yield (n - 1, 0), mu1
            if n >= N:
                yield (n, 1), theta

    states, rows, columns, rates = _explore((0, 0), moves)
    generator = np.zeros((len(states), len(states)))
    np.add.at(generator, (rows, columns), rates)
    p = gth_solve(generator, overwrite=True)
    return states, p, _measures(x, np.array([n for n, _ in states]), p)


def unreliable_servers(x: Any) -> Result:
    M, S, S1, S2, L, lam = x.machines, x.spares, x.spares_1, x.spares_2, x.capacity, x.failure_rate
    a1, a2, mu1, mu2 = (
        x.spare_failure_rate_1,
        x.spare_failure_rate_2,
        x.repair_rate_1,
        x.repair_rate_2,
    )
    b1, b2, r1, r2 = x.breakdown_rate_1, x.breakdown_rate_2, x.recovery_rate_1, x.recovery_rate_2
    lone = x.lone_partial_breakdown_rate
    repair = {"11": mu1, "10": mu1, "p1": mu2, "p0": mu1, "01": mu2, "00": 0}
    changes = {
        "11": [
            ("01", b1),
            ("10", b2),
            ("p1", x.partial_breakdown_rate),
            ("00", x.joint_breakdown_rate),
        ],
        "10": [("00", b1), ("11", r2), ("p0", lone)],
        "p1": [("01", b1), ("p0", b2), ("11", r1), ("00", x.joint_partial_breakdown_rate)],
        "p0": [("p1", r2), ("10", r1), ("00", lone)],
        "01": [("00", b2), ("11", r1)],
        "00": [
            ("10", r1),
            ("01", r2),
            ("11", x.joint_recovery_rate),
            ("p1", x.joint_partial_recovery_rate),
        ],
    }

    def moves(n: int, phase: str) -> Moves:
        if n < S:
            yield (n + 1, phase), M * lam + max(S1 - n, 0) * a1 + min(S2, S - n) * a2
        elif n < L:
            yield (n + 1, phase), (M + S - n) * lam
        if n and phase != "00":
            yield (n - 1, phase), repair[phase]
        for other, rate in changes[phase]:
            yield (n, other), rate

    states, p = _sparse_lu((0, "11"), moves)
    return states, p, _measures(x, np.array([n for n, _ in states]), p)


def two_modes_shared(x: Any) -> Result:
    M, N, R, r, T = x.machines, x.capacity, x.repairmen, x.extra_repairmen, x.extra_threshold
    (lam1, beta1, mu1, extra1, nu1), (lam2, beta2, mu2, extra2, nu2) = x.modes

    def moves(i: int, j: int) -> Moves:
        n = i + j
        if n < N:
            running = min(M, N - n)
            yield (i + 1, j), running * lam1 * (beta1 if n >= R else 1)
            yield (i, j + 1), running * lam2 * (beta2 if n >= R else 1)
        busy, extra = min(n, R), min(r, (n - 1) // T)
        if i:
            yield (i - 1, j), (busy * mu1 + extra * extra1 + (n - busy - extra) * nu1) * i / n
        if j:
            yield (i, j - 1), (busy * mu2 + extra * extra2 + (n - busy - extra) * nu2) * j / n

    states, p = _sparse_lu((0, 0), moves)
    return states, p, _measures(x, np.array([i + j for i, j in states]), p)


def _explore(start: Any, moves: Callable[..., Moves]) -> tuple[list[Any], ...]:
    states, index, rows, columns, rates = [start], {start: 0}, [], [], []
    for row, state in enumerate(states):
        for target, rate in moves(*state):
            if target not in index:
                index[target] = len(states)
                states.append(target)
            rows.append(row)
            columns.append(index[target])
            rates.append(rate)
    return states, rows, columns, rates


def _sparse_lu(start: Any, moves: Callable[..., Moves]) -> tuple[list[Any], np.ndarray]:
    """Fix the first state's weight at 1, and solve for the rest."""
    states, rows, columns, rates = _explore(start, moves)
    flows = sparse.csc_array((rates, (columns, rows)), shape=(len(states),) * 2)
    system = sparse.csc_array(flows - sparse.diags_array(flows.sum(axis=0)))
    p = np.append(1, splu(system[1:, 1:]).solve(-system[1:, [0]].toarray().ravel()))
    return states, p / p.sum()


def _measures(x: Any, failed: np.ndarray, p: np.ndarray) -> dict[str, float]:
    return {
        "mean_failed": p @ failed,
        "mean_operating": p @ np.minimum(x.machines, x.machines + x.spares - failed),
        "mean_spares": p @ np.maximum(x.spares - failed, 0),
        "full_strength": p[failed <= x.spares].sum(),
        "availability": p[failed < x.capacity].sum(),
        "unavailability": p[failed == x.capacity].sum(),
    }
