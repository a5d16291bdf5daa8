import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def root():
    return Path(__file__).parents[3]


@pytest.fixture
def paper():
    """The paper's example. At the date 20, B runs 0-18, A waits and runs 20-25, and C 25-37: 18 + 25 + 37 = 80."""
    return {"before": [16, 18, 22], "after": [5, 9, 12], "names": ["A", "B", "C"]}


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """Every test runs in an empty folder, with the paper's example in jobs.csv."""
    monkeypatch.chdir(tmp_path)
    Path("jobs.csv").write_text("job,before,after\nA,16,5\nB,18,9\nC,22,12\n")
    return tmp_path


@pytest.fixture
def command():
    def run(*arguments, status=0):
        done = subprocess.run([sys.executable, "-m", "stepsched", *map(str, arguments)], capture_output=True)
        assert done.returncode == status, done.stderr
        return done.stdout.decode()

    return run
