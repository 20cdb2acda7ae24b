import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest

import machrep as mr
from support.cases import MODELS, close
from support.toys import Endless, Graph, Pair


def test_a_pair_has_its_textbook_weights():
    solution = Pair(0.1, 1.0).solve()
    assert solution.probabilities == close({0: 1 / 1.22, 1: 0.2 / 1.22, 2: 0.02 / 1.22})
    assert solution.mean(lambda failed: failed**2) == close(0.28 / 1.22)
    assert solution.flow("repair") == close(0.22 / 1.22)
    assert solution.measures == close(
        {
            "availability": 1.2 / 1.22,
            "unavailability": 0.02 / 1.22,
            "failure_frequency": 0.02 / 1.22,
        }
    )


def test_exact_reads_a_float_as_the_decimal_it_prints_as():
    solution = Pair(0.1, 1).solve(exact=True)
    assert solution.probabilities == {0: Fraction(50, 61), 1: Fraction(10, 61), 2: Fraction(1, 61)}
    assert solution.mean(lambda failed: failed * 0.5) == Fraction(6, 61)
    assert solution.flow("failure") == Fraction(11, 61)


def test_exact_survives_a_float_constant_in_the_rule():
    class Third(Pair):
        def transitions(self, failed):
            return Pair(self.failure_rate * 0.1 / 3, self.repair_rate).transitions(failed)

    assert Third(3.0, 1.0).solve(exact=True).probabilities[2] == Fraction(1, 61)


@pytest.mark.parametrize(
    "options", [{}, {"exact": True}, {"method": "sor"}, {"method": "gauss-seidel"}]
)
class TestEveryMethod:
    def test_transient_states_get_zero(self, options):
        model = Graph((("new", "a", 1), ("a", "b", 1), ("b", "a", 3)))
        assert model.solve(**options).probabilities == close({"new": 0, "a": 0.75, "b": 0.25})

    def test_an_absorbing_state_takes_all(self, options):
        assert Pair(1.0, 0.0).solve(**options).probabilities == {0: 0, 1: 0, 2: 1}

    def test_a_rate_of_zero_is_no_transition(self, options):
        assert Pair(0.0, 1.0).solve(**options).probabilities == {0: 1}

    def test_loops_count_as_flow_and_parallel_moves_add(self, options):
        solution = Graph(((0, 0, 7), (0, 1, 1), (0, 1, 2), (1, 0, 1))).solve(**options)
        assert solution.probabilities == close({0: 0.25, 1: 0.75})
        assert solution.flow("move") == close(3.25)

    def test_two_closed_classes_are_refused(self, options):
        with pytest.raises(ValueError, match=r"2 closed classes.*'(left|right)'"):
            Graph(((0, "left", 1), (0, "right", 1))).solve(**options)

    @pytest.mark.parametrize("rate", [-1, math.nan, math.inf, "fast", None])
    def test_a_bad_rate_names_its_state(self, options, rate):
        with pytest.raises(ValueError, match="state 'bad' has a transition at rate"):
            Graph(((0, "bad", 1), ("bad", 0, rate))).solve(**options)


@pytest.mark.parametrize("seed", range(12))
def test_any_graph_balances(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(2, 150))
    edges = [(i, (i + 1) % n, 1.0) for i in range(n)]
    edges += [(*random.integers(n, size=2).tolist(), random.random()) for _ in range(seed * n)]
    p = Graph(tuple(edges)).solve().probabilities
    inflow, outflow = np.zeros(n), np.zeros(n)
    for a, b, rate in edges:
        outflow[a] += p[a] * rate
        inflow[b] += p[a] * rate
    assert inflow == close(outflow)
    assert sum(p.values()) == close(1)


@pytest.mark.parametrize("name", MODELS)
def test_sor_reports_how_it_converged(name):
    solution = MODELS[name].solve("sor")
    assert solution.iterations > 1
    assert solution.residual <= 1e-13
    assert solution.measures == close(MODELS[name].solve().measures, 1e-8)


@pytest.mark.parametrize("options", [{"max_iterations": 3}, {"w": 1.95, "max_iterations": 2000}])
def test_sor_raises_when_it_does_not_converge(options):
    with pytest.raises(mr.NotConverged, match="residual"):
        MODELS["NPolicy"].solve("sor", **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "lu"}, "method = 'lu'"),
        ({"method": "sor", "w": 2}, "w = 2"),
        ({"method": "sor", "exact": True}, "cannot be exact"),
        ({"max_states": 0}, "max_states = 0"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        Pair(1, 1).solve(**options)


def test_an_unknown_event_is_no_silent_zero():
    with pytest.raises(ValueError, match="no event 'repairs'"):
        Pair(1, 1).solve().flow("repairs")


def test_an_endless_rule_stops_at_the_limit():
    with pytest.raises(mr.TooLarge, match=r"Endless passed the limit of 1,000 states"):
        Endless(1, 1).solve(max_states=1000)


def test_endless_moves_from_one_state_stop_too():
    class Stuck(Pair):
        def transitions(self, failed):
            while True:
                yield mr.Transition(0, 1)

    with pytest.raises(mr.TooLarge, match="transitions"):
        Stuck(1, 1).solve(max_states=100)


@pytest.mark.parametrize(
    ("name", "changes", "blame"),
    [
        ("MachineRepair", {"machines": 2_000_000_000}, "machines = 2000000000"),
        ("TwoModes-fifo", {"machines": 57}, "crew = fifo, machines = 57"),
        ("TwoModes-fifo", {"machines": 2_000_000_000}, "crew = fifo"),
        ("SwitchingFailure", {"spares": 100_000}, "spares = 100000"),
    ],
)
def test_an_oversized_model_is_refused_before_its_rule_runs(name, changes, blame, monkeypatch):
    model = MODELS[name].replace(**changes)
    monkeypatch.setattr(type(model), "transitions", pytest.fail)
    with pytest.raises(mr.TooLarge, match=f"{blame}.*raise the limit"):
        model.solve()


def test_the_limit_can_be_raised(monkeypatch):
    monkeypatch.setenv("MACHREP_MAX_STATES", "5")
    with pytest.raises(mr.TooLarge):
        MODELS["MachineRepair"].solve()
    assert len(MODELS["MachineRepair"].solve(max_states=7).probabilities) == 7


def test_a_subclass_may_add_a_measure_for_one_state_at_a_time():
    @dataclass(frozen=True, kw_only=True)
    class Alarmed(mr.MachineRepair):
        def observe(self, state):
            return super().observe(state) | {"alarm": 1 if state.failed else 0}

    model = Alarmed(machines=2, failure_rate=0.1, repair_rate=1)
    assert model.solve().measures["alarm"] == close(0.22 / 1.22)


def test_an_infinite_value_counts_for_nothing_in_a_state_that_is_left_for_good():
    solution = Graph((("new", "a", 1), ("a", "b", 1), ("b", "a", 3))).solve()
    assert solution.mean({"new": math.inf, "a": 4, "b": 8}.get) == close(5)


def test_with_no_events_a_time_per_event_is_zero_or_infinite():
    fleet = mr.MachineRepair(machines=1, failure_rate=0, repair_rate=1)
    assert fleet.solve().measures["mean_sojourn"] == 0
    stuck = fleet.replace(failure_rate=1, repair_rate=0)
    assert stuck.solve().measures["mean_sojourn"] == math.inf


def test_a_state_cannot_be_nan():
    with pytest.raises(ValueError, match="NaN, which is not even equal to itself"):
        Graph(((math.nan, 1, 1),)).solve()
