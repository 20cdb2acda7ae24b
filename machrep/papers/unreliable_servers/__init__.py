"""Jain, Mittal and Kumari, "(m, M) Machining system with two unreliable servers, mixed spares and
common-cause failure" (Springer open access, published online 2015)."""

# The formulas and the verdicts are in the notebook. It calls:
# - `cases`: our example, the readings, the seeded assumptions, and the long searches over them.
# - `solvers`: the paper's SOR, and the usual solution of equations that need not conserve anything.
# - `drawing`: the picture of a leak, and Figure 2.

from machrep._lazy import submodules

__getattr__ = submodules(__name__)
