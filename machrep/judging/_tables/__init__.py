"""Parts of `pasted.py` and `digits.py`. Start at `numerals.py`, which reads one printed number.

`spaced.py` and `tabular.py` find a table's cells, and `matching.py` finds our value for each.
"""
