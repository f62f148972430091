"""The part of a page that goes beyond rectangles: each table, and its largest pictures."""

from collections.abc import Sequence
from html import escape

from holey_dist.pieces.picture import piece_svg
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import Kind
from holey_dist.report.entries import Entry
from holey_dist.report.further import further_sheets
from holey_dist.report.page.primes import prime_grids
from holey_dist.report.pictures.scenes import scene
from holey_dist.report.pictures.svg import tiling_svg
from holey_dist.report.sheet import Sheet, Value

SHOWN = 4  # pictures of each kind


def further(entries: Sequence[Entry]) -> str:
    sheets = further_sheets(entries)
    news = " ".join(sheet.notes[0] for sheet in sheets if sheet.notes)
    tables = "".join(map(_table, sheets)) + prime_grids(entries, _value)
    return f'<p class="news">{escape(news)}</p>' * bool(news) + _gallery(entries) + tables


def _gallery(entries: Sequence[Entry]) -> str:
    by_kind: dict[Kind, list[Fact]] = {}
    for entry in entries:
        for fact in [*(finding.fact for finding in entry.findings.values()), *entry.boards]:
            if fact and fact.copies:
                by_kind.setdefault(fact.question.kind, []).append(fact)
    shown = [fact for facts in by_kind.values() for fact in sorted(facts, key=lambda f: -len(f.copies or ()))[:SHOWN]]
    figures = "".join(
        f'<figure class="picture">{tiling_svg(fact.piece, scene(fact))}<figcaption>{_value(fact.piece)}: '
        f"{escape(fact.question.kind.wording(fact.question, True))}; {len(fact.copies or ()):,} copies"
        "</figcaption></figure>"
        for fact in shown
    )
    return figures and f'<div class="gallery">{figures}</div>'


def _table(sheet: Sheet) -> str:
    header = "".join(f"<th>{escape(name)}" for name in sheet.header)
    rows = "".join("<tr>" + "".join(f"<td>{_value(value)}" for value in row) for row in sheet.rows)
    notes = f'<p class="key">{escape(" ".join(sheet.notes))}</p>' * bool(sheet.notes)
    return f'<h2>{sheet.title}</h2>{notes}<div class="wide tall"><table><thead><tr>{header}<tbody>{rows}</table></div>'


def _value(value: Value) -> str:
    return f"{piece_svg(value.portrait, 7)} <code>{value}</code>" if isinstance(value, Piece) else escape(str(value))
