"""A page that leads to several published folders."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple
from urllib.parse import quote

from holey_dist.report.entries import Entry, about_rectangles
from holey_dist.report.further import further_sheets
from holey_dist.report.page.frame import framed
from holey_dist.report.page.news import in_words, news
from holey_dist.report.sheets import TITLE


class Folder(NamedTuple):
    path: str  # from the page
    title: str | None
    entries: Sequence[Entry]


def index(entries: Sequence[Entry], folders: Sequence[Folder]) -> str:
    items = "".join(
        f'<li><a href="./{quote(folder.path)}/index.html">{escape(folder.title or folder.path)}</a>: '
        f"{_summary(folder.entries)}.</li>"
        for folder in folders
        if folder.entries
    )
    return framed(TITLE, f"{news(entries)}<h2>All the tables</h2><ul>{items}</ul>", entries)


def _summary(entries: Sequence[Entry]) -> str:
    if own := about_rectangles(entries):
        return f"of {len(own):,} pieces, {in_words(own)}"
    return escape(" ".join(sheet.notes[0] for sheet in further_sheets(entries) if sheet.notes).removesuffix("."))
