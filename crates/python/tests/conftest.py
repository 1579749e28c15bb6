from pathlib import Path

import pytest

import certisect


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[3]


@pytest.fixture(scope="session")
def bracket(root):
    """The block from (0, 0, 0) to (40, 20, 10), with a hole of radius 4 along z at (10, 10)."""
    return certisect.read(root / "examples/bracket.step")
