"""Stored samples of unfinished searches, one for each tag of a memo that a release has written.

    python -m tests.support.memo_samples ENGINE_ID PIECE QUESTION TASKS

runs that many of the shortest possible tasks, and stores what is then open in `tests/fixtures/memos/`. A sample also
records what came of it: the answer in the end, if that is quick to reach, and a digest of the very next task.
"""

import base64
import gzip
import hashlib
import json
import sys

from holey_dist.engines.table import engine_of
from holey_dist.pieces.boxes import subject_named
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Subproblem
from holey_dist.storage.upgrade.memos import upgraded_memo
from tests.support.drive import LocalSearch, work
from tests.support.paths import FIXTURES

FOLDER = FIXTURES / "memos"
QUICK_SECONDS = 10.0
# What these kernels and engines do next depends on the clock, or on the release of a SAT or LP solver.
# Only their answers are recorded.
UNREPEATABLE = {"sat", "rigid", "weights", "marching", "prover", "dfs.census"}


def read(path):
    return json.loads(gzip.decompress(path.read_bytes()))


def inquiry_of(sample):
    return Inquiry(subject_named(sample["piece"]), Question.from_text(sample["question"]), sample["engine"])


def subproblems_of(sample):
    """The open subproblems of a sample. Old memos are converted, as they are when a run folder is read."""

    def copies(lists):
        return tuple(tuple(map(tuple, copy)) for copy in lists)

    return [
        Subproblem(copies(placed), copies(banned), memo=upgraded_memo(base64.b64decode(memo)))
        for placed, banned, memo in sample["open"]
    ]


def next_task(sample):
    """A digest of all that one more task on the first subproblem returns."""
    outcome = work(inquiry_of(sample), subproblems_of(sample)[0], 0.0)
    return hashlib.sha256(repr((outcome.found, outcome.rest, outcome.count, outcome.work)).encode()).hexdigest()[:16]


def answer(inquiry, subproblems, counted, seconds):
    """Finish a search from these subproblems. Returns None if time runs out, and "stuck" if it can get no further.

    Otherwise it returns a list of four values: whether the answer is yes, the number of copies in the tiling, the
    count, and the terms. The number of copies is None unless the tiling has the least height, and the terms are None
    unless the question asks for them.
    """
    search = LocalSearch(inquiry)
    search.open = subproblems[::-1]
    for _ in range(20):
        if outcome := search.run(seconds / 20):
            found = outcome.found is not None or counted > 0
            is_least = inquiry.question.name in ("width", "fold") and not engine_of(inquiry).finds_only
            terms = json.loads(outcome.evidence)["terms"] if inquiry.question.name == "terms" else None
            return [found, len(outcome.found or ()) if is_least else None, counted + outcome.count, terms]
        if search.stuck:
            return "stuck"
    return None


def store(name, inquiry, subproblems, counted):
    """Write a sample. Its expected answer comes from a fresh search, so that it does not depend on the memos."""
    sample = {"engine": inquiry.engine, "piece": inquiry.piece.name, "question": str(inquiry.question)}
    sample["counted"] = counted
    sample["open"] = [[one.placed, one.banned, base64.b64encode(one.memo).decode()] for one in subproblems]
    sample["answer"] = answer(inquiry, [Subproblem()], 0, QUICK_SECONDS)
    unrepeatable = UNREPEATABLE.intersection([inquiry.engine, *engine_of(inquiry).kernels])
    digests = {None} if unrepeatable else {next_task(sample) for _ in range(3)}
    sample["next"] = digests.pop() if len(digests) == 1 else None
    assert sample["answer"] or sample["next"], "choose a question that is quicker to answer"
    with open(FOLDER / f"{name}.json.gz", "xb") as file:
        file.write(gzip.compress(json.dumps(sample).encode(), mtime=0))
    return sample


def record(inquiry, tasks, ways=1):
    queue, counted = [Subproblem()], 0
    for _ in range(tasks):
        outcome = work(inquiry, queue.pop(0), 0.0, ways)
        queue += outcome.rest
        counted += outcome.count
    tag = engine_of(inquiry).memo_tag
    assert queue and queue[0].memo.startswith(tag), "the search has ended, or has saved nothing yet"
    return store(f"{tag.decode()}-{inquiry.engine}", inquiry, queue, counted)


if __name__ == "__main__":
    engine, piece, question, number = sys.argv[1:]
    record(Inquiry(subject_named(piece), Question.from_text(question), engine), int(number))
