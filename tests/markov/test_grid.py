"""The short cut for large chains must change nothing."""

from dataclasses import dataclass

import pytest

import machrep as mr
from machrep.markov import grid
from machrep.markov.explore import explore
from support.cases import MODELS, random_model


def moves(chain):
    events = [chain.events[event] for event in chain.event]
    return list(zip(chain.source, chain.target, chain.rate, events, strict=True))


@pytest.mark.parametrize("name", [name for name in MODELS if MODELS[name].grid()])
@pytest.mark.parametrize("seed", range(6))
def test_it_finds_the_same_chain(name, seed, monkeypatch):
    model = random_model(name, seed)
    plain = explore(model)
    monkeypatch.setattr(grid, "WORTHWHILE", 0)
    quick = grid.explore_grid(model, 1000)
    assert repr(quick.states) == repr(plain.states)
    assert moves(quick) == moves(plain)


def with_extra(move):
    @dataclass(frozen=True, kw_only=True)
    class Changed(mr.MachineRepair):
        def transitions(self, state):
            yield from super().transitions(state)
            if state.failed == 7:
                yield move(state)

    return Changed(machines=3000, failure_rate=1e-4, repair_rate=1)


def test_a_subclass_may_leave_the_grid():
    model = with_extra(lambda state: mr.Transition(state._replace(failed=-1), 1))
    assert len(model.solve().probabilities) == 3002


def test_a_bad_rate_still_names_its_state():
    with pytest.raises(ValueError, match=r"State\(failed=7\)"):
        with_extra(lambda state: mr.Transition(state, -1)).solve()
