"""How results are shown, by a notebook's `out` in `runner/output.py`. Start at `tables.py`.

- Tables: `tables.py` rounds and sets them, and `labels.py` says what each measure means.
- Figures: `plots.py` and `diagram.py`, in the look of `style.py`, over `_drawing/`.
- For the guides: `rule.py` shows a model's source, `comparison.py` sets a simulation beside a
  solution, and `advice.py` puts a fleet's sizing into words.
"""

from machrep._lazy import submodules

__getattr__ = submodules(__name__)
