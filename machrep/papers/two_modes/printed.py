"""The paper's equations, product form and measures, as printed. Its N is M + S."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import factorial, prod
from typing import Any

from machrep.analysis.equations import Balance
from machrep.models.two_modes import Mode, State, TwoModes

#: The paper has no numbers, so this example is ours.
MODEL = TwoModes(
    machines=6,
    spares=3,
    repairmen=2,
    extra_repairmen=1,
    extra_threshold=4,
    failure_rate_1=0.3,
    failure_rate_2=0.2,
    repair_rate_1=1.5,
    repair_rate_2=0.6,
    extra_repair_rate_1=1,
    extra_repair_rate_2=0.5,
    join_prob_1=0.8,
    join_prob_2=0.7,
    renege_rate_1=0.2,
    renege_rate_2=0.1,
)
#: For R <= S and for S < R, fleets in which every printed range of states has members.
CASES = [
    MODEL.replace(machines=20 - s, spares=s, repairmen=r, extra_repairmen=3, extra_threshold=6)
    for r, s in ((2, 3), (4, 2))
]
GARBLED = (23, 24, 25, 26, 55, 56)  # in our copy


def equations(x: Any) -> list[Balance]:
    """The legible ones of 1–26 (R <= S) or 31–56 (S < R). Of two ranges, the narrower wins."""
    M, N, first = x.machines, x.capacity, x.repairmen <= x.spares
    one, two = x.modes
    inflows = [(one.repair, State(1, 0)), (two.repair, State(0, 1))]
    found = [Balance("1" if first else "31", State(0, 0), M * (one.failure + two.failure), inflows)]
    for n in range(1, N + 1):
        found += _on_axis(x, n, one, two, State, 0)
        found += _on_axis(x, n, two, one, lambda own, other: State(other, own), 9)
        for i in range(1, n):
            found += _inside(x, i, n - i)
    return found


def _counts(x: Any) -> tuple[int, ...]:
    return x.machines, x.capacity, x.spares, x.repairmen, x.extra_repairmen, x.extra_threshold


def _departures(x: Any, mode: Mode, count: int, extra: int) -> Any:
    R = x.repairmen
    return R * mode.repair + extra * mode.extra_repair + (count - R - extra) * mode.renege


def _on_axis(
    x: Any, n: int, own: Mode, other: Mode, state: Callable[[int, int], State], shift: int
) -> list[Balance]:
    """Equations 2–10 or 32–40; those of mode 2 are numbered 9 higher."""
    M, N, S, R, r, T = _counts(x)
    here, above = (n - 1) // T, n // T  # extra repairmen at work at n, and at n + 1
    running = (M, M) if n <= S else (N - n, N - n + 1)
    if n < R:
        label = 2 if n <= S else 3
    elif n == R:
        label = 3 if R <= S else 4
    elif n < T:
        label = 4 if n <= S else 5
    elif n % T == 0 and above <= r:
        label = 6 if n == T else 7 if above < r else 8
    elif n > r * T:
        label, here, above = 9 if n < N else 10, r, r
    else:
        return []  # none is printed for the states between two multiples of T
    leaving = n * own.repair if n < R else _departures(x, own, n, here)
    returning = (n + 1) * own.repair if n < R else _departures(x, own, n + 1, above)
    inflows = [(running[1] * own.failure * (own.join if n > R else 1), state(n - 1, 0))]
    if n < N:
        leaving += running[0] * own.failure * (own.join if n >= R else 1) + M * other.failure
        inflows += [(returning, state(n + 1, 0)), (other.repair, state(n, 1))]
    return [Balance(str(label + shift + 30 * (S < R)), state(n, 0), leaving, inflows)]


def _inside(x: Any, i: int, j: int) -> list[Balance]:
    """Equations 20–22 or 50–54."""
    M, N, S, R, r, T = _counts(x)
    n, here, above = i + j, 0, 0
    if n <= T:
        label = 20 + (n > min(R, S)) + (n > max(R, S)) + 30 * (S < R)
    elif S < R and n < r * T:
        label, here, above = 54 if n % T else 53, (n - 1) // T, (n - 1) // T + 1
    else:
        return []
    running = (M, M) if n <= S else (N - n, N - n + 1)
    outflow, inflows = 0, []
    for mode, count, di, dj in (x.modes[0], i, 1, 0), (x.modes[1], j, 0, 1):
        failure = mode.failure * (mode.join if n > R else 1)
        leaving = count * mode.repair if n <= R else _departures(x, mode, count, here)
        returning = (count + 1) * mode.repair if n <= R else _departures(x, mode, count + 1, above)
        outflow += running[0] * failure + leaving
        inflows += [
            (running[1] * failure, State(i - di, j - dj)),
            (returning, State(i + di, j + dj)),
        ]
    return [Balance(str(label), State(i, j), outflow, inflows)]


def weight(x: Any, i: int, j: int, first_case: bool = False) -> Fraction | None:
    """P(i,j) / P(0,0) by 27–30 (R <= S) or 57–59 (S < R). None where our copy is garbled.

    Our copy of 29 has lost the factor (R!)², which we take from its twin in 59.
    """
    M, N, S, R, r, T = _counts(x)
    n = i + j
    if i and j and n > T:
        return None
    plenty = max(R, S) if first_case else S  # the branches up to here have M to the power n
    total = Fraction(M**n) if n <= plenty else Fraction(M**S * factorial(M), factorial(N - n))
    for mode, count in zip(x.modes, (i, j), strict=True):
        total *= (mode.failure / mode.repair) ** count
        if n <= R or count == 0:
            total /= factorial(count)
        else:
            rates = (_departures(x, mode, k, min(r, (k - 1) // T)) for k in range(R + 1, count + 1))
            total *= mode.join ** (count - R) / factorial(R) / prod(d / mode.repair for d in rates)
    return total


#: The number of each formula in `formulas`, its symbol, and the measure that it is meant to be.
FORMULAS = {
    61: ("E(N_1)", "mean_failed_1"),
    62: ("E(N_2)", "mean_failed_2"),
    63: ("E(I)", "mean_idle"),
    64: ("E(B)", "mean_busy"),
    65: ("E(O)", "mean_operating"),
    66: ("E(S)", "mean_spares"),
    67: ("E(A)", "mean_extra_busy"),
    68: ("MA", "machine_availability"),
    69: ("OU", "utilisation"),
    72: ("A_V", "full_strength"),
}


def formulas(x: Any, p: Mapping[Any, Any], corrected: bool = False) -> dict[str, Any]:
    """Equations 61–69 and 72 on any distribution over states that begin (i, j).

    As printed, 62 has no value: both its sums run over i. And 63 has two unequal sides, of which
    the middle one is given here. The formulas that use those two are given the corrected ones.
    """
    M, N, S, R, r, T = _counts(x)

    def total(low: int, high: int, weight: Callable[[int], Any] = lambda n: 1) -> Any:
        return sum(weight(s[0] + s[1]) * q for s, q in p.items() if low <= s[0] + s[1] <= high)

    ones, twos = (sum(state[k] * q for state, q in p.items()) for k in (0, 1))
    idle = total(0, R - 1, lambda n: R - n)
    return {
        "E(N_1)": ones,
        "E(N_2)": twos if corrected else None,
        "E(I)": idle if corrected else total(0, R - 1),
        "E(B)": R - idle,
        "E(O)": M - total(S + 1, N, lambda n: n - S),
        "E(S)": total(0, S, lambda n: S - n),
        "E(A)": sum(k * total(k * T + 1, (k + 1) * T) for k in range(1, r))
        + r * total(r * T + 1, N),
        "MA": 1 - (ones + twos) / N,
        "OU": 1 - idle / R,
        "A_V": total(0, S),
    }
