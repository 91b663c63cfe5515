"""The test run fails if it leaves a process."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.processes import alive, wait_for

CARELESS = """
import subprocess
from tests import leftovers

leftovers._ENDING_S = 0

def test_careless():
    subprocess.run("sleep 60 >/dev/null 2>&1 & echo $! >pid", shell=True, cwd={folder!r})
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_run_that_leaves_a_process_fails_names_it_and_ends_it(tmp_path):
    (tmp_path / "test_careless.py").write_text(CARELESS.format(folder=str(tmp_path)))
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "tests.conftest", tmp_path / "test_careless.py"],
        cwd=Path(__file__).parents[1],
        capture_output=True,
        text=True,
    )
    pid = int((tmp_path / "pid").read_text())
    assert done.returncode == 1
    assert f"{pid}: sleep 60, from " in done.stdout
    assert "test_careless (call)" in done.stdout
    wait_for(lambda: not alive(pid), "the process to be ended")
