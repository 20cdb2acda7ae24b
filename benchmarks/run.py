"""Prints the tables of docs/performance.md."""

import decimal
import os
import platform
import resource
import sys
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np

import machrep as mr
from benchmarks import peers
from machrep.markov.explore import explore
from machrep.markov.gth import stationary_in
from machrep.papers.switching_failure.printed import MODEL as SWITCHING
from machrep.papers.two_modes.printed import MODEL as MODES
from machrep.papers.unreliable_servers.printed import MODEL as SERVERS

REPEATS = 5


def servers(machines: int) -> mr.UnreliableServers:
    """The fleet fails at the rate 3 in all, which keeps its servers busy but not overwhelmed."""
    return SERVERS.replace(machines=machines, failure_rate=3 / machines)


def race(*jobs: Callable[[], Any]) -> list[float]:
    """The median time of each job, taking turns, after a run of each to warm up."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(REPEATS + 1):
        for job, taken in zip(jobs, times, strict=True):
            start = perf_counter()
            job()
            taken.append(perf_counter() - start)
    return [median(taken[1:]) for taken in times]


def truth(model: mr.Model) -> mr.Solution:
    """By elimination in plain Python, with 40 digits."""
    chain = explore(model)
    with decimal.localcontext(prec=40, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX):
        return mr.Solution(model, chain, stationary_in(decimal.Decimal, chain).astype(float))


def error(found: Mapping[Any, float], true: Mapping[Any, float]) -> float:
    """The worst relative error among the values above 1e-290."""
    return np.max(
        [abs(value / true[key] - 1) for key, value in found.items() if true[key] > 1e-290]
    )


def against_peer(name: str, target: str, times: list[float], errors: list[float]) -> None:
    ours, theirs = (
        f"{time:.2f} s | {worst:.0e}" for time, worst in zip(times, errors, strict=True)
    )
    print(f"| {name} | {ours} | {theirs} | {times[0] / times[1]:.2f} | {target} |", flush=True)


def sweep_job() -> None:
    rates = np.linspace(0.01, 1, 10_000).tolist()
    times = race(
        lambda: mr.sweep(SWITCHING, failure_rate=rates),
        lambda: [peers.switching_failure(SWITCHING, rate)[2] for rate in rates],
    )
    table, errors = mr.sweep(SWITCHING, failure_rate=rates).set_index("failure_rate"), []
    for rate in rates[::50]:
        true = truth(SWITCHING.replace(failure_rate=rate)).measures
        theirs = peers.switching_failure(SWITCHING, rate)[2]
        errors.append([error(table.loc[rate], true), error(theirs, true)])
    against_peer("sweep of 10,000 failure rates", "0.2", times, np.max(errors, axis=0).tolist())


def solve_job(name: str, target: str, model: mr.Model, peer: Callable[[Any], peers.Result]) -> None:
    times = race(lambda: model.solve().measures, lambda: peer(model))
    true, ours, (states, p, measures) = truth(model), model.solve(), peer(model)
    known = {state[:2]: q for state, q in true.probabilities.items()} | true.measures
    found = [
        {state[:2]: q for state, q in ours.probabilities.items()} | ours.measures,
        dict(zip(states, p, strict=True)) | measures,
    ]
    against_peer(name, target, times, [error(each, known) for each in found])


def alone(model: mr.Model) -> str:
    """States, time and peak memory, and how much of that the job added, in a fresh process."""

    def peak() -> float:
        unit = 1 if sys.platform == "darwin" else 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6

    servers(1000).solve()
    before, states = peak(), len(model.solve().vector)
    (time,) = race(lambda: model.solve().measures)
    return f"{states:,} | {time:.2f} s | {peak():.0f} MB | {peak() - before:.0f} MB"


def main() -> None:
    os.environ["MACHREP_QUIET"] = "1"
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| model | states | time | peak memory | of which the job |\n" + "| --- " * 5 + "|")
    sizes: dict[str, mr.Model] = {
        **{f"`UnreliableServers`, {n:,} machines": servers(n) for n in (10_000, 30_000, 100_000)},
        "`SwitchingFailure`, 1,000 spares": SWITCHING.replace(spares=1000),
        "`TwoModes`, `fifo`, 12 units": MODES.replace(crew="fifo", machines=9),
    }
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for name, row in zip(sizes, pool.map(alone, sizes.values()), strict=True):
            print(f"| {name} | {row} |", flush=True)
    print(
        "\n| job | ours | our error | script | its error | ratio | target |\n" + "| --- " * 7 + "|"
    )
    sweep_job()
    solve_job(
        "`UnreliableServers`, 100,000 machines", "1", servers(100_000), peers.unreliable_servers
    )
    shared = MODES.replace(crew="shared", machines=300, failure_rate_1=0.006, failure_rate_2=0.004)
    solve_job("`TwoModes`, `shared`, 300 machines", "1.5", shared, peers.two_modes_shared)
    stiff, hours = SERVERS.replace(failure_rate=1e-5), np.geomspace(1, 1e6, 100)
    (time,) = race(lambda: mr.transient(stiff, hours))
    print(f"\n`transient`, 66 states, 100 times up to 1e6: {time:.2f} s")


if __name__ == "__main__":
    main()
