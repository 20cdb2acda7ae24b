import pandas as pd

from machrep.analysis import sizing
from support.cases import close


def test_one_machine_and_one_repairman_against_the_geometric_series():
    """With ρ = 1/2, S spares leave it down 1/(2^(S+2) − 1) of the time: under 1% from S = 5."""
    brief = sizing.Brief(
        machines=1,
        mean_time_between_failures=2,
        mean_repair_time=1,
        cost_repairman=1000,
        availability_target=0.99,
    )
    best, designs = sizing.search(brief)
    assert (best.spares, best.repairmen) == (5, 1)
    assert designs[designs.feasible].cost.min() == close(5 * 12 + 1000 + 500 / 127)


def test_the_frontier_drops_what_costs_more_for_less():
    designs = pd.DataFrame({"outlay": [1, 2, 2, 3, 4], "unavailability": [0.5, 0.4, 0.2, 0.3, 0.1]})
    assert sizing.frontier(designs).index.tolist() == [0, 2, 4]
