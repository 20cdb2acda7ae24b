"""The machine repair problem as a Markov chain: models, solvers and analyses."""

from machrep.markov.limits import TooLarge
from machrep.markov.model import Model, Transition
from machrep.markov.solution import Solution
from machrep.markov.sor import NotConverged
from machrep.models.f_policy import FPolicy
from machrep.models.machine_repair import MachineRepair
from machrep.models.n_policy import NPolicy
from machrep.models.switching_failure import SwitchingFailure
from machrep.models.two_modes import TwoModes
from machrep.models.unreliable_servers import UnreliableServers
