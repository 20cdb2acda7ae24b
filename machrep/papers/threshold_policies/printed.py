"""The paper's equations, as printed, each beside the quantity that it is meant to equal.

Every closed form is given the true P(0,0) or Q(0,0), so that one fault does not hide another. A
misprinted index that leaves a formula without meaning (in 17, 29, 38, 42 and 44) is read as in the
equation that the formula comes from.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from math import prod
from typing import Any, NamedTuple

from machrep.markov.solution import Solution


class Check(NamedTuple):
    """One use of an equation. `printed` is None where our copy is illegible."""

    label: str
    quantity: str
    truth: Any
    printed: Any
    corrected: Any = None


#: What turns each wrong formula into the `corrected` value of its checks.
CORRECTIONS = {
    "15d": "it gives P(1,1), not P(0,1), and only if its second product ends at F − 1, not L − 1",
    "35": "drop the “1 +” from the first sum, which adds exactly N",
    "42": "the second term should be +(δ/2)(1+δ)^F (L−F)(L+F+1−2S)",
    "43": "M[…] should be M − […]; the minus sign may be lost in our copy alone",
    "44": "the leading terms should be ((1+δ)^S − 1)/δ, and both sums should start at n = 0",
    "48": "drop the “1 +” from the first sum",
    "51": "subtract it from M; start the fourth term at n = S + 1; in the last, μ^n should be "
    "μ^(n−N)",
    "52": "it is the shortfall, so subtract it from M",
    "53": "add the term for n = 0, which is S Q(0,0)",
    "54": "add the term for n = 0, which is S Q(0,0)",
}


def over(low: int, high: int, term: Callable[[int], Any]) -> Fraction:
    """A sum with both limits included, as in print."""
    return sum(map(term, range(low, high + 1)), Fraction(0))


def _notation(solution: Solution) -> tuple[Any, ...]:
    """M, S, L, the threshold, μ, the start-up rate, P(n, j), λ_n, and λ_p ... λ_q (1 if p > q)."""
    x: Any = solution.model
    return (
        *(x.machines, x.spares, x.capacity, x.threshold, x.repair_rate, x.startup_rate),
        lambda n, j: solution.probabilities.get((n, j), 0),
        x.arrival_rate,
        cache(lambda p, q: prod(map(x.arrival_rate, range(p, q + 1)), start=Fraction(1))),
    )


def f_policy(solution: Solution) -> Iterator[Check]:
    """Equations 1–17 and 36–45, on an exact solution of an `FPolicy`."""
    M, S, L, F, mu, beta, P, lam, lams = _notation(solution)
    d, p00, true = beta / mu, P(0, 0), solution.measures
    grown = (1 + d) ** F
    c = mu * d * grown  # the paper's δ_F, over P(0,0)

    yield Check("1", "balance", mu * P(1, 0), beta * p00)
    for n in range(1, L):
        if n <= F:
            yield Check("2", "balance", mu * P(n + 1, 0), (mu + beta) * P(n, 0))
        else:
            yield Check("3", "balance", P(n + 1, 0), P(n, 0))
        inflow, outflow = lam(n - 1) * P(n - 1, 1), (lam(n) + mu) * P(n, 1)
        if n <= F:
            yield Check("6", "balance", inflow + mu * P(n + 1, 1) + beta * P(n, 0), outflow)
        elif n <= L - 2:
            yield Check("7", "balance", inflow + mu * P(n + 1, 1), outflow)
        else:
            yield Check("8", "balance", inflow, outflow)
    yield Check("4", "balance", lam(L - 1) * P(L - 1, 1), mu * P(L, 0))
    yield Check("5", "balance", mu * P(1, 1) + beta * p00, lam(0) * P(0, 1))
    yield Check("9", "balance", 1, over(0, L - 1, lambda n: P(n, 0) + P(n, 1)) + P(L, 0))

    def nested(n: int, top: int, last: int | None = None) -> Fraction:
        end = top if last is None else last
        return over(0, top - n, lambda m: mu**m * lams(n + m + 1, end)) / lams(n, top)

    @cache
    def open_(n: int) -> Fraction:
        """The bracket of equation 16, over P(0,0). From n = F on, it is equation 14."""
        return c * (
            nested(n, L - 1) - d * over(1, F - n, lambda k: nested(n, F - k) / (1 + d) ** k)
        )

    for n in range(1, L + 1):
        shut = d * (1 + d) ** (n - 1) if n <= F else d * grown
        yield Check("10" if n <= F else "11", "P(n,0)", P(n, 0), shut * p00)
    yield Check("12", "P(L−1,1)", P(L - 1, 1), c / lam(L - 1) * p00)
    if F < L - 1:  # as equation 8 requires
        yield Check("13", "P(L−2,1)", P(L - 2, 1), (lam(L - 1) + mu) * c / lams(L - 2, L - 1) * p00)
    for n in range(L):
        yield Check("14" if n >= F else "16", "P(n,1)", P(n, 1), open_(n) * p00)
    yield Check("15", "an empty product", 1, lams(L, L - 1))
    if F >= 1:
        printed = c * nested(F - 1, L - 1) - d * c / (lam(F - 1) * (1 + d))
        yield Check("15a", "P(F−1,1)", P(F - 1, 1), printed * p00)
    if F >= 2:
        one, two = (lam(F - 1) + mu) / lams(F - 2, F - 1) / (1 + d), 1 / lam(F - 2) / (1 + d) ** 2
        yield Check(
            "15b", "P(F−2,1)", P(F - 2, 1), None, c * (nested(F - 2, L - 1) - d * (one + two)) * p00
        )
    if F >= 3:
        one = (lams(F - 2, F - 1) + mu * lam(F - 1) + mu**2) / lams(F - 3, F - 1) / (1 + d)
        two, three = (
            (lam(F - 2) + mu) / lams(F - 3, F - 2) / (1 + d) ** 2,
            1 / lam(F - 3) / (1 + d) ** 3,
        )
        ours = c * (nested(F - 3, L - 1) - d * (one + two + three))
        yield Check("15c", "P(F−3,1)", P(F - 3, 1), None, ours * p00)
        slip = c * d * (nested(1, F - 1, last=L - 1) - nested(1, F - 1)) / (1 + d)
        yield Check(
            "15d", "P(0,1)", P(0, 1), (open_(1) - slip) * p00, (mu * open_(1) + beta) * p00 / lam(0)
        )
    blocked = grown * (1 + d * (L - F))
    yield Check("17", "1/P(0,0)", 1 / p00, blocked + over(0, L - 1, open_))

    shut = (1 - grown * (1 - F * d)) / d + (L - F) * (L + F + 1) * d * grown / 2
    yield Check(
        "36", "E(N_F)", true["mean_failed"], (shut + over(1, L - 1, lambda n: n * open_(n))) * p00
    )
    yield Check("37", "P(I_F)", true["server_idle"], (open_(0) + 1) * p00)
    yield Check("38", "P(B_F)", true["server_busy"], (over(1, L - 1, open_) + blocked - 1) * p00)
    yield Check("39", "P(ST_F)", true["starting_up"], grown * p00)
    yield Check("40", "P(SB_F)", true["blocked"], blocked * p00)
    yield Check("41", "P(BS_F)", true["building_up"], d * grown * (L - F) * p00)

    short = over(S + 1, L - 1, lambda n: (n - S) * open_(n))
    shelf = over(1, S - 1, lambda n: (S - n) * open_(n))
    operating, spares = true["mean_operating"], true["mean_spares"]
    if S < F:
        short += (1 + d) ** S / d * (1 - (1 - d * (F - S)) * (1 + d) ** (F - S))
        printed = short - d / 2 * grown * (L - F - 1) * (L + F - 2 * S)
        ours = short + d / 2 * grown * (L - F) * (L + F + 1 - 2 * S)
        yield Check("42", "E(O_F)", operating, M - printed * p00, M - ours * p00)
        printed = 1 - S + (1 + d) / d * ((1 + d) ** (S - 2) - 1) + shelf
        ours = ((1 + d) ** S - 1) / d + S * open_(0) + shelf
        yield Check("44", "E(S_F)", spares, printed * p00, ours * p00)
    else:
        short += d / 2 * grown * (L - S) * (L - S + 1)
        yield Check("43", "E(O_F)", operating, M * short * p00, M - short * p00)
        ours = (grown - 1) / d + (S - F) * grown * (1 + d * (S - F - 1) / 2) + S * open_(0) + shelf
        yield Check("45", "E(S_F)", spares, None, ours * p00)


def n_policy(solution: Solution) -> Iterator[Check]:
    """Equations 18–35 and 46–54, on an exact solution of an `NPolicy`."""
    M, S, L, N, mu, gamma, Q, lam, lams = _notation(solution)
    q00, true = Q(0, 0), solution.measures

    yield Check("18", "balance", mu * Q(1, 1), lam(0) * q00)
    for n in range(1, L):
        called = gamma if n >= N else 0
        yield Check(
            "20" if called else "19",
            "balance",
            (lam(n) + called) * Q(n, 0),
            lam(n - 1) * Q(n - 1, 0),
        )
        inflow = lam(n - 1) * Q(n - 1, 1) + mu * Q(n + 1, 1) + called * Q(n, 0)
        label = "24" if called else "22" if n == 1 else "23"
        yield Check(label, "balance", (lam(n) + mu) * Q(n, 1), inflow)
    yield Check("21", "balance", gamma * Q(L, 0), lam(L - 1) * Q(L - 1, 0))
    yield Check("25", "balance", mu * Q(L, 1), lam(L - 1) * Q(L - 1, 1) + gamma * Q(L, 0))
    yield Check("26", "balance", 1, q00 + over(1, L, lambda n: Q(n, 0) + Q(n, 1)))

    def theta(i: int) -> Fraction:
        return lam(i) / (lam(i) + gamma)

    @cache
    def thetas(n: int) -> Fraction:
        return prod(map(theta, range(N, n + 1)), start=Fraction(1))

    def idle(n: int) -> Fraction:
        """Equations 27–29, over Q(0,0)."""
        return lam(0) / lam(n) * thetas(n) if n < L else theta(0) / (1 - theta(0)) * thetas(L - 1)

    def first(n: int) -> Fraction:
        return lam(0) / mu**n * over(0, n - 1, lambda m: mu**m * lams(m + 1, n - 1))

    def second(n: int) -> Fraction:
        terms = over(N, n - 1, lambda m: mu ** (m - N) * (1 - thetas(m)) * lams(m + 1, n - 1))
        return lam(0) / mu ** (n - N) * terms

    @cache
    def busy(n: int) -> Fraction:
        """Equations 32 and 34, over Q(0,0)."""
        return first(n) - second(n)

    for n in range(1, L + 1):
        yield Check("27" if n < N else "28" if n < L else "29", "Q(n,0)", Q(n, 0), idle(n) * q00)
        yield Check("32" if n <= N else "34", "Q(n,1)", Q(n, 1), busy(n) * q00)
    yield Check("30", "Q(1,1)", Q(1, 1), lam(0) / mu * q00)
    if N > 1:  # as equation 22 requires
        yield Check("31", "Q(2,1)", Q(2, 1), (lam(1) + mu) / mu**2 * lam(0) * q00)
    for letter, k in zip("abcde", (1, 2, 3, 4, L - N), strict=True):
        if 1 <= k <= L - N:  # these spell out equation 34 for n = N + k
            braces = sum(mu**j * lams(N + j + 1, N + k - 1) * (1 - thetas(N + j)) for j in range(k))
            printed = first(N + k) - lam(0) / mu**k * braces
            yield Check(f"33{letter}", "Q(n,1)", Q(N + k, 1), printed * q00)
    stray = over(0, N - 1, lambda n: 1 + idle(n)) + over(N, L, idle)
    yield Check(
        "35", "1/Q(0,0)", 1 / q00, stray + over(1, L, busy), over(0, L, idle) + over(1, L, busy)
    )

    def both(n: int) -> Fraction:
        return idle(n) + busy(n)

    yield Check("46", "E(N_N)", true["mean_failed"], None, over(1, L, lambda n: n * both(n)) * q00)
    yield Check("47", "P(B_N)", true["server_busy"], over(1, L, busy) * q00)
    yield Check("48", "P(I_N)", true["server_idle"], stray * q00, over(0, L, idle) * q00)
    yield Check("49", "P(ST_N)", true["starting_up"], over(N, L, idle) * q00)
    yield Check(
        "50", "P(BS_N)", true["building_up"], lam(0) * q00 * over(1, N - 1, lambda n: 1 / lam(n))
    )
    printed = short = over(S + 1, L, lambda n: (n - S) * both(n))
    if S < N:
        printed = over(S + 1, L, lambda n: (n - S) * idle(n)) + over(
            1, L, lambda n: (n - S) * first(n)
        )
        printed -= over(N + 1, L, lambda n: (n - S) * second(n)) / mu**N
    yield Check(
        "51" if S < N else "52", "P(O_N)", true["mean_operating"], printed * q00, M - short * q00
    )
    shelf = over(1, S - 1, lambda n: (S - n) * both(n))
    yield Check(
        "53" if S < N else "54", "P(S_N)", true["mean_spares"], shelf * q00, (S + shelf) * q00
    )
