"""Jain, Sharma and Singh, "Queueing Modelling of Machining System with Balking, Reneging,
Additional Repairmen and Two Modes of Failure", JKAU: Engineering Sciences 14(2), 53-71
(2002)."""

# The formulas and the verdicts are in the notebook. `own_fleet` checks the reader's parameters, and
# keeps the cost search to a size that can be run.

from machrep._lazy import submodules

__getattr__ = submodules(__name__)
