"""Compiled code in numba's cache."""

import os
import subprocess
import sys

import pytest

CALLER = """
from callee import factor
from catchbook._models.compiled import compiled

@compiled
def scaled(x):
    return x * factor()
"""
CALLEE = "from catchbook._models.compiled import jitted\n@jitted\ndef factor():\n    return {}\n"


@pytest.fixture
def run(tmp_path):
    """Call a compiled function, whose callee is in another file, in a new process."""
    (tmp_path / "caller.py").write_text(CALLER)

    def running(factor, **variables):
        (tmp_path / "callee.py").write_text(CALLEE.format(factor))
        environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
        environment |= {"CATCHBOOK_CACHE": str(tmp_path / "cache"), "NUMBA_DEBUG_CACHE": "1", **variables}
        command = [sys.executable, "-B", "-c", "import caller; print('result', caller.scaled(7))"]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        )
        return done.stdout + done.stderr

    return running


def test_the_cache_serves_until_a_callee_changes_or_it_is_damaged(run, tmp_path):
    assert "result 14" in run(2)
    assert "data loaded" in (again := run(2)) and "result 14" in again
    assert "result 21" in run(3)
    for path in (tmp_path / "cache/numba").rglob("*.nbc"):
        path.write_bytes(path.read_bytes()[:100])
    assert "compiled each time" in (damaged := run(3)) and "result 21" in damaged


@pytest.mark.skipif(sys.platform != "linux", reason="the variable is Linux's")
def test_code_is_compiled_where_no_folder_can_be_written(run, tmp_path):
    for name in ("cache", "__pycache__"):
        (tmp_path / name).write_text("A file is in the way.")
    printed = run(2, XDG_CACHE_HOME=str(tmp_path / "cache"))
    assert "result 14" in printed and "data saved" not in printed
