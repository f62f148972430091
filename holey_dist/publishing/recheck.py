"""Answer bounds again with another engine. A bound has no certificate, so this is its check."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

from holey_dist.bounds.exclusions import Exclusions
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.in_process import refutation, search
from holey_dist.certificates.check import check_fact
from holey_dist.engines.table import PROVER, engines_for
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.publishing.publish import publish
from holey_dist.questions.claims import Impossible, LeastHeight, NoSide
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import START, WIDTH
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.reading import Home, Reading

FIRST_BUDGET = 0.25  # seconds for each fact in the first round
GROWTH = 4  # of the budget, from round to round
SECOND_OPINIONS = ("dfs", "sat")
LEDGER_MEMORY = 1 << 28


def unconfirmed(found: Reading) -> list[Fact]:
    """The bounds that rest on one engine, cheapest first."""
    doubted = [fact for fact in found.searched_bounds if not found.knowledge_of[fact.piece].confirmed(fact)]
    return sorted(doubted, key=lambda fact: (fact.seconds, fact.question.size))


def recheck(found: Reading, seconds: float, say: Callable[[str], None]) -> None:
    """Add second opinions to the reading, and store them beside the facts that they bear out, also after Ctrl-C."""
    deadline = time.monotonic() + seconds
    agreeing: dict[Fact, list[Fact]] = {}
    try:
        todo = unconfirmed(found)
        for budget in (FIRST_BUDGET * GROWTH**power for power in count()):
            if not todo or time.monotonic() >= deadline:
                break
            say(f"rechecking {len(todo)} facts, for up to {budget:g} s each")
            hard = []
            for fact in todo:
                knowledge, began = found.knowledge_of[fact.piece], time.monotonic()
                if began >= deadline or knowledge.confirmed(fact):
                    continue
                try:
                    for second in _second_opinions(knowledge, fact, min(began + budget, deadline)):
                        knowledge.add(second)
                        found.basis[second] = check_fact(second)
                        agreeing.setdefault(fact, []).append(second)
                except Failure as error:
                    found.problems.append(error)
                    continue
                # One that gave up early is past some limit, and more time would not help it.
                if not knowledge.confirmed(fact) and time.monotonic() - began > budget / GROWTH:
                    hard.append(fact)
            todo = hard
    finally:
        for home in found.homes:
            if facts := [second for fact in home.facts for second in agreeing.get(fact, ())]:
                _store(home, facts, found, say)


def _second_opinions(knowledge: Knowledge, fact: Fact, deadline: float) -> Iterator[Fact]:
    """Facts from other engines that bear on this one. A disagreement is among them, for `Knowledge.add` to refuse."""
    piece = fact.piece

    def ask(question: Question, until: float = deadline) -> list[Fact]:
        able = engines_for(question, piece)
        engine = next((name for name in able if name != fact.engine and name in SECOND_OPINIONS), None)
        second = search(Inquiry(piece, question, engine), until - time.monotonic()) if engine else None
        return [second] if second else []

    for bound in fact.bounds:
        match bound:
            case Impossible():
                yield from filter(None, [refutation(fact, deadline - time.monotonic())])
            case LeastHeight(width, height):
                others = Exclusions(piece, (other for other in knowledge.facts if other.engine != fact.engine))
                for lower in range(1, min(height, MAX_SIDE + 1)):
                    if not others.excludes(lower, width):
                        yield from ask(Question(RECT.name, (lower, width)))
            case NoSide(width) if not fact.question.region:
                rows, halfway = piece.span, (time.monotonic() + deadline) / 2
                while rows <= MAX_SIDE and (answered := ask(Question(START.name, (width, rows)), halfway)):
                    if not answered[0].answer:
                        yield answered[0]
                        return
                    rows += rows // 2 + 1
                yield from _swept(piece, width, deadline)
            case _:
                yield from ask(replace(fact.question, count=False, distinct=False))


def _swept(piece: Piece, width: int, deadline: float) -> Iterator[Fact]:
    """Where the strip can be filled for ever, no start question says "no", and only another sweep can."""
    from holey_dist.engines.prover.columns import width_tiles

    began = time.monotonic()
    tiles = width_tiles(piece, width, piece.span, deadline - began)
    if tiles is not None:
        yield Fact(piece, Question(WIDTH.name, (width,)), tiles, PROVER.name, seconds=time.monotonic() - began)


def _store(home: Home, facts: list[Fact], found: Reading, say: Callable[[str], None]) -> None:
    if home.kind == "file":
        say(f"{home.store.label} stays as it is: only a run folder or a published folder keeps second opinions")
        return
    try:
        if home.kind == "published":
            publish(Reading({fact: found.basis[fact] for fact in facts}), home.store, 0, say)
        else:
            with Ledger(home.store, LEDGER_MEMORY, say) as ledger:
                ledger.record(facts)
                ledger.commit()
        say(f"stored {len(facts)} second opinions in {home.store.label}")
    except Failure as error:
        found.problems.append(Failure(f"the second opinions for {home.store.label} are not stored: {error}"))
