"""What a page says of one piece, in words."""

from collections import defaultdict

from holey_dist.bounds import targets
from holey_dist.bounds.findings.finding import WORDS, copies
from holey_dist.bounds.knowledge import colourings
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.report.entries import CONFIRMED, ONE_METHOD, PROVED, Entry
from holey_dist.report.page.census import Census
from holey_dist.report.proofs import meaning

NOT_ASKED = "not asked"
# The word that the page shows for each status. The keys are what an address such as #status=unknown uses.
STATUS_WORDS = {
    "solved": "solved",
    "impossible": "impossible",
    "unknown": "open",
    NOT_ASKED: NOT_ASKED,
    "sieved": "sieved",
}
MINIMAL_WORDS = {
    PROVED: "proved, with no search",
    CONFIRMED: "confirmed by two methods",
    ONE_METHOD: "shown by one method only",
}


def anchor(piece: Piece) -> str:
    """The address of the piece's place, after the `#`. People cite these addresses, so they must never change."""
    return "p" + piece.name.translate(str.maketrans("/+ ", "-__"))


def status(entry: Entry) -> str:
    """The piece's key in `STATUS_WORDS`. A piece counts as open only if somebody has asked about its rectangles."""
    if entry.status == "unknown" and not entry.rectangular:
        return NOT_ASKED
    return entry.status


def verdict(entry: Entry) -> str:
    """Whether the piece tiles a rectangle, as a sentence."""
    if entry.size:
        return f"It tiles a {entry.size[0]}×{entry.size[1]} rectangle with {copies(entry.order or 0)}."
    if entry.knowledge.status == "impossible":
        return "It is proved to tile no rectangle."
    if entry.is_sieved:
        return "The sieve of its class has found that it tiles no rectangle. No certificate of that is stored."
    if not entry.rectangular:
        return "This search has not asked whether it tiles a rectangle."
    return "This search has found no rectangle, and no proof that there is none. Others may have settled the piece."


def account(entry: Entry, census: Census) -> dict[str, str]:
    """The list of figures in the piece's place, as a mapping from each heading to its text."""
    terms = _rectangles(entry) | _proof(entry)
    terms["Note"] = entry.note if entry.rectangular else ""
    terms["Confirmed"] = _confirmed(entry)
    terms["Tilings"] = "; ".join(f"{height}×{width}: {count:,}" for (height, width), count in entry.counts.items())
    terms["The plane"] = _plane(entry, census)
    terms["An enlarged copy"] = _enlarged_copy(entry)
    return {term: text for term, text in terms.items() if text}


def _confirmed(entry: Entry) -> str:
    """How much of the piece's bounds is confirmed, if its place shows any."""
    knowledge = entry.knowledge
    if not _shows_sides(entry):
        return ""
    return f"min side > {knowledge.min_side_confirmed} and max side > {knowledge.max_side_confirmed}"


def _shows_sides(entry: Entry) -> bool:
    return status(entry) in ("solved", "unknown") and bool(entry.paper or not entry.knowledge.minimal)


def _rectangles(entry: Entry) -> dict[str, str]:
    knowledge, terms = entry.knowledge, {}
    if entry.size:
        terms["Rectangle"] = f"{entry.rectangles}, area {entry.size[0] * entry.size[1]}"
        terms["Order"] = f"{entry.order:,}"
        minimality = entry.minimality()
        terms["Minimal"] = MINIMAL_WORDS.get(minimality, minimality)
    if _shows_sides(entry):
        terms["Min side"] = f"> {knowledge.min_side_above}"
        terms["Max side"] = f"> {knowledge.max_side_above}"
    if theirs := entry.paper:
        star = "*" if theirs.shared else ""
        for term, bound in (("Min side", theirs.min_side_above), ("Max side", theirs.max_side_above)):
            terms[term] = f"{terms.get(term, '')} (paper: > {bound}{star})".lstrip()
    return terms


def _proof(entry: Entry) -> dict[str, str]:
    proof = entry.knowledge.proof or ""
    fact = entry.knowledge.refutation
    if fact and not fact.theorem:
        proof += f": {fact.question.kind.wording(fact.question, False)}."
    return {"Proof": proof, "Least depth": str(entry.least_depth()), "In other words": meaning(entry.knowledge)}


def _plane(entry: Entry, census: Census) -> str:
    plane = targets.plane(entry.knowledge)
    if plane.answer is None:
        return f"yes, by the census of pieces of {entry.piece.n} cells" if census.has_period(entry.piece) else ""
    return f"yes, by a period of {copies(plane.least)}" if plane.least else WORDS[plane.answer]


def _enlarged_copy(entry: Entry) -> str:
    scale = targets.scale(entry.knowledge)
    if scale.answer is None:
        return ""
    return f"yes, at scale {scale.least}" if scale.answer else "no"


def tried(entry: Entry) -> list[str]:
    """For an open piece, how far each kind of question about rectangles has been answered, with "yes" and with "no"."""
    if status(entry) != "unknown":
        return []
    answered: dict[tuple[str, bool], list[Fact]] = defaultdict(list)
    coloured = colourings(entry.knowledge.facts)
    for fact in entry.knowledge.facts:
        if not fact.question.kind.beyond and not colourings([fact]):
            answered[fact.question.name, fact.answer].append(fact)
    lines = [_furthest(facts) for _, facts in sorted(answered.items())]
    if coloured:
        lines.append(f"Colourings that rule out some sizes: {len(coloured)}.")
    return lines or ["These results hold no answer about its rectangles yet."]


def _furthest(facts: list[Fact]) -> str:
    """A line about the largest of these questions, which are all of one kind and have the same answer."""
    fact = max(facts, key=lambda fact: fact.question.size)
    question = fact.question
    line = f"{question.brief}: {question.kind.wording(question, fact.answer) or WORDS[fact.answer]}."
    others = len({one.question for one in facts}) - 1
    if others == 1:
        return f"{line} One more question of this kind has the same answer."
    return f"{line} {others:,} more questions of this kind have the same answer." if others else line
