"""Arrays, grids and batches must not change what a rule means."""

import builtins
import functools
import gc
import math
import warnings
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pytest

import machrep as mr
from machrep.markov._rules.rule import promised
from support.cases import MODELS, close
from support.toys import Toy, changed

SIX = {"machines": 6, "spares": 2, "failure_rate": 0.1, "repair_rate": 0.5}


def birth_and_death(births, deaths):
    weights = np.cumprod([1, *(np.array(births) / deaths)])
    return weights / weights.sum()


P_SIX = birth_and_death([0.6, 0.6, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1], 0.5)


@pytest.mark.parametrize("promise", [{}, {"vectorised": True}])
def test_an_in_place_operator_leaves_the_states_alone(promise):
    def observe(self, state):
        n = state.failed
        n -= self.spares
        return {"beyond": n}

    found = changed(mr.MachineRepair, observe=observe, derive=mr.Model.derive, **promise)
    assert found(**SIX).solve().measures["availability"] == close(1 - P_SIX[-1])


@pytest.mark.parametrize("promise", [{}, {"vectorised": True}])
def test_comparisons_add_up(promise):
    def observe(self, s):
        return mr.MachineRepair.observe(self, s) | {"crew": (s.failed >= 1) + (s.failed >= 3)}

    found = changed(mr.MachineRepair, observe=observe, **promise)(**SIX).solve().measures
    assert found["crew"] == close(P_SIX[1:].sum() + P_SIX[3:].sum())


def test_identity_and_length_are_those_of_one_state():
    def observe(self, s):
        return mr.NPolicy.observe(self, s) | {"working": s.busy is True}

    busy = changed(mr.NPolicy, observe=observe)(**mr.markov.model.parameters(MODELS["NPolicy"]))
    assert busy.solve().measures["working"] == close(busy.solve().measures["server_busy"])
    queued = changed(mr.TwoModes, is_down=lambda self, s: len(s.queue) >= 3)
    solution = queued(**mr.markov.model.parameters(MODELS["TwoModes-fifo"])).solve()
    long = sum(p for state, p in solution.probabilities.items() if state.failed >= 3)
    assert solution.measures["unavailability"] == close(long)


class Level(NamedTuple):
    level: float


