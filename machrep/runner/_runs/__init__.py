"""The steps of a run, which `reproduce.py` puts in order. Start at `execute.py`.

It runs papermill, and `failure.py` says why a run stopped. `pinning.py` checks the verdicts.
`folder.py` moves the results in, with their `record.py`, unless they differ only by `rounding.py`.
"""
