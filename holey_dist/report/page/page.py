"""A report as one page."""

from collections.abc import Sequence
from typing import NamedTuple

from holey_dist.bounds.knowledge import STATUSES
from holey_dist.pieces.cells import extent
from holey_dist.report.entries import Entry, about_rectangles
from holey_dist.report.further import further_sheets
from holey_dist.report.page.account import account, anchor
from holey_dist.report.page.further import gallery, prime_lists
from holey_dist.report.page.news import news, picture_of
from holey_dist.report.page.render import rendered
from holey_dist.report.pictures.plot import FILLS, size_plot
from holey_dist.report.sheets import TITLE, summary

MANY = 12  # pieces: more get a table too


class Card(NamedTuple):
    entry: Entry
    anchor: str
    account: dict[str, str]
    cell: float  # pixels, in its portrait
    picture: str  # these two are SVG
    plot: str


def page(entries: Sequence[Entry], title: str | None) -> str:
    own = about_rectangles(entries)
    cards = [_card(entry) for entry in own if entry.shown]
    return rendered(
        "page",
        title or TITLE,
        own,
        about_rectangles=bool(own or not entries),
        news=news(own),
        summary=summary(own),
        overview=cards if len(cards) > MANY else [],
        classes=dict.fromkeys(str(card.entry.group) for card in cards),
        statuses=STATUSES,
        legend=zip(FILLS.values(), ("does not tile", "open", "tiles"), strict=True),
        cards=sorted(cards, key=lambda card: card.entry.paper is None),  # what the paper left unknown is the news
        sheets=further_sheets(entries),
        gallery=gallery(entries),
        prime_lists=prime_lists(entries),
    )


def _card(entry: Entry) -> Card:
    cell = min(16, 96 / max(extent(entry.piece.portrait)))
    plot = "" if entry.knowledge.status == "impossible" else size_plot(entry.knowledge)
    return Card(entry, anchor(entry), account(entry), cell, picture_of(entry, across=2), plot)
