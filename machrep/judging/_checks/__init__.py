"""One file for each kind of check, whose outcomes `audit.py` combines. Start at `numbers.py`."""
