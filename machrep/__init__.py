"""The machine repair problem as a Markov chain: models, solvers and analyses."""

from machrep.analysis.audit import leaks, mismatches
from machrep.analysis.equations import Balance, balance_equations, symbolic
from machrep.analysis.optimize import Infeasible, Optimum, optimize
from machrep.analysis.prism import to_prism
from machrep.analysis.sensitivity import elasticities, sensitivity
from machrep.analysis.sweep import sweep
from machrep.markov.first_passage import mttf
from machrep.markov.limits import TooLarge
from machrep.markov.model import Model, Transition
from machrep.markov.simulation import simulate
from machrep.markov.solution import Solution
from machrep.markov.sor import NotConverged
from machrep.markov.transient import transient
from machrep.models.f_policy import FPolicy
from machrep.models.machine_repair import MachineRepair
from machrep.models.n_policy import NPolicy
from machrep.models.switching_failure import SwitchingFailure
from machrep.models.two_modes import TwoModes
from machrep.models.unreliable_servers import UnreliableServers

__all__ = [
    "Balance",
    "FPolicy",
    "Infeasible",
    "MachineRepair",
    "Model",
    "NPolicy",
    "NotConverged",
    "Optimum",
    "Solution",
    "SwitchingFailure",
    "TooLarge",
    "Transition",
    "TwoModes",
    "UnreliableServers",
    "balance_equations",
    "elasticities",
    "leaks",
    "mismatches",
    "mttf",
    "optimize",
    "sensitivity",
    "simulate",
    "sweep",
    "symbolic",
    "to_prism",
    "transient",
]
