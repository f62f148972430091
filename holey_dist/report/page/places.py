"""The place of each piece: all that is known of it, as the data that `script/place.js` shows.

The places are packed into a fixed number of bundles, and the browser unpacks a bundle only when it needs one of its
pieces. A page either holds its bundles or loads each from a file beside it.
"""

import base64
import json
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from holey_dist.bounds.findings.finding import Finding
from holey_dist.certificates.file import certificate_text
from holey_dist.pieces.piece import Bulk, Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.compatibility import COMPATIBLE, other_of
from holey_dist.questions.kinds.plane import PLANE
from holey_dist.report.entries import Entry
from holey_dist.report.further import TERMS
from holey_dist.report.page.account import account, anchor, status, tried, verdict
from holey_dist.report.page.census import Census
from holey_dist.report.page.drawings import drawing
from holey_dist.report.pictures.plot import size_plot
from holey_dist.report.series import digits, recurrence_text

BUNDLES = 32
MAX_NAME = 100  # the longest name of a downloaded file, well within any file system's limit
# The heading of each kind of finding. A finding of any other kind has the text of its question as its heading.
HEADINGS = {
    "plane": "The plane",
    "reptile": "An enlarged copy",
    "primes": "Prime rectangles",
    "odd": "Odd order",
    "square": "The least square",
    "half-strip": "Half strips",
    "strip": "Strips",
    "hierarchy": "Golomb's hierarchy",
}

Place = dict[str, Any]
Watch = Callable[[list[Entry]], Iterable[Entry]]


class Link(NamedTuple):
    path: str  # from the page that the places belong to, with / between its parts
    words: str


class Files(NamedTuple):
    """The files that a page can link to. A page that stands alone has none."""

    certificates: Mapping[Piece, Mapping[Fact, str]] = {}  # the path of each certificate that has a file of its own
    folders: Mapping[Piece, Sequence[Link]] = {}  # the pages of the published folders that have the piece


def bundle_of(piece: Piece) -> int:
    """The number of the piece's bundle.

    It depends on the name alone, so an older page of a folder still finds its pieces in newer bundles.
    """
    return zlib.crc32(piece.name.encode()) % BUNDLES


def bundles(entries: Sequence[Entry], files: Files, watch: Watch = iter) -> dict[int, str]:
    """The text of each bundle: a JSON object that maps names of pieces to their places, deflated and in base 64.

    The pieces are passed through `watch`, which can show the progress.
    """
    census, pairs = Census(entries), _pairs(entries)
    places: dict[int, dict[str, Place]] = defaultdict(dict)
    for entry in watch([entry for entry in entries if not isinstance(entry.piece, Bulk)]):
        place = _place(entry, census, files) | {"pairs": list(pairs[entry.piece].values())}
        places[bundle_of(entry.piece)][entry.piece.name] = {key: value for key, value in place.items() if value}
    texts = {number: json.dumps(places[number], separators=(",", ":")) for number in sorted(places)}
    return {number: base64.b64encode(zlib.compress(text.encode())).decode() for number, text in texts.items()}


def _place(entry: Entry, census: Census, files: Files) -> Place:
    published = files.certificates.get(entry.piece, {})
    settling = _settling_fact(entry, published)
    certified = settling or next(_other_certificates(entry), None)
    return {
        "verdict": verdict(entry),
        "picture": drawing(settling) if settling else None,
        "account": list(account(entry, census).items()),
        "plot": size_plot(entry.knowledge) if status(entry) in ("solved", "unknown") else None,
        "tried": tried(entry),
        "sections": [*_findings(entry, census), *_boards(entry), *_sequences(entry)],
        "certificate": _certificate(certified, published) if certified else None,
        "certificateHeading": _certificate_heading(certified) if certified and not settling else None,
        "folders": files.folders.get(entry.piece),
    }


