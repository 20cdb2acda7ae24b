"""Keeps every test run, nbval's included, away from the committed figures."""

import os
from tempfile import TemporaryDirectory

import pytest


def pytest_configure(config: pytest.Config) -> None:
    scratch = TemporaryDirectory(prefix="machrep-")
    config.add_cleanup(scratch.cleanup)
    os.environ["MACHREP_FIGURES"] = scratch.name
    os.environ["MACHREP_QUIET"] = "1"
    os.environ.pop("MACHREP_MAX_STATES", None)
