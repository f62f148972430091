"""The top of a page: what was found, in sentences and in large pictures."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import Kind
from holey_dist.report.entries import Entry, about_rectangles, tally
from holey_dist.report.page.drawings import Drawing, drawing
from holey_dist.report.paper import paper
from holey_dist.report.totals import class_totals

SHOWN = 4  # the most pictures of each kind, on a page that has none of the pieces that the paper left open

# The words for each status, in the singular and in the plural.
VERBS = {
    "solved": ("tiles a rectangle", "tile a rectangle"),
    "impossible": ("is proved to tile no rectangle", "are proved to tile no rectangle"),
    "unknown": ("is left open by this search", "are left open by this search"),
}


class Headline(NamedTuple):
    sentence: str
    named: dict[str, list[Entry]]  # the pieces that the sentence is about, by status, if they are few enough to name


class Exhibit(NamedTuple):
    piece: Piece
    drawing: Drawing


def in_words(entries: Sequence[Entry]) -> str:
    """The number of pieces with each status, such as `3 tile a rectangle and 1 is left open by this search`."""
    parts = []
    for status, number in tally(entries).items():
        singular, plural = VERBS[status]
        if number:
            parts.append(f"{number:,} {singular if number == 1 else plural}")
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def sieves_in_words(entries: Sequence[Entry]) -> str:
    """What the sieves of large classes add to the pieces that have rows. It is empty if no class is sieved."""
    totals = [total for total in class_totals(entries) if total.sieve]
    if not totals:
        return ""
    sieved = sum(total.sieved for total in totals)
    classes = ", ".join(str(total.group) if total.is_whole else f"a part of {total.group}" for total in totals)
    return f"A sieve of {classes} has refuted {sieved:,} pieces that are not listed, and have no stored certificate."


def headlines(entries: Sequence[Entry]) -> list[Headline]:
    """The opening sentences of a page.

    They say what became of the pieces that the literature left open, or else of all the listed pieces. A last sentence
    gives the totals of the sieves.
    """
    sieves = sieves_in_words(entries)
    entries = about_rectangles(entries)
    found = []
    if papers := [entry for entry in entries if entry.paper]:
        found.append(Headline(_sentence(papers, " that Kamenetsky and Cooke left open in 2014"), _by_status(papers)))
    friedmans = [entry for entry in entries if entry.piece in paper().friedmans]
    if len(friedmans) == len(paper().friedmans):
        found.append(Headline(_sentence(friedmans, " that Friedman left open in 1999"), _by_status(friedmans)))
    if entries and not found:
        found.append(Headline(_sentence(entries), {}))
    if sieves:
        found.append(Headline(sieves, {}))
    return found


def _sentence(entries: Sequence[Entry], which: str = "") -> str:
    pieces = "1 piece" if len(entries) == 1 else f"{len(entries):,} pieces"
    return f"Of {pieces}{which}, {in_words(entries)}."


def _by_status(entries: Sequence[Entry]) -> dict[str, list[Entry]]:
    groups = {status: [entry for entry in entries if entry.knowledge.status == status] for status in VERBS}
    return {status: group for status, group in groups.items() if group}


def exhibits(entries: Sequence[Entry]) -> list[Exhibit]:
    """The pictures that a page opens with. A page that is not about rectangles shows its other targets."""
    own = about_rectangles(entries)
    facts = _rectangles_and_proofs(own) if own else _largest_of_each_kind(entries)
    return [Exhibit(fact.piece, picture) for fact in facts if (picture := drawing(fact))]


def _rectangles_and_proofs(entries: Sequence[Entry]) -> list[Fact]:
    """The tilings and proofs that settle the pieces which the paper left open, or else the largest tilings."""
    papers = [entry.knowledge for entry in entries if entry.paper]
    tilings = _largest([knowledge.best for knowledge in papers if knowledge.best], len(papers))
    proofs = [knowledge.refutation for knowledge in papers if knowledge.refutation]
    return (tilings + proofs) or _largest([entry.knowledge.best for entry in entries if entry.knowledge.best], SHOWN)


def _largest_of_each_kind(entries: Sequence[Entry]) -> list[Fact]:
    by_kind: dict[Kind, list[Fact]] = defaultdict(list)
    for entry in entries:
        for fact in [*(finding.shown for finding in entry.findings.values()), *entry.boards]:
            if fact and fact.copies:
                by_kind[fact.question.kind].append(fact)
    return [fact for facts in by_kind.values() for fact in _largest(facts, SHOWN)]


def _largest(facts: Sequence[Fact], number: int) -> list[Fact]:
    """The given number of facts that have the most copies, with the largest last."""
    return sorted(facts, key=lambda fact: len(fact.copies or ()))[-number:]
