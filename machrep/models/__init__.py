"""The repair systems: one file each, with parameters, transitions and measures.

Start at `machine_repair.py`, the textbook's. `fleet.py` holds what the systems share, and
`parameters.py` what declares a field.
"""

from machrep._lazy import submodules

__getattr__ = submodules(__name__)
