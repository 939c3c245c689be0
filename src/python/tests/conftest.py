"""The tests take the installed package, and the wdn command from the PATH; .ci/python sets up both."""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

import wdn_fast


@pytest.fixture(scope="session")
def root() -> Path:
    return Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def hanoi() -> wdn_fast.Problem:
    return wdn_fast.load("hanoi")


@pytest.fixture
def designs(hanoi: wdn_fast.Problem) -> np.ndarray:
    return np.random.default_rng(1).choice([2, 4, 5], p=[0.05, 0.15, 0.8], size=(2500, len(hanoi.decisions)))


@pytest.fixture
def python(tmp_path: Path) -> Callable[..., str]:
    """Runs a program in an interpreter of its own, which must end well, and returns what it printed."""

    def run(program: str, **environment: str) -> str:
        (tmp_path / "program.py").write_text(program)
        done = subprocess.run([sys.executable, "program.py"], cwd=tmp_path, env=os.environ | environment, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
