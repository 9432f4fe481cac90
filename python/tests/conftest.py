"""Builds the binary once, unless BRINK_BINARY names one."""

import os
import subprocess
from pathlib import Path

import pytest

import brink

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session", autouse=True)
def binary(tmp_path_factory):
    if "BRINK_BINARY" not in os.environ:
        path = tmp_path_factory.mktemp("bin") / "brink"
        subprocess.run(["go", "build", "-o", path, "./cmd/brink"], cwd=ROOT, check=True)
        os.environ["BRINK_BINARY"] = str(path)
    return os.environ["BRINK_BINARY"]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture
def drone():
    """The drone, with N open."""
    return brink.load(ROOT / "examples/drone.prism", const={"SKEW": 0}, disturb="gust_*")


@pytest.fixture
def fence():
    return ROOT / "examples/along-the-fence.json"
