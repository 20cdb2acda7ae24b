"""Export a model for the PRISM and Storm model checkers."""

import re
from collections.abc import Iterable

import numpy as np

from machrep.markov.explore import explore
from machrep.markov.measures import observations
from machrep.markov.model import Model


def to_prism(model: Model, *, max_states: int | None = None) -> str:
    """A PRISM-language CTMC with the label "down", and a reward for each state-based measure.

    The variable `s` numbers the states, and a comment names each. The event "repair" becomes the
    action `on_repair`.
    """
    chain = explore(model, max_states)
    seen = observations(model, chain.states)
    down = seen["unavailability"]
    order = np.argsort(down, kind="stable")  # down states come last, so the label is short
    number = np.argsort(order)
    actions = _identifiers(f"on_{event}" for event in chain.events)
    commands: list[list[str]] = [[] for _ in chain.states]
    for i, j, rate, event in zip(chain.source, chain.target, chain.rate, chain.event, strict=True):
        commands[i].append(f"  [{actions[event]}] s={number[i]} -> {rate} : (s'={number[j]});")
    lines = [_comment(model), "ctmc", "", "module chain"]
    lines.append(f"  s : [0..{max(len(order) - 1, 1)}] init {number[0]};")
    for i in order:
        lines += ["  " + _comment(chain.states[i]), *commands[i]]
    lines += ["endmodule", "", f'label "down" = s>={(~down).sum()};']
    for name, values in zip(_identifiers(seen), seen.values(), strict=True):
        values = np.broadcast_to(values, len(order))[order].astype(float)
        rewards = [f"  s={s} : {value};" for s, value in enumerate(values) if value]
        lines += ["", f'rewards "{name}"', *(rewards or ["  true : 0;"]), "endrewards"]
    return "\n".join(lines) + "\n"


def _comment(value: object) -> str:
    return "// " + " ".join(ascii(value).split())


def _identifiers(names: Iterable[str]) -> list[str]:
    found: list[str] = []
    for name in names:
        word = re.sub(r"\W|^(?=\d|$)", "_", name, flags=re.ASCII)
        while word in found:
            word += "_"
        found.append(word)
    return found
