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

pytestmark = pytest.mark.system

CHECKOUT = Path(__file__).parents[1]
OFFLINE = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation"]


def run(folder, *command):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["NUMBA_CACHE_DIR"] = str(folder / "numba")
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_holey_searches_the_six_pieces(tmp_path, origin):
    home = tmp_path / "environment"
    venv.create(home, symlinks=True)
    python, holey = home / "bin" / "python", home / "bin" / "holey"
    # Python does not read the .pth files of a folder that is added this way, so an editable holey stays out of sight.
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
        if searched := len(rows) == 6 and all(row["min_side_above"] >= 5 for row in rows):
            break
    assert searched, rows
    assert run(tmp_path, holey, "report", "results", "--format", "html").count("<article") == 6
