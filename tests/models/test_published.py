"""Worked examples from books and from other people's software, to their printed digits."""

from dataclasses import dataclass

import pytest

import machrep as mr
from support.cases import close


def printed(text):
    """Agreement to half a unit of the last digit."""
    return pytest.approx(float(text), rel=0, abs=0.5 * 10 ** -len(text.partition(".")[2]))


def cut(text):
    """For a source that cuts its numbers short: agreement in every digit shown."""
    unit = 10 ** -len(text.partition(".")[2])
    return pytest.approx(float(text) + unit / 2, rel=0, abs=unit / 2)


ROSSETTI = {  # repairmen: L, Lq, busy, utilisation, cost, machine availability
    1: "2.674 1.744 0.930 0.930 175.460 0.465",
    2: "1.661 0.325 1.336 0.668 129.655 0.668",
    3: "1.457 0.040 1.417 0.472 132.419 0.709",
    4: "1.430 0.002 1.428 0.357 145.816 0.714",
    5: "1.429 0.000 1.429 0.286 160.714 0.714",
}


def test_rossetti_kslbook_example_c6_table_c3():
    shop = mr.MachineRepair(machines=5, failure_rate=0.1, repair_rate=0.25)
    best = mr.optimize(
        shop, lambda m, x: 60 * x["mean_failed"] + 15 * m.repairmen, over={"repairmen": ROSSETTI}
    )
    assert best.model.repairmen == 2
    for x in best.table.itertuples():
        ours = [x.mean_failed, x.mean_waiting, x.mean_busy, x.mean_busy / x.repairmen, x.cost]
        assert [*ours, x.mean_operating / 5] == [printed(n) for n in ROSSETTI[x.repairmen].split()]


def test_kolkmeyer_in_an_introduction_to_management_science():
    solution = mr.MachineRepair(machines=6, failure_rate=0.05, repair_rate=0.5).solve()
    x = solution.measures
    assert solution.mean(lambda state: state.failed == 0) == printed("0.4845")
    assert x["mean_waiting"] == printed("0.3297")
    assert x["mean_failed"] == printed("0.8451")
    assert x["mean_wait"] == printed("1.279")
    assert x["mean_sojourn"] == printed("3.279")
    # The book's "probability of waiting" is the share of time that the repairman is busy.
    assert x["mean_busy"] == printed("0.5155")
    assert x["wait_prob"] == printed("0.4360")


def test_r_queueing_0_2_11_mm1kk():
    x = mr.MachineRepair(machines=2, failure_rate=0.25, repair_rate=4).solve().measures
    assert x["mean_sojourn"] == printed("0.2647059")
    assert x["mean_wait"] == printed("0.015")
    assert x["mean_failed"] == printed("0.12")
    assert x["mean_waiting"] == printed("0.0069")


class Erlang(mr.Model):
    def initial_state(self):
        return 0, 0

    def transitions(self, state):
        failed, stage = state
        yield mr.Transition((failed + 1, stage), (3 - failed) * 1.5, "failure")
        if failed and stage < 2:
            yield mr.Transition((failed, stage + 1), 2.2, "stage")
        elif failed:
            yield mr.Transition((failed - 1, 0), 2.2, "repair")


def test_queueing_systems_assistance_calculator_m_erlang_1_k_k():
    solution = Erlang().solve()
    failed = solution.mean(lambda state: state[0])
    assert solution.probabilities[0, 0] == cut("0.0029883")
    assert failed == cut("2.51257209")
    assert solution.flow("repair") == cut("0.7311418")
    assert failed / solution.flow("repair") == cut("3.43650426")


@dataclass(frozen=True)
class Coverage(mr.Model):
    failure: float = 1 / 5000
    repair: float = 1 / 4
    coverage: float = 0.9

    def initial_state(self):
        return "two_up"

    def transitions(self, state):
        moves = {
            "two_up": {
                "reconfig": 2 * self.coverage * self.failure,
                "reboot": 2 * (1 - self.coverage) * self.failure,
            },
            "reconfig": {"one_up": 120},
            "reboot": {"one_up": 6},
            "one_up": {"two_up": self.repair, "none_up": self.failure},
            "none_up": {"one_up": self.repair},
        }
        return [mr.Transition(*move) for move in moves[state].items()]

    def is_down(self, state):
        return state in ("reboot", "none_up")


def test_octave_queueing_ctmc_after_heimann_mittal_and_trivedi():
    assert Coverage().solve().probabilities == {
        "two_up": printed("0.9983916"),
        "reconfig": printed("0.000002995"),
        "reboot": printed("0.0000066559"),
        "one_up": cut("0.00159742"),
        "none_up": printed("0.0000012779"),
    }
    assert mr.mttf(Coverage()) == printed("24857")


@pytest.mark.parametrize(
    ("repair_rate", "percent"),
    [(52.142857143, 99.94395322369579), (365, 99.99181150494746), (8760, 99.99965758760626)],
)
def test_prism_three_of_four_in_saifalam_prism_probabilistic_model_checker(repair_rate, percent):
    rates = {"failure_rate": 0.05, "spare_failure_rate": 0.05, "repair_rate": repair_rate}
    model = mr.MachineRepair(machines=3, spares=1, min_operating=3, **rates)
    assert 100 * mr.transient(model, [1]).reliability.item() == close(percent)
