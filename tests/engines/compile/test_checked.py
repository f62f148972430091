"""Deliberate overruns, which the checked mode must catch.

The mode is fixed at import, so the normal mode and the checked mode each run in a process of their own.
"""

import json
import os
import subprocess
import sys

import pytest

from tests.engines.compile.overruns import INDICES, LENGTH
from tests.support.paths import CHECKOUT


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    """The outcome of every access in both modes.

    The normal mode runs first, and both modes share a cache folder. The checked mode must not load the normal code.
    """
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path_factory.mktemp("cache"))}

    def run(checked):
        command = [sys.executable, "-m", "tests.engines.compile.overruns"]
        return json.loads(subprocess.check_output(command, cwd=CHECKOUT, env=environment | {"HOLEY_CHECKED": checked}))

    return {"normal": run("0"), "checked": run("1")}


def test_the_normal_mode_tests_no_index(outcomes):
    normal = outcomes["normal"]
    assert not any(outcome["error"] for by_index in normal.values() for outcome in by_index.values())
    assert all(normal[access][str(LENGTH)]["written outside"] for access in ("write", "store", "array write"))


@pytest.mark.parametrize(
    ("access", "elements", "words"),
    [
        ("read", 1, "a read of"),
        ("write", 1, "a write to"),
        ("load8", 8, "a read of 8 elements of"),
        ("load512", 16, "a read of 16 elements of"),
        ("store", 8, "a write of 8 elements to"),
    ],
)
def test_an_overrun_of_a_pointer_is_named_and_writes_nothing(outcomes, access, elements, words):
    for index in INDICES:
        error = f"{words} Buffers.words at index {index} is outside its {LENGTH} elements, in __main__._through_pointer"
        inside = 0 <= index <= LENGTH - elements
        assert outcomes["checked"][access][str(index)] == {"error": None if inside else error, "written outside": False}


@pytest.mark.parametrize("access", ["array read", "array write", "row", "slice"])
def test_an_overrun_of_a_plain_array_is_named_and_writes_nothing(outcomes, access):
    for index in INDICES:
        outcome = outcomes["checked"][access][str(index)]
        assert not outcome["written outside"]
        if -LENGTH <= index < LENGTH:
            assert outcome["error"] is None
        else:
            assert outcome["error"].endswith(f"is outside its {LENGTH} elements, in __main__._through_array")
