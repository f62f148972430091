"""The list of all the tables of a report, and the tables about rectangles. `further.py` has the others."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from holey_dist.bounds.sieve import Sieve
from holey_dist.report.classes import Group
from holey_dist.report.entries import Entry, about_rectangles, missing_from, tally
from holey_dist.report.further import further_sheets
from holey_dist.report.paper import PaperClass, paper
from holey_dist.report.proofs import glossary
from holey_dist.report.sheet import Sheet, Value, sheet_of
from holey_dist.report.totals import ClassTotal, class_totals

TITLE = "Rectangles tiled by holey polyominoes"
SUMMARY = "Summary by class"
SHARED_BOUNDS = (
    "* The best of the paper's bounds for its five unknown pieces of width 4: which piece has which is not known."
)
PAPERS_COLUMNS = (
    "The column “paper's” gives the paper's numbers of solved, impossible and unknown pieces, in that order. "
    "The column “areas” compares our smallest area with the paper's smallest, the second with the second, and so on."
)
CONFIRMED_MEANS = "A result is confirmed when two methods that share no search code each prove it."
MINIMAL_TOTALS = (
    "The column “minimal” counts the rectangles that are shown to have the least area. The column “confirmed” counts "
    "those among them that two independent methods each prove minimal, or that need no search."
)
MINIMAL_WORDS = (
    "Under “minimal”, “proved” means that no smaller rectangle tiles, and that this needs no search. “Confirmed” means "
    "that two methods which share no search code each show it. “One method” means that only one search shows it."
)
CONFIRMED_SIDES = (
    "The min side of a rectangle is its shorter side, and the max side is its longer side. The column “confirmed” "
    "gives the bounds on them that two methods which share no search code each prove, or that need no search. Any "
    "higher bound rests on one method."
)
LEAST_DEPTH = (
    "The column “least depth” gives the least depth at which that kind of proof works. The certificate proves only "
    "that the piece is impossible. A search has found that the proof fails at one depth less, and that claim has no "
    "certificate. Where the least depth is not known, the depth under “proof” is just one that works."
)
SIEVED = (
    "The column “sieved” counts further pieces that tile no rectangle. A search of the whole class has shown that "
    "their copies cannot cover a corner, or the cells along a wall. They are counted apart from the impossible pieces "
    "because they have no row and no stored certificate."
)
ARCHIVED = (
    "Only the open pieces, the largest tilings and the longest proofs are listed below. The other {hidden:,} pieces "
    "are in table.csv. A certificate that is not in the folder “certificates” is in certificates.zip."
)
COMPARED = (
    "The column “paper's” gives the paper's bounds on the min side and the max side. Ours have “met” them if both are "
    "equal, and “beaten” them if one is higher and neither is lower. “Not yet” means that one is lower, and “settled” "
    "that the piece is now solved or impossible."
)


def sheets(entries: Sequence[Entry]) -> list[Sheet]:
    """Every table that has a row."""
    shown = [entry for entry in about_rectangles(entries) if entry.shown]
    found = [summary(entries), _solved(shown), _impossible(shown), _counts(shown), bounds(shown)]
    found = [sheet for sheet in found if sheet.rows] + further_sheets(entries)
    found = _with_keys_as_notes(found)
    if found and (missing := missing_from(entries)):
        found[0] = replace(found[0], notes=[missing, *found[0].notes])
    return found


def _with_keys_as_notes(tables: Sequence[Sheet]) -> list[Sheet]:
    """Explain each kind of proof once, in the notes of the first table that names it."""
    explained: set[str] = set()
    found = []
    for sheet in tables:
        new_lines = [line for line in sheet.key if line not in explained]
        explained.update(sheet.notes, new_lines)
        found.append(replace(sheet, notes=sheet.notes + new_lines, key=[]))
    return found


def credit(entries: Sequence[Entry]) -> str:
    """The line that says what "the paper" is, if the report compares anything with it."""
    entries = about_rectangles(entries)
    sizes = Counter(entry.group for entry in entries)
    compared = any(_paper_class(*item) for item in sizes.items()) or any(entry.paper for entry in entries)
    return f"The paper: {paper().citation}." if compared else ""


def _paper_class(group: Group, pieces: int) -> PaperClass | None:
    """The paper's totals for the class, if the report has as many pieces. Only a whole class can be compared."""
    theirs = paper().classes.get((group.n, group.k))
    return theirs if theirs and theirs.total == pieces and not group.one_sided else None


def summary(entries: Sequence[Entry]) -> Sheet:
    totals = class_totals(entries)
    rows: list[dict[str, Value]] = []
    notes = []
    for total in totals:
        group = total.group
        theirs = _paper_class(group, total.pieces)
        whole = theirs or not group.n or total.is_whole
        # The paper has no rectangle for a piece that it left unknown, so such a piece has no part in the comparison.
        areas = sorted(entry.size[0] * entry.size[1] for entry in total.rows if entry.size and not entry.paper)
        rows.append(
            {
                "class": str(group) if whole else f"part of {group}",
                **_tally([total]),
                "paper's": f"{len(theirs.areas)} / {theirs.impossible} / {theirs.unknown}" if theirs else "",
                "areas": _compared(areas, theirs.areas) if theirs else "",
            }
        )
        if theirs:
            same = tuple(areas) == theirs.areas
            tail = ", as in the paper." if same else f". The paper's: {_listed(theirs.areas)}."
            notes.append(f"Areas in {group}: {_listed(areas) or 'none yet'}{tail}")
    if len(rows) > 1:
        rows.append({"class": "all", **_tally(totals), "paper's": "", "areas": ""})
    if notes:
        notes.insert(0, PAPERS_COLUMNS)
    if any(entry.knowledge.minimal for entry in entries):
        notes.insert(0, MINIMAL_TOTALS)
    if sieves := [total.sieve for total in totals if total.sieve]:
        notes.insert(0, _about_sieves(sieves))
    if hidden := sum(not entry.shown for total in totals for entry in total.rows):
        notes.insert(0, ARCHIVED.format(hidden=hidden))
    return sheet_of(SUMMARY, rows, notes)


