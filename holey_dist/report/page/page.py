"""The home of a page: the news, the searchable list of pieces, and the tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from holey_dist.pieces.piece import BOX, Bulk
from holey_dist.report.entries import Entry, about_rectangles, missing_from
from holey_dist.report.further import further_sheets
from holey_dist.report.page.account import STATUS_WORDS, status
from holey_dist.report.page.census import Census
from holey_dist.report.page.drawings import STYLE
from holey_dist.report.page.names import names
from holey_dist.report.page.news import exhibits, headlines, in_words, sieves_in_words
from holey_dist.report.page.places import Files, Link, Watch, bundle_of, bundles
from holey_dist.report.page.render import rendered
from holey_dist.report.pictures.plot import EXCLUDED, FILLS, OPEN, TILES
from holey_dist.report.proofs import glossary
from holey_dist.report.sheets import SHARED_BOUNDS, TITLE, credit, summary
from holey_dist.report.totals import class_totals

LEGEND = {"tiles": FILLS[TILES], "does not tile": FILLS[EXCLUDED], "open": FILLS[OPEN]}


class Setting(NamedTuple):
    """Where a page finds its places, and which other pages it leads to."""

    bundles: Mapping[int, str] | Mapping[int, tuple[str, str]]  # each bundle itself, or its file's path and version
    in_files: bool = False  # whether the bundles are in files beside the page
    root: str = ""  # the prefix of the paths of bundles and of the paths within places, such as `../`
    first_page: Link | None = None  # the first page of the site that this page is a part of
    folders: Sequence[tuple[Link, str]] = ()  # on a first page: the page of each folder, and a sentence about it


def page(entries: Sequence[Entry], title: str | None, files: Files | None = None, watch: Watch = iter) -> str:
    """A page that holds all its places. Without `files` it holds the certificates too, and so needs nothing else."""
    return page_in(Setting(bundles(entries, files or Files(), watch)), entries, title)


def page_in(
    setting: Setting, entries: Sequence[Entry], title: str | None, listed: Sequence[Entry] | None = None
) -> str:
    """The page's HTML. Its news and its tables are about `entries`.

    The list of pieces takes its figures from `listed`, if that is given. On a site, those are the entries of the same
    pieces with the results of all the folders.
    """
    totals = summary([entry if entry.shown else replace(entry, shown=True) for entry in entries])
    # A first page leaves the long tables to the pages of its folders. It keeps the tables of a census, which are short.
    tabled = [entry for entry in entries if BOX in entry.piece.traits or not setting.folders]
    pieces = [entry for entry in listed or entries if not isinstance(entry.piece, Bulk)]
    shown = exhibits(entries)
    data = _list(pieces) | {
        "bundles": setting.bundles,
        "inFiles": setting.in_files,
        "root": setting.root,
        "exhibits": [exhibit.drawing for exhibit in shown],
        "names": names(),
        "census": Census(entries).for_script(),
        "sieves": _sieves(entries),
        "style": STYLE,
    }
    notes = [SHARED_BOUNDS if any(entry.paper and entry.paper.shared for entry in pieces) else "", credit(pieces)]
    return rendered(
        title=title or TITLE,
        setting=setting,
        missing=missing_from(entries),
        headlines=headlines(entries),
        exhibits=shown,
        summary=totals if totals.rows else None,
        sheets=further_sheets(tabled),
        listed={entry.piece for entry in pieces},
        legend=LEGEND,
        proofs=glossary(entry.knowledge.refutation for entry in pieces),
        notes=list(filter(None, notes)),
        data=data,
    )


def in_a_sentence(entries: Sequence[Entry]) -> str:
    """What a folder holds, for the first page."""
    if own := about_rectangles(entries):
        sentences = [f"Of {len(own):,} pieces, {in_words(own)}." if len(own) > 1 else f"{in_words(own)}."]
    else:
        sentences = [sheet.notes[0] for sheet in further_sheets(entries) if sheet.notes]
    return " ".join(filter(None, [*sentences, sieves_in_words(entries), missing_from(entries)]))


def _sieves(entries: Sequence[Entry]) -> list[dict[str, Any]]:
    """The totals of each sieved class. From these, the search tells whether a piece with no row is sieved."""
    return [
        {"n": total.group.n, "k": total.group.k, "sieved": total.sieved, "isWhole": total.is_whole}
        for total in class_totals(entries)
        if total.sieve
    ]


def _list(entries: Sequence[Entry]) -> dict[str, Any]:
    """A row for each piece, which `script/list.js` reads. Words that thousands of rows share are listed once."""
    classes: dict[str, int] = {}
    proofs: dict[str, int] = {}
    statuses = list(STATUS_WORDS)
    rows = []
    for entry in entries:
        knowledge = entry.knowledge
        has_bounds = status(entry) in ("solved", "unknown")
        row = [
            entry.piece.name,
            bundle_of(entry.piece),
            classes.setdefault(str(entry.group), len(classes)),
            statuses.index(status(entry)),
            proofs.setdefault(knowledge.proof or "", len(proofs)),
            entry.label,
        ]
        if has_bounds:
            row += [knowledge.min_side_above, knowledge.min_side_confirmed, knowledge.max_side_above]
        if entry.size:
            row += [*entry.size, entry.order, entry.minimality() if knowledge.minimal else ""]
        rows.append(row)
    return {"pieces": rows, "classes": list(classes), "proofs": list(proofs), "statuses": list(STATUS_WORDS.items())}
