"""Kernels run where numba can write to none of its own folders."""

import os
import subprocess
import sys

import pytest

from tests.support.paths import CHECKOUT

KERNEL = """
import sys
from holey_dist.engines.compile.jit import kernel
__name__ = "holey_dist.example"  # only the compilation of holey's own kernels is announced
sys.modules[__name__] = sys.modules["__main__"]
@kernel
def answer():
    return 42
print(answer())
"""


@pytest.fixture
def run_read_only(tmp_path):
    """A function that runs a kernel where numba cannot create its cache folders.

    Permissions would not stop root. So a plain file takes the place of `__pycache__`, and of the home folder.
    """
    (tmp_path / "example.py").write_text(KERNEL)
    (tmp_path / "__pycache__").touch()
    (tmp_path / "home").touch()
    (tmp_path / "temporary").mkdir()
    environment = {"PYTHONPATH": str(CHECKOUT), "HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path / "temporary")}

    def run():
        command = [sys.executable, tmp_path / "example.py"]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert (done.returncode, done.stdout) == (0, "42\n"), done.stderr
        return done.stderr

    return run


def test_kernels_are_kept_among_the_temporary_files(run_read_only):
    assert "once on each machine" in run_read_only()
    assert run_read_only() == ""


def test_a_temporary_folder_that_others_can_write_to_is_not_used(run_read_only, tmp_path):
    folder = tmp_path / "temporary" / f"holey-kernels-{os.getuid()}"
    folder.mkdir()
    folder.chmod(0o777)
    assert "set NUMBA_CACHE_DIR" in run_read_only()
    assert not list(folder.iterdir())
