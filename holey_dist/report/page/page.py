"""A report as one page."""

import base64
import json
import zlib
from collections.abc import Callable, Iterable, Sequence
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
    figures: dict[str, str]  # SVG, by the class of its figure


def page(entries: Sequence[Entry], title: str | None, watch: Callable[[list[Entry]], Iterable[Entry]] = iter) -> str:
    """`watch` is given the pieces whose pictures are drawn, to show progress."""
    own = about_rectangles(entries)
    cards = list(map(_card, watch([entry for entry in own if entry.shown])))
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
        figures=_packed({card.anchor: card.figures for card in cards}),
        sheets=further_sheets(entries),
        gallery=gallery(entries),
        prime_lists=prime_lists(entries),
    )


def _card(entry: Entry) -> Card:
    cell = min(16, 96 / max(extent(entry.piece.portrait)))
    plot = "" if entry.knowledge.status == "impossible" else size_plot(entry.knowledge)
    figures = {"picture": picture_of(entry, across=3), "sizes": plot}
    return Card(entry, anchor(entry), account(entry), cell, {name: svg for name, svg in figures.items() if svg})


def _packed(figures: object) -> str:
    """Pictures repeat themselves, so this takes about a tenth of the room."""
    return base64.b64encode(zlib.compress(json.dumps(figures).encode())).decode()
