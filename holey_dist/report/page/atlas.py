"""The first page of several published folders: the news, a search, and all that is known of each piece."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import quote

from holey_dist.bounds import targets
from holey_dist.bounds.findings.finding import WORDS, copies
from holey_dist.bounds.knowledge import STATUSES
from holey_dist.pieces.names import SHAPES
from holey_dist.pieces.piece import BOX
from holey_dist.report.entries import Entry, about_rectangles
from holey_dist.report.further import further_sheets
from holey_dist.report.page.account import account
from holey_dist.report.page.news import in_words, news
from holey_dist.report.page.render import rendered
from holey_dist.report.sheets import TITLE
from holey_dist.storage.listing import ARCHIVE, CERTIFICATES, FACTS, Listing

# A census has millions of periods, so only its report is published. These are the words of `further._boxes`.
CENSUS = re.compile(
    r"^(Of [\d,]+ pieces of \d+ cells, [\d,]+ tile the plane\.)\s+(They are those of .*)$", re.MULTILINE
)


class Folder(NamedTuple):
    path: str  # from the page
    listing: Listing
    entries: Sequence[Entry]
    loose: Collection[str]  # the certificates that are files of their own, and not in its archive


def atlas(entries: Sequence[Entry], folders: Sequence[Folder], reports: Mapping[str, str]) -> str:
    """The reports are the Markdown files beside the page, by name."""
    folders = [folder for folder in folders if folder.entries]
    links = [(quote(one.path), one.listing.title or one.path, _summary(one.entries)) for one in folders]
    data = _data([entry for entry in entries if BOX not in entry.piece.traits], folders)
    censuses = [(quote(name), *found.groups()) for name, text in reports.items() if (found := CENSUS.search(text))]
    values = {"news": news(entries), "censuses": censuses, "folders": links, "statuses": STATUSES, "data": data}
    return rendered("atlas", TITLE, entries, **values)


def _summary(entries: Sequence[Entry]) -> str:
    if own := about_rectangles(entries):
        return f"of {len(own):,} pieces, {in_words(own)}"
    return " ".join(sheet.notes[0] for sheet in further_sheets(entries) if sheet.notes).removesuffix(".")


def _data(entries: Sequence[Entry], folders: Sequence[Folder]) -> dict[str, Any]:
    """For atlas.js. Thousands of pieces have the same account and the same kinds of file, so each is listed once."""
    classes, accounts, places = dict[str, int](), dict[object, int](), dict[object, int]()
    carded = [bool(about_rectangles(folder.entries)) for folder in folders]
    rows = []
    for entry in entries:
        knowledge = entry.knowledge
        bounded = entry.rectangular and knowledge.status != "impossible"
        where = (_place(entry, number, folder, carded[number]) for number, folder in enumerate(folders))
        rows.append(
            [
                entry.piece.name,
                classes.setdefault(str(entry.group), len(classes)),
                STATUSES.index(knowledge.status),
                accounts.setdefault(tuple(_everything(entry).items()), len(accounts)),
                places.setdefault(tuple(filter(None, where)), len(places)),
                *([knowledge.min_side_above, knowledge.max_side_above] if bounded else [0, 0]),
                *(entry.size or ()),
            ]
        )
    return {
        "pieces": rows,
        "classes": list(classes),
        "statuses": STATUSES,
        "accounts": list(accounts),
        "places": list(places),
        "folders": [(folder.path, folder.listing.title or folder.path) for folder in folders],
        "names": {f"{letter}{size}".lower(): SHAPES[size][letter] for size in SHAPES for letter in SHAPES[size]},
    }


def _place(entry: Entry, number: int, folder: Folder, carded: bool) -> tuple[int, bool, tuple[str, ...]] | None:
    """The folder, whether its page has a card for the piece, and the piece's files there. A * stands for its name."""
    if not (claim := folder.listing.claims.get(entry.piece)):
        return None
    stem, shown = entry.piece.name.replace("/", "-"), all(name in folder.loose for name in claim.files)
    files = [f"{CERTIFICATES}/{name.replace(stem, '*', 1)}" for name in claim.files] if shown else [ARCHIVE]
    return number, carded and shown, (*files, FACTS)


def _everything(entry: Entry) -> dict[str, str]:
    """Its rectangles, and then each other target, whether that was asked or follows."""
    terms = {"Label": entry.label} | account(entry)
    if (plane := targets.plane(entry.knowledge)).answer is not None:
        period = f", by a period of {copies(plane.least)}" if plane.least else ""
        terms["The plane"] = f"{WORDS[plane.answer]}{period}"
    if (scale := targets.scale(entry.knowledge)).answer is not None:
        terms["An enlarged copy"] = f"yes, at scale {scale.least}" if scale.answer else "no"
    for question, finding in entry.findings.items():
        if question == entry.primes:
            terms["Prime rectangles"] = " ".join(finding.lines).partition(": ")[2]
        elif question.shape:
            terms[f"Cells of a figure shared with {question.shape}"] = finding.brief
        elif "scale_at_least" in finding.fields:
            terms["Least scale"] = finding.brief
    return {term: text for term, text in terms.items() if text}
