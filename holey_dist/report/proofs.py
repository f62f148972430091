"""What each proof of impossibility means, for a reader who has only the page or the table."""

from collections.abc import Iterable

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.fact import Fact

MEANINGS = {
    "corner": "A corner of depth D is the triangle of cells that lie fewer than D steps from a rectangle's corner "
    "cell. Copies may stick out of it, but not through the two walls.",
    "band": "A band of depth D is the first D rows along one wall, from corner to corner, at any length.",
    "frame": "A frame is a corner together with a few rows of cells along each of its two walls. However the corner is "
    "filled, the copies along one wall can never end in a straight edge, as they must at the next corner. The proof "
    "lists traps: ragged edges that can lead only to other traps.",
    "invariant": "An overhang is what the copies of the first rows cover below those rows. An invariant is a finite "
    "pattern that every overhang follows, at every width. The empty overhang does not follow it, so the copies never "
    "end in the straight edge that would close a rectangle.",
    "weights": "Each cell of a large square gets a number. The numbers under any copy add up to at least 0, but those "
    "of the whole square add up to less than 0, so no copies tile the square. Yet copies of a tiled rectangle would.",
    "rigid": "By induction from one corner, every copy must lie in one of the positions that a periodic table allows. "
    "Copies in those positions cannot fill the next corner.",
    "marching": "A notch is a short path between cells that no copy crosses, such as a rectangle's own corner. The "
    "proof lists some notches, and shows that each forces another one further in. That cannot go on for ever in a "
    "finite rectangle.",
    "patch": "A patch of margin M is one copy's bounding box, widened by M cells on each side. No other copies cover "
    "the rest of the patch, even if they may stick out, so the piece does not even tile the plane.",
    "transparent corners": "The piece has no cell in any corner of its bounding box, so no copy can cover a "
    "rectangle's corner cell.",
    "unfillable cell": "The piece has a gap that no second copy can cover without overlapping the first.",
}
# What each proof shows, in a few words that need no glossary.
SUMMARIES = {
    "corner": "no copies fill a corner",
    "band": "no copies fill the rows along a side",
    "frame": "the copies along a side can never end",
    "invariant": "the copies never end in a straight edge",
    "weights": "a weighted count of cells rules it out",
    "rigid": "one corner forces a misfit at the next",
    "marching": "each corner forces another, without end",
    "patch": "no copies surround a copy",
    "transparent corners": "no copy covers a corner cell",
    "unfillable cell": "no copy can fill its gap",
}


def _kind_of(proof: Fact | None) -> str:
    """The proof's key in the two tables above."""
    return (proof.theorem or proof.question.name) if proof else ""


def meaning(knowledge: Knowledge) -> str:
    """What the terms of the piece's proof of impossibility mean. It is empty if the piece has no such proof."""
    return MEANINGS.get(_kind_of(knowledge.refutation), "")


def summary(knowledge: Knowledge) -> str:
    """Why an impossible piece tiles no rectangle, in a few words."""
    return SUMMARIES.get(_kind_of(knowledge.refutation), f"by {knowledge.proof}")


def glossary(proofs: Iterable[Fact | None]) -> list[str]:
    """A line that explains each kind of proof among these facts. Facts that refute nothing are ignored."""
    used = {_kind_of(proof) for proof in proofs if proof and proof.refutes}
    return [f"{word.capitalize()}: {text}" for word, text in MEANINGS.items() if word in used]
