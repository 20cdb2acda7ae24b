"""What a reader of a paper's notebook would skip: its drawing and its long searches.

Start at the notebook, which holds all that the paper prints and computes every verdict. Each paper
has a folder here under its notebook's name, whose docstring is the paper's citation.
"""

from machrep._lazy import submodules

__getattr__ = submodules(__name__)