@dataclass(frozen=True)
class Halves(mr.Model):
    """Round a ring of halves, from the integer 0. It makes both promises."""

    steps: int = 4000
    vectorised = True

    def initial_state(self):
        return Level(0)

    def transitions(self, state):
        yield mr.Transition(Level((state.level + 0.5) % (self.steps // 2)), 1)

    def observe(self, state):
        return {"level": state.level}

    def grid(self):
        return [range(self.steps)]


def test_a_field_that_starts_whole_keeps_its_halves():
    assert Halves().solve().measures["level"] == close(3999 / 4)


@pytest.mark.parametrize("promise", [{}, {"grid": mr.MachineRepair.grid}])
def test_a_large_subclass_adds_comparisons_too(promise):
    def transitions(self, state):
        n = state.failed
        yield mr.Transition(state._replace(failed=n + 1), self.arrival_rate(n), "failure")
        crew = (n >= 1) + (n >= 5)
        yield mr.Transition(state._replace(failed=n - 1), crew * self.repair_rate, "repair")

    kind = changed(mr.MachineRepair, transitions=transitions, **promise)
    found = kind(machines=1999, failure_rate=1.5 / 1999, repair_rate=1).solve().measures
    n = np.arange(1999)
    p = birth_and_death((1999 - n) * 1.5 / 1999, np.where(n >= 4, 2, 1))
    assert found["mean_failed"] == close(p @ np.arange(2000))
    assert round(found["mean_failed"], 4) == 5.5093


@pytest.mark.parametrize("name", ["vectorised", "grid"])
def test_a_promise_lapses_when_the_rule_changes_and_only_then(name):
    class Helper:
        def arrival_rate(self, failed):
            return 1

    assert all(promised(m, name) for m in MODELS.values())
    assert promised(changed(mr.MachineRepair, derive=mr.Model.derive, new=len)(**SIX), name)
    assert not promised(changed(mr.MachineRepair, is_down=Toy.is_down)(**SIX), name)
    assert not promised(type("Mixed", (Helper, mr.MachineRepair), {})(**SIX), name)


def swallowing(lam):
    try:
        return 1 / (lam - 0.5)
    except BaseException:
        return 7


def swallowing_between_the_ends(lam):
    try:
        return 0.3 < lam < 0.7
    except BaseException:
        return False


@pytest.mark.parametrize(
    "function",
    [
        lambda lam: (lam > 0.3) + (lam < 0.7),  # 1 at both ends
        lambda lam: ~(0.3 < lam < 0.7),
        lambda lam: (np.sqrt(lam) > 0.5) + (np.sqrt(lam) < 0.8),  # NumPy's truths add as "or"
        lambda lam: (lam > 0.3) is (lam < 0.7),
        lambda lam: -(lam == 0.5),
        lambda lam: [1, 5, 1][int(2.5 * lam)],
        lambda lam: len(str(lam)),
        lambda lam: (4 * lam).is_integer(),
        lambda lam: isinstance(lam, float) and 0.3 < lam < 0.7,
        lambda lam: type(lam) is float and 0.3 < lam < 0.7,
        lambda lam: round(lam, 1) + math.floor(3 * lam) + lam // 0.25 + lam % 0.25,
        swallowing,
        swallowing_between_the_ends,
        lambda lam: getattr(4 * lam, "is_integer", bool)(),
        lambda lam: builtins.type(lam) is float and 0.3 < lam < 0.7,
        lambda lam: (lambda: type(lam))() is float and 0.3 < lam < 0.7,
        lambda lam: (round(4 * lam * (1 - lam)) * 2**52 * 4 + 1) % 2,  # too long for a float
        lambda lam: (round(4 * lam * (1 - lam)) * 3) ** 40 % 2,
    ],
)
@pytest.mark.filterwarnings("ignore:Bitwise inversion")
def test_a_sweep_is_right_between_its_ends(function):
    rates = [k / 16 for k in range(1, 16)]
    model = changed(Toy, derive=lambda self, mean, flow: {"x": function(self.lam)})()
    assert mr.sweep(model, lam=rates).x.tolist() == [function(lam) for lam in rates]


def test_whole_rates_stay_whole_in_a_sweep():
    model = changed(Toy, derive=lambda self, mean, flow: {"x": isinstance(self.mu, int)})()
    rates = [1, 2.0] * 8
    assert mr.sweep(model, mu=rates).x.tolist() == [1, 0] * 8


LINE = """
@dataclass(frozen=True)
class Line(mr.Model):
    lam: float = 1e-3
    top: int = 1999
    notes: list = field(default_factory=list, compare=False)

    def initial_state(self):
        return (0,)

    def transitions(self, state):
        (n,) = state
        if n < self.top:
            yield mr.Transition((n + 1,), rate(self, self.lam, n), "failure")
        if n > 0:
            yield mr.Transition((n - 1,), 0.004, "repair")

    def is_down(self, state):
        return state[0] >= 3

    def grid(self):
        return [range(self.top + 1)]
"""
#: Each gives 2 * lam for plain numbers.
SEEING = {
    "type": "def rate(m, lam, n): return 2 * lam if type(n) is int and type(lam) is float else lam",
    "alias": "kind = type\ndef rate(m, lam, n): return lam * (1 + (kind(lam * n) is float))",
    "default": "def rate(m, lam, n, f=type): return lam * (1 + (f(lam * n) is float))",
    "builtins": "import builtins as b\n"
    "def rate(m, lam, n): return lam * (1 + (b.type(lam * n) is float))",
    "table": "T = {'f': lambda x: type(x) is float}\n"
    "def rate(m, lam, n): return lam * (1 + T['f'](lam * n))",
    "attribute": "def rate(m, lam, n): return lam * (2 - hasattr(lam * n, 'values'))",
    "compiled": "import json\ndef rate(m, lam, n):\n try: json.dumps(lam * n); return 2 * lam\n"
    " except TypeError: return lam",
}
#: Each keeps what it is given, and `held` lists that.
KEEPING = {
    "cache": "@functools.cache\ndef stress(lam, n): return 2 * lam + 0 * n\n"
    "def rate(m, lam, n): return stress(lam, min(n, 3))\n"
    "def held(m): return [stress(m.lam, n) for n in range(4)]",
    "typed cache": "@functools.lru_cache(typed=True)\ndef stress(lam, n): return 2 * lam + 0 * n\n"
    "def rate(m, lam, n): return stress(lam, min(n, 3))\n"
    "def held(m): return [x for x in gc.get_referents(stress) if isinstance(x, float)]",
    "dict": "D = {}\ndef rate(m, lam, n): D['last'] = lam + n; return 2 * lam\n"
    "def held(m): return D.values()",
    "global": "LAST = 0\ndef rate(m, lam, n):\n global LAST; LAST = lam + n; return 2 * lam\n"
    "def held(m): return [LAST]",
    "field": "def rate(m, lam, n): m.notes.append((lam + n,)); return 2 * lam\n"
    "def held(m): return [x for x, in m.notes]",
    "class": "def rate(m, lam, n): Line.last = lam + n; return 2 * lam\n"
    "def held(m): return [getattr(m, 'last', 0)]",
    "object": "class Log: last = 0\nL = Log()\n"
    "def rate(m, lam, n): L.last = lam + n; return 2 * lam\ndef held(m): return [L.last]",
    "slot": "class Log: __slots__ = ('last',)\nL = Log()\n"
    "def rate(m, lam, n): L.last = lam + n; return 2 * lam\n"
    "def held(m): return [getattr(L, 'last', 0)]",
    "closure": "def make(last=0):\n def rate(m, lam, n):\n  nonlocal last; last = lam + n\n"
    "  return 2 * lam\n return rate, lambda m: [last]\nrate, held = make()",
}


def line(source):
    names = {"__name__": "rules", "mr": mr, "dataclass": dataclass, "field": field}
    names |= {"functools": functools, "gc": gc}
    exec(f"{source}\n{LINE}", names)
    return names


def line_unavailability(lam, top):
    return birth_and_death([2 * lam] * top, 0.004)[3:].sum()


@pytest.mark.parametrize("way", SEEING | KEEPING)
def test_a_rule_neither_sees_a_stand_in_nor_keeps_one(way):
    names = line((SEEING | KEEPING)[way])
    large, small = names["Line"](), names["Line"](top=4)

    def kept(model):
        return set(map(type, names.get("held", lambda m: [])(model))) - {int, float}

    assert large.solve().measures["unavailability"] == close(1 / 8)
    assert not kept(large)
    rates = [k / 8000 for k in range(1, 13)]
    swept = mr.sweep(small, lam=rates).unavailability.tolist()
    assert swept == close([line_unavailability(lam, 4) for lam in rates])
    assert not kept(small)
    if way in KEEPING:
        for finer in mr.sensitivity, mr.balance_equations, lambda m: m.solve(exact=True).measures:
            with warnings.catch_warnings(action="ignore"):  # a cache rounds, and is told of
                finer(small)
            assert not kept(small)
        assert small.solve(exact=True).measures["unavailability"] == Fraction(3, 31)
    assert mr.mttf(small) == close(5500)


def test_a_cache_that_cannot_be_watched_gets_plain_numbers():
    """To the watch, this is a function of the standard library."""
    library = {"__name__": "statistics", "cached": functools.cache(lambda lam, n: 2 * lam + 0 * n)}
    names = line("def rate(m, lam, n): return stress(lam, min(n, 3))")
    names["stress"] = eval("lambda lam, n: cached(lam, n)", library)
    small, rates = names["Line"](top=4), [0.5e-3] * 6 + [1.5e-3] * 6
    assert names["Line"]().solve().measures["unavailability"] == close(1 / 8)
    swept = mr.sweep(small, lam=rates).unavailability.tolist()
    assert swept == close([line_unavailability(lam, 4) for lam in rates])
    assert {type(names["stress"](lam, n)) for lam in (1e-3, *rates) for n in range(4)} == {float}


def test_a_type_test_between_the_ends_of_a_sweep_is_found_in_a_swept_function():
    @dataclass(frozen=True)
    class Lawful(Toy):
        law: object = None

        def derive(self, mean, flow):
            return {"x": self.law(self.lam)}

    laws = [lambda lam: type(lam) is float and 0.3 < lam < 0.7]
    table = mr.sweep(Lawful(), law=laws, lam=[k / 8 for k in range(1, 8)])
    assert table.x.tolist() == [0, 0, 1, 1, 1, 0, 0]


def test_a_rule_that_keeps_no_stand_in_takes_the_short_cuts():
    names = line("calls = []\ndef rate(m, lam, n): calls.append(1); return 2 * lam")
    names["Line"]().solve()
    assert 0 < len(names["calls"]) < 20
    names["calls"].clear()
    mr.sweep(names["Line"](top=4), lam=np.linspace(1e-3, 2e-3, 2000))
    assert 0 < len(names["calls"]) < 20


def test_a_vectorised_model_keeps_no_array():
    seen = []

    def observe(self, state):
        seen.append(state.failed + 1)
        return mr.MachineRepair.observe(self, state)

    model = changed(mr.MachineRepair, observe=observe, vectorised=True)(**SIX)
    assert model.solve().measures["mean_failed"] == close(P_SIX @ np.arange(9))
    assert set(map(type, seen)) == {int}


def test_a_rule_that_keeps_a_log_is_run_at_every_point():
    names = line("log = []\ndef rate(m, lam, n): log.append(lam); return 2 * lam")
    rates = [k / 8000 for k in range(1, 13)]
    mr.sweep(names["Line"](top=4), lam=rates)
    assert sorted(set(names["log"])) == rates


def test_a_vectorised_model_is_observed_in_a_few_calls():
    calls = []

    def observe(self, state):
        calls.append(1)
        return mr.MachineRepair.observe(self, state)

    model = changed(mr.MachineRepair, observe=observe, vectorised=True)(**SIX | {"spares": 200})
    assert model.solve().measures["throughput"] == close(0.5)  # the repairman is never idle
    assert 0 < len(calls) < 20


@pytest.mark.parametrize("enabled", [True, False])
def test_the_collector_is_left_as_it_was(enabled):
    (gc.enable if enabled else gc.disable)()
    try:
        Toy().solve()
        assert gc.isenabled() is enabled
    finally:
        gc.enable()
