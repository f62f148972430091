"""An installed holey needs no file from the checkout.

Nothing is downloaded: the new environment borrows its dependencies from the one that runs the tests.
"""

import json
import os
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.support.pages import places
from tests.support.paths import CHECKOUT

pytestmark = pytest.mark.system

OFFLINE = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation"]


def run(folder, *command):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["NUMBA_CACHE_DIR"] = str(folder / "numba")
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_holey_runs_the_main_job_and_each_kind_of_question(tmp_path, origin):
    home = tmp_path / "environment"
    venv.create(home, symlinks=True)
    python, holey = home / "bin" / "python", home / "bin" / "holey"
    # Borrow the dependencies through a .pth file. Python does not read the .pth files inside a folder that is added in
    # this way, so an editable install of holey stays hidden.
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))

    source = f"git+{CHECKOUT.as_uri()}"
    if origin == "wheel":
        run(tmp_path, sys.executable, "-m", "pip", "wheel", *OFFLINE, CHECKOUT)
        (source,) = tmp_path.glob("*.whl")
    run(tmp_path, python, "-m", "pip", "install", *OFFLINE, "--ignore-installed", source)
    where = run(tmp_path, python, "-c", "import holey_dist, sys; print(holey_dist.__file__, *sys.path, sep='\\n')")
    assert where.startswith(str(home)) and str(CHECKOUT) not in where.split("\n")

    # Each run resumes the last. The first may spend all its time compiling.
    for _ in range(10):
        run(tmp_path, holey, "run", "unknown_pieces", "--for", "20s")
        rows = json.loads(run(tmp_path, holey, "report", "results/runs/unknown_pieces", "--format", "json"))
        if searched := len(rows) == 6 and all(
            row["status"] == "impossible" or row["min_side_above"] >= 5 for row in rows
        ):
            break
    assert searched, rows
    assert len(places(run(tmp_path, holey, "report", "results", "--format", "html"))) == 6

    for line in ("F --plane", "L4 --scale 2", "P --reptile", "L3 --region 111/111", "domino --compatible X", "U X"):
        (tmp_path / "answer.json").write_text(run(tmp_path, holey, "solve", *line.split(), "--json"))
        assert "Every certificate holds" in run(tmp_path, holey, "verify", "answer.json")
    assert "2x3, 5x9" in run(tmp_path, holey, "solve", "L3", "--primes", "9")
    assert "Tilings: 8" in run(tmp_path, holey, "solve", "pentominoes", "--once", "--rect", "3x20", "--count")
    assert "2x5" in run(tmp_path, holey, "solve", "L5", "--one-sided")
    assert "Proof: frame" in run(tmp_path, holey, "solve", "1000/1101/0001")
    assert "yes: it tiles" in run(tmp_path, holey, "solve", "Y", "--rect", "5x10", "--engine", "beam", "--for", "1m")
