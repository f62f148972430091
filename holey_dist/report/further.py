"""The tables of a report that go beyond rectangles: strips, the plane, enlarged copies, primes and so on."""

from collections import Counter
from collections.abc import Sequence

from holey_dist.bounds.findings import census
from holey_dist.bounds.findings.finding import WORDS, Finding, proof_of
from holey_dist.bounds.findings.hierarchy import tilings_in_words
from holey_dist.bounds.least import odd_order_confirmed, square_confirmed
from holey_dist.certificates.numbers import digits
from holey_dist.pieces.boxes import Box
from holey_dist.pieces.piece import Bulk, Piece
from holey_dist.questions.kind import Kind
from holey_dist.questions.kinds.compatibility import COMPATIBLE, other_of
from holey_dist.questions.kinds.endless import HALF_STRIP, STRIP
from holey_dist.questions.kinds.figures import REPTILE
from holey_dist.questions.kinds.hierarchy import HIERARCHY
from holey_dist.questions.kinds.least import ODD, SQUARE
from holey_dist.questions.kinds.plane import CENSUS, PLANE
from holey_dist.questions.kinds.rectangles import PRIMES
from holey_dist.questions.question import Question
from holey_dist.report.entries import CONFIRMED, ONE_METHOD, Entry
from holey_dist.report.proofs import glossary
from holey_dist.report.series import recurrence_text
from holey_dist.report.sheet import Sheet, Value, sheet_of
from holey_dist.text import noun_for

NAMED = 50  # the most pieces without a period that one note names
TERMS = 40  # the most terms of a sequence that a table shows. CSV, JSON and Parquet have them all


def further_sheets(entries: Sequence[Entry]) -> list[Sheet]:
    """All these tables that have a row. The first note of a table sums it up."""
    pieces = [entry for entry in entries if not isinstance(entry.piece, Bulk)]
    boxes = [entry for entry in entries if isinstance(entry.piece, Box)]
    found = [_plane(pieces), *_boxes(boxes), _scales(pieces), _pairs(pieces), _primes(pieces)]
    found += [_hierarchy(pieces), _strips(pieces), _odd_orders(pieces), _squares(pieces)]
    found += [_sequences(pieces), _boards(pieces)]
    return [sheet for sheet in found if sheet.rows]


def _found(entries: Sequence[Entry], kind: Kind) -> list[tuple[Entry, Question, Finding]]:
    """Each finding for a question of this kind, with its entry and its question."""
    return [
        (entry, question, finding)
        for entry in entries
        for question, finding in entry.findings.items()
        if question.kind is kind
    ]


def _key(found: list[tuple[Entry, Question, Finding]]) -> list[str]:
    """The explanations of the proofs that these findings name."""
    return glossary(finding.fact for _, _, finding in found)


def _heading(entry: Entry) -> dict[str, Value]:
    return {"piece": entry.piece, "label": entry.label, "class": str(entry.group)}


def _answers(found: list[tuple[Entry, Question, Finding]]) -> str:
    """The number of findings with each answer, such as `3 yes, 1 undecided`."""
    answers = Counter(finding.answer for _, _, finding in found)
    return ", ".join(f"{answers[answer]:,} {word}" for answer, word in WORDS.items() if answers[answer])


def _plane(entries: Sequence[Entry]) -> Sheet:
    found = _found(entries, PLANE.kind)
    rows = [_heading(entry) | {"tiles": WORDS[one.answer], "evidence": one.brief} for entry, _, one in found]
    return sheet_of("The plane", rows, [f"Tiles the plane: {_answers(found)}."], _key(found))


def _boxes(entries: Sequence[Entry]) -> list[Sheet]:
    sheets = []
    for n in sorted({entry.piece.n for entry in entries}):
        boxes = [entry.knowledge for entry in entries if entry.piece.n == n]
        total = census.tally(boxes)
        missing = sum(not box.about(CENSUS) for box in boxes)
        pieces = total.by_copies.total()
        heights, widths = zip(*(box.piece.least_box for box in boxes), strict=True)
        within = f"{max(heights)}×{max(widths)}"
        notes = [f"Of {pieces:,} pieces of {n} cells, {pieces - len(total.resisting):,} tile the plane."]
        notes.append(f"They are those of {len(boxes) - missing} bounding boxes, up to {within}.")
        if missing:
            notes.append(f"The search of {missing} more {noun_for(missing, 'box', 'boxes')} has not finished yet.")
        if total.resisting:
            names = " ".join(map(str, total.resisting[:NAMED])) + (" ..." if len(total.resisting) > NAMED else "")
            notes.append(f"No period is found for {len(total.resisting):,}, which are undecided: {names}")
        counts: list[dict[str, Value]] = [
            {"copies in a period": copies or "none found", "pieces": total.by_copies[copies]}
            for copies in sorted(total.by_copies, key=lambda copies: (not copies, copies))
        ]
        hardest: list[dict[str, Value]] = [{"piece": piece, "copies": copies} for copies, piece in total.hardest]
        sheets.append(sheet_of(f"The plane, for {n} cells", counts or [{"pieces": 0}], notes))
        sheets.append(sheet_of(f"The largest periods, for {n} cells within {within}, in the boxes searched", hardest))
    return sheets


