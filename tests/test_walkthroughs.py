"""The commands of the README and the tutorial work when they are typed one after another, as a reader would."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.paths import CHECKOUT

pytestmark = pytest.mark.slow

# CI has run the `make` lines before it gets here, and the system tests run `ray submit`.
RUN_ELSEWHERE = ("make ", "source ", "ray submit ")


def commands_of(page):
    blocks = re.findall(r"(?s)```sh\n(.*?)```", (CHECKOUT / page).read_text(encoding="utf-8"))
    lines = [line for block in blocks for line in block.splitlines() if not line.startswith(RUN_ELSEWHERE)]
    # Shorten the searches that take minutes to 10 seconds.
    return [re.sub(r"--for \d+m", "--for 10s", line) for line in lines]


def follow(page, folder):
    script = "\n".join(["set -euo pipefail", *commands_of(page)])
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-c", script], cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_readme(tmp_path):
    shutil.copytree(CHECKOUT / "jobs", tmp_path / "jobs")
    shutil.copytree(CHECKOUT / "results" / "unknown_pieces", tmp_path / "results" / "unknown_pieces")
    printed = follow("README.md", tmp_path)
    assert re.search(r"\b2,?339\b", printed)  # the tilings of 6x10 by the pentominoes
    assert {run.name for run in (tmp_path / "results" / "runs").iterdir()} == {"paper", "unknown_pieces"}


def test_the_tutorial(tmp_path):
    printed = follow("docs/tutorial.md", tmp_path)
    assert re.search("7[x×]12", printed)
    assert "undecided" in printed
    folder = tmp_path / "results" / "runs" / "tutorial"
    for name in ("tiling.pdf", "corner.png", "near.png", "site/index.html", "table.tex"):
        assert (folder / name).stat().st_size > 0