def _settling_fact(entry: Entry, published: Iterable[Fact]) -> Fact | None:
    """The piece's best tiling, or its proof of impossibility.

    Of several equally good tilings, one that has a file is preferred, since people may have cited that file.
    """
    same_size = (fact for fact in published if fact.size and tuple(sorted(fact.size)) == entry.size)
    as_good = (fact for fact in same_size if len(fact.copies or ()) == entry.order)
    return next(as_good, entry.knowledge.best or entry.knowledge.refutation)


def _other_certificates(entry: Entry) -> Iterator[Fact]:
    facts = [*(finding.fact for finding in entry.findings.values()), *entry.boards]
    return (fact for fact in facts if fact and not fact.searched)


def _certificate(fact: Fact, published: Mapping[Fact, str]) -> dict[str, str]:
    """The data for a certificate's download: the path of its file if it has one, and otherwise its text.

    The browser never parses that text, so it cannot round a large number in it.
    """
    shows = fact.question.kind.wording(fact.question, fact.answer)
    if fact.size:  # its question may claim more, such as a least height, but that part rests on a search
        shows = f"it tiles a {min(fact.size)}×{max(fact.size)} rectangle"
    if fact in published:
        return {"shows": shows, "name": published[fact].rpartition("/")[2], "path": published[fact]}
    name = anchor(fact.piece).removeprefix("p")[:MAX_NAME]
    return {"shows": shows, "name": f"{name}.json", "text": certificate_text(fact)}


def _certificate_heading(fact: Fact) -> str:
    """The heading of a certificate that does not settle whether the piece tiles a rectangle."""
    subject = HEADINGS.get(fact.question.name, f"“{fact.question.brief}”")
    return f"A certificate about {subject[0].lower()}{subject[1:]}, not about whether it tiles a rectangle"


def _findings(entry: Entry, census: Census) -> Iterator[dict[str, Any]]:
    for question, finding in entry.findings.items():
        is_settled_by_census = question == PLANE and finding.answer is None and census.has_period(entry.piece)
        if question.kind is not COMPATIBLE and not is_settled_by_census:
            heading = HEADINGS.get(question.name, question.brief.capitalize())
            picture = _picture_of(finding, entry)
            yield {"heading": heading, "lines": finding.lines, "grid": finding.grid, "picture": picture}


def _picture_of(finding: Finding, entry: Entry) -> dict[str, Any] | None:
    """The picture of a finding, unless it only repeats the piece's best rectangle."""
    fact, best = finding.shown, entry.knowledge.best
    if not fact or not fact.copies or (best and fact.copies == best.copies):
        return None
    return drawing(fact)


def _boards(entry: Entry) -> Iterator[dict[str, Any]]:
    for fact in {fact.question: fact for fact in entry.boards}.values():
        lines = [f"{fact.question.kind.wording(fact.question, fact.answer, fact.size)}."]
        if fact.count is not None:
            lines.append(f"{fact.question.kind.counted}: {digits(fact.count)}")
        yield {"heading": fact.question.brief, "lines": lines, "picture": drawing(fact) if fact.copies else None}


def _sequences(entry: Entry) -> Iterator[dict[str, Any]]:
    for width, series in entry.sequences.items():
        terms = ", ".join(map(digits, series.terms[:TERMS]))
        lines = [f"From height 1: {terms}", recurrence_text(series) or "No recurrence is proved."]
        yield {"heading": f"Tilings of width {width}", "lines": lines}


def _pairs(entries: Sequence[Entry]) -> dict[Piece, dict[Piece, dict[str, Any]]]:
    """For each piece, the figures that it shares with others. A pair is stored once, but listed under both pieces."""
    pairs: dict[Piece, dict[Piece, dict[str, Any]]] = defaultdict(dict)
    for entry in entries:
        for question, finding in entry.findings.items():
            if question.kind is COMPATIBLE:
                other = other_of(question)
                words = f"{finding.brief} cells" if finding.answer else f"none is known; it needs {finding.brief} cells"
                pair = {"words": words, "picture": drawing(finding.fact) if finding.fact else None}
                pairs[entry.piece][other] = pair | {"other": other.name}
                pairs[other].setdefault(entry.piece, pair | {"other": entry.piece.name})
    return pairs
