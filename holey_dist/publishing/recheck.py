"""Answer bounds again with another engine. A bound has no certificate, so this is its check."""

import time
from collections.abc import Callable, Iterator
from itertools import count

from holey_dist.bounds.exclusions import Exclusions, least_height, refutes
from holey_dist.bounds.knowledge import Knowledge, bounds
from holey_dist.errors import Failure
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import MAX_SIDE, Question
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.reader import Audit, Home
from holey_dist.storage.sources import Source

FIRST_BUDGET = 0.25  # seconds for each fact in the first round
GROWTH = 4  # of the budget, from round to round
LEDGER_MEMORY = 1 << 28


def unconfirmed(found: Audit) -> list[Fact]:
    """The bounds that rest on one engine, cheapest first."""
    searched = (fact for fact in found.basis if bounds(fact) and not fact.evidence)
    doubted = [fact for fact in searched if not found.knowledge_of[fact.piece].confirmed(fact)]
    return sorted(doubted, key=lambda fact: (fact.seconds, fact.question.size))


def recheck(found: Audit, seconds: float, say: Callable[[str], None]) -> None:
    """Add second opinions to the audit, and store them beside the facts that they bear out, also after Ctrl-C."""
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
                        found.basis[second] = (
                            "tiling" if second.copies else "refutation" if second.evidence else "search"
                        )
                        agreeing.setdefault(fact, []).append(second)
                except Failure as error:
                    found.problems.append(str(error))
                    continue
                # One that gave up early is past some limit, and more time would not help it.
                if not knowledge.confirmed(fact) and time.monotonic() - began > budget / GROWTH:
                    hard.append(fact)
            todo = hard
    finally:
        for home in found.homes:
            if facts := [second for fact in home.facts for second in agreeing.get(fact, ())]:
                _store(home, facts, found, say)


def refutation(fact: Fact, seconds: float) -> Fact | None:
    """The same corner or band "no", from the plain pass and with its certificate."""
    from holey_dist.engines.prover.refute import refute

    began = time.monotonic()
    evidence = refute(fact.piece, fact.question, seconds)
    spent = time.monotonic() - began
    return Fact(fact.piece, fact.question, False, "plain", evidence=evidence, seconds=spent) if evidence else None


def _second_opinions(knowledge: Knowledge, fact: Fact, deadline: float) -> Iterator[Fact]:
    """Facts from other engines that bear on this one. A disagreement is among them, for `Knowledge.add` to refuse."""
    from holey_dist.campaign.in_process import solve

    piece, kind, size = fact.piece, fact.question.kind, fact.question.size
    engine = "sat" if fact.engine == "dfs" else "dfs"

    def ask(question: Question, until: float = deadline) -> list[Fact]:
        left = until - time.monotonic()
        return solve(piece, question, engine, left) if left > 0 else []

    if refutes(fact):
        yield from filter(None, [refutation(fact, deadline - time.monotonic())])
    elif height := least_height(fact):
        others = Exclusions(piece, (other for other in knowledge.facts if other.engine != fact.engine))
        for lower in range(1, min(height, MAX_SIDE + 1)):
            if not others.excludes(lower, size[0]):
                yield from ask(Question("rect", (lower, size[0])))
    elif kind == "width":
        rows, halfway = piece.span, (time.monotonic() + deadline) / 2
        while rows <= MAX_SIDE and (answered := ask(Question("start", (size[0], rows)), halfway)):
            if not answered[0].answer:
                yield answered[0]
                return
            rows += rows // 2 + 1
        yield from _swept(fact, deadline)
    else:
        yield from ask(Question(kind, size))


def _swept(fact: Fact, deadline: float) -> Iterator[Fact]:
    """Where the strip can be filled for ever, no start question says "no", and only another sweep can."""
    from holey_dist.engines.prover.columns import width_tiles

    began = time.monotonic()
    tiles = width_tiles(fact.piece, fact.question.size[0], fact.piece.span, deadline - began)
    if tiles is not None:
        yield Fact(fact.piece, fact.question, tiles, "plain", seconds=time.monotonic() - began)


def _store(home: Home, facts: list[Fact], found: Audit, say: Callable[[str], None]) -> None:
    from holey_dist.publishing.publish import publish

    if home.kind == "file":
        say(f"{home.store.label} stays as it is: only a run folder or a published folder keeps second opinions")
        return
    try:
        if home.kind == "published":
            publish([Source(facts)], home.store, 0, say)
        else:
            with Ledger(home.store, LEDGER_MEMORY, say) as ledger:
                ledger.record(facts)
                ledger.commit()
        say(f"stored {len(facts)} second opinions in {home.store.label}")
    except Failure as error:
        found.problems.append(f"the second opinions for {home.store.label} are not stored: {error}")
