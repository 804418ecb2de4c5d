from pathlib import Path

import pytest

import core


@pytest.fixture(scope="session")
def sample_file():
    return Path(__file__).with_name("law-format-1.json")


@pytest.fixture(scope="session")
def law(sample_file):
    """F = rho U² d² (24/Re + 0.4), with d in mm, F in mN, and L and g spare."""
    return core.load(sample_file)
