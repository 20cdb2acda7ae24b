"""Studies of a model, with a file for each question. Start at `sweep.py`.

- On any model: `sweep.py`, `optimize.py`, `sensitivity.py`, `equations.py` and `prism.py`.
- On the textbook's fleet: `waiting.py`, and from an engineer's `brief.py` to its `sizing.py` and
  `what_if.py`.
"""

from machrep._lazy import submodules

__getattr__ = submodules(__name__)