def _scales(entries: Sequence[Entry]) -> Sheet:
    found = _found(entries, REPTILE.kind)
    rows = [_heading(entry) | {"least scale": one.brief} for entry, _, one in found]
    notes = [f"Tiles an enlarged copy of itself: {_answers(found)}.", "That no lower scale tiles rests on a search."]
    return sheet_of("Enlarged copies", rows, notes, _key(found))


def _pairs(entries: Sequence[Entry]) -> Sheet:
    found = _found(entries, COMPATIBLE)
    rows: list[dict[str, Value]] = [
        _heading(entry) | {"other": other_of(asked), "least area": one.brief} for entry, asked, one in found
    ]
    minimal = sum(bool(one.answer and one.final) for _, _, one in found)
    notes = [f"Pairs that share a figure: {_answers(found)}; {minimal:,} are proved minimal."]
    return sheet_of("Compatibility", rows, [*notes, "That no smaller figure is shared rests on a search."])


def _primes(entries: Sequence[Entry]) -> Sheet:
    found = _found(entries, PRIMES)
    rows: list[dict[str, Value]] = [
        _heading(entry)
        | {
            "sides up to": min(asked.size, default="any size"),
            "complete": WORDS[True] if one.final else "open",
            "primes": one.brief.replace("x", "×"),
        }
        for entry, asked, one in found
    ]
    complete = sum(one.final for _, _, one in found)
    notes = [f"Lists of primes that are complete: {complete:,} of {len(found):,}.", "Completeness rests on searches."]
    return sheet_of("Prime rectangles", rows, notes)


def _hierarchy(entries: Sequence[Entry]) -> Sheet:
    asked = [entry for entry in entries if HIERARCHY in entry.asked]
    rows: list[dict[str, Value]] = [
        _heading(entry)
        | {
            "tiles": entry.place.tiled or "",
            "by": tilings_in_words(entry.place),
            "does not tile": entry.place.not_tiled or "",
            "proof": proof_of(entry.place.refutation) if entry.place.refutation else "",
        }
        for entry in asked
    ]
    strongest = Counter(entry.place.tiled or "nothing" for entry in asked)
    totals = ", ".join(f"{region} for {number:,}" for region, number in strongest.most_common())
    settled = sum(not entry.place.open_regions for entry in asked)
    notes = [
        f"The strongest region that a piece is known to tile: {totals}. {settled:,} of {len(asked):,} are settled.",
        "A piece that tiles a rectangle also tiles a half strip, and so a strip and a quadrant. A piece that tiles "
        "either of those tiles a half plane, and so the plane. Every entry has a certificate.",
    ]
    return sheet_of("Golomb's hierarchy", rows, notes, glossary(entry.place.refutation for entry in asked))


def _strips(entries: Sequence[Entry]) -> Sheet:
    found = _found(entries, HALF_STRIP) + _found(entries, STRIP)
    rows: list[dict[str, Value]] = [
        _heading(entry) | {"question": str(asked), "answer": WORDS[one.answer], "evidence": one.brief}
        for entry, asked, one in found
    ]
    notes = [f"Half strips and strips: {_answers(found)}.", "That one width does not tile rests on a search."]
    return sheet_of("Half strips and strips", rows, notes, _key(found))


def _odd_orders(entries: Sequence[Entry]) -> Sheet:
    return _least(entries, ODD, "Odd orders", "odd order", "Tiles a rectangle with an odd number of copies")


def _squares(entries: Sequence[Entry]) -> Sheet:
    return _least(entries, SQUARE, "Least squares", "side", "Tiles a square")


def _least(entries: Sequence[Entry], question: Question, title: str, column: str, statement: str) -> Sheet:
    found = _found(entries, question.kind)
    is_confirmed = odd_order_confirmed if question == ODD else square_confirmed
    rows: list[dict[str, Value]] = []
    for entry, _, one in found:
        support = ""
        if one.answer and one.final:
            support = CONFIRMED if is_confirmed(entry.knowledge) else ONE_METHOD
        rows.append(_heading(entry) | {column: one.brief, "minimal": support})
    minimal = sum(bool(row["minimal"]) for row in rows)
    confirmed = sum(row["minimal"] == CONFIRMED for row in rows)
    notes = [
        f"{statement}: {_answers(found)}; {minimal:,} proved minimal, of which {confirmed:,} confirmed.",
        "A minimum is confirmed when two methods that share no search code each prove it, or when it needs no search.",
    ]
    return sheet_of(title, rows, notes, _key(found))


def _sequences(entries: Sequence[Entry]) -> Sheet:
    rows: list[dict[str, Value]] = [
        _heading(entry)
        | {
            "width": width,
            "tilings, from height 1": _first_terms(series.terms),
            "recurrence": recurrence_text(series),
        }
        for entry in entries
        for width, series in entry.sequences.items()
    ]
    return sheet_of("Sequences of counts", rows)


def _first_terms(terms: Sequence[int]) -> str:
    text = ", ".join(map(digits, terms[:TERMS]))
    return f"{text} and {len(terms) - TERMS:,} more" if len(terms) > TERMS else text


def _boards(entries: Sequence[Entry]) -> Sheet:
    rows: dict[tuple[Piece, Question], dict[str, Value]] = {
        (entry.piece, fact.question): _heading(entry)
        | {
            "question": fact.question.brief,
            "answer": WORDS[fact.answer],
            "tilings": "" if fact.count is None else fact.count,
        }
        for entry in entries
        for fact in entry.boards
    }
    return sheet_of("Figures and other counts", list(rows.values()))