def _tally(totals: Sequence[ClassTotal]) -> dict[str, Value]:
    entries = [entry for total in totals for entry in total.rows]
    has_sieve = any(total.sieve for total in totals)
    return {
        "pieces": sum(total.pieces for total in totals),
        **tally(entries),
        "sieved": sum(total.sieved for total in totals) if has_sieve else "",
        "minimal": sum(entry.knowledge.minimal for entry in entries),
        "confirmed": sum(entry.knowledge.minimal_confirmed for entry in entries),
    }


def _about_sieves(sieves: Sequence[Sieve]) -> str:
    """What the column “sieved” means, which sieves a second method has confirmed, and which are not complete."""
    sentences = [SIEVED]
    if confirmed := [sieve.subject.name for sieve in sieves if sieve.is_all_confirmed]:
        which = "each class" if 1 < len(confirmed) == len(sieves) else ", ".join(confirmed)
        sentences.append(f"A second method has confirmed the whole sieve of {which}.")
    for sieve in sieves:
        if not sieve.is_complete:
            parts = f"{len(sieve.facts_of):,} of its {len(sieve.subject.parts):,} parts"
            sentences.append(f"The sieve of {sieve.subject} is incomplete: these totals cover {parts}.")
    return " ".join(sentences)


def _compared(ours: Sequence[int], theirs: Sequence[int]) -> str:
    """How our sorted areas compare with the paper's, in words."""
    if len(ours) < len(theirs):
        return f"{len(theirs) - len(ours)} to find"
    pairs = list(zip(ours, theirs, strict=False))
    differences = {"smaller": sum(a < b for a, b in pairs), "larger": sum(a > b for a, b in pairs)}
    return ", ".join(f"{number} {word}" for word, number in differences.items() if number) or "the same"


def _listed(areas: Sequence[int]) -> str:
    return ", ".join(f"{area} ({times} pieces)" if times > 1 else str(area) for area, times in Counter(areas).items())


def _heading(entry: Entry) -> dict[str, Value]:
    return {"piece": entry.piece, "label": entry.label, "class": str(entry.group)}


def _note_on(column: str, rows: Sequence[dict[str, Value]], note: str) -> list[str]:
    """The note that explains a column, unless the column is empty and so left out."""
    return [note] if any(row[column] for row in rows) else []


def _solved(entries: Sequence[Entry]) -> Sheet:
    rows: list[dict[str, Value]] = [
        _heading(entry)
        | {
            "rectangle": entry.rectangles,
            "area": entry.size[0] * entry.size[1],
            "order": entry.order or "",
            "minimal": entry.minimality(),
            "proof": entry.knowledge.proof or "",
            "confirmed": "" if entry.knowledge.minimal else entry.confirmed_sides(),
        }
        for entry in entries
        if entry.size
    ]
    notes = [MINIMAL_WORDS] if any(entry.knowledge.minimal for entry in entries) else []
    return sheet_of("Solved", rows, notes + _note_on("confirmed", rows, CONFIRMED_SIDES))


def _impossible(entries: Sequence[Entry]) -> Sheet:
    rows: list[dict[str, Value]] = [
        _heading(entry)
        | {
            "proof": entry.knowledge.proof or "",
            "least depth": entry.least_depth(),
            "evidence": "certificate",
        }
        for entry in entries
        if entry.knowledge.status == "impossible"
    ]
    notes = glossary(entry.knowledge.refutation for entry in entries) + _note_on("least depth", rows, LEAST_DEPTH)
    return sheet_of("Impossible", rows, notes)


def _counts(entries: Sequence[Entry]) -> Sheet:
    rows: list[dict[str, Value]] = [
        _heading(entry)
        | {
            "rectangle": "{}×{}".format(*size),
            "tilings": count,
            "confirmed": "yes" if entry.knowledge.tallies.agreed((min(size), max(size))) else "no",
        }
        for entry in entries
        for size, count in entry.counts.items()
    ]
    return sheet_of("Counts", rows, [CONFIRMED_MEANS])


def bounds(entries: Sequence[Entry]) -> Sheet:
    """The pieces that are unknown, here or in the paper."""
    listed = [entry for entry in entries if entry.paper or entry.knowledge.status == "unknown"]
    rows = []
    for entry in listed:
        knowledge, theirs = entry.knowledge, entry.paper
        has_bounds = knowledge.status != "impossible" and entry.rectangular
        star = "*" if theirs and theirs.shared else ""
        rows.append(
            _heading(entry)
            | {
                "status": knowledge.status,
                "min side >": knowledge.min_side_above if has_bounds else "",
                "max side >": knowledge.max_side_above if has_bounds else "",
                "confirmed": entry.confirmed_sides() if has_bounds else "",
                "paper's": f"{theirs.min_side_above}, {theirs.max_side_above}{star}" if theirs else "",
                "compared": entry.against_paper(),
                "note": entry.note,
            }
        )
    notes = _note_on("confirmed", rows, CONFIRMED_SIDES) + _note_on("paper's", rows, COMPARED)
    if any(entry.paper and entry.paper.shared for entry in listed):
        notes.append(SHARED_BOUNDS)
    key = glossary(fact for entry in listed for fact in entry.knowledge.unproved[:1])  # the column “note” names these
    return sheet_of("Bounds", rows, notes, key)
