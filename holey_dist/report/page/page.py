"""A report as one page."""

from collections.abc import Iterable, Sequence
from html import escape
from string import Template

from holey_dist.pieces.cells import extent
from holey_dist.pieces.picture import piece_svg
from holey_dist.report.entries import STATUSES, Entry, about_rectangles
from holey_dist.report.page.frame import framed, part
from holey_dist.report.page.further import further
from holey_dist.report.page.news import news, picture_of
from holey_dist.report.pictures.plot import FILLS, size_plot
from holey_dist.report.sheet import Sheet
from holey_dist.report.sheets import TITLE, summary

MANY = 12  # pieces: more get a table too


def page(entries: Sequence[Entry], title: str | None) -> str:
    own = about_rectangles(entries)
    body = _rectangles(own) if own or not entries else ""
    return framed(title or TITLE, body + further(entries), own)


def _rectangles(everything: Sequence[Entry]) -> str:
    entries = [entry for entry in everything if entry.shown]
    return Template(part("page.html")).substitute(
        news=news(everything),
        summary=_table(summary(everything)),
        overview=_overview(entries) if len(entries) > MANY else "",
        classes=_options(dict.fromkeys(str(entry.group) for entry in entries)),
        statuses=_options(STATUSES),
        legend="".join(
            f'<span><i style="background:{fill}"></i>{words}</span>'
            for fill, words in zip(FILLS.values(), ("does not tile", "open", "tiles"), strict=True)
        ),
        # What the paper left unknown is the news, so it comes first.
        cards="\n".join(map(_card, sorted(entries, key=lambda entry: entry.paper is None))),
    )


def _anchor(entry: Entry) -> str:
    return "p" + entry.piece.name.translate(str.maketrans("/+ ", "-__"))


def _overview(entries: Sequence[Entry]) -> str:
    names = ("piece", "class", "status", "rectangle", "order", "minimal", "proof", "min side &gt;", "max side &gt;")
    rows = []
    for entry in entries:
        record, link = entry.record(), f'<a href="#{_anchor(entry)}"><code>{entry.piece}</code></a>'
        cells = [
            link,
            str(entry.group),
            record["status"],
            entry.rectangles,
            entry.order,
        ]
        cells += [record["minimal"] and "proved", record["proof"], record["min_side_above"], record["max_side_above"]]
        rows.append("<tr>" + "".join(f"<td>{cell or ''}" for cell in cells))
    header = "".join(f"<th><button>{name}</button>" for name in names)
    table = f'<table id="overview"><thead><tr>{header}<tbody>{"".join(rows)}</table>'
    return f'<h2>All pieces</h2><p class="key">Click a heading to sort.</p><div class="wide tall">{table}</div>'


def _options(values: Iterable[str]) -> str:
    return "".join(f"<option>{value}</option>" for value in values)


def _table(sheet: Sheet) -> str:
    sides = [' class="number"' if sheet.numeric(column) else "" for column in range(len(sheet.header))]

    def line(tag: str, values: Sequence[object]) -> str:
        cells = (f"<{tag}{side}>{escape(str(value))}</{tag}>" for side, value in zip(sides, values, strict=True))
        return f"<tr>{''.join(cells)}</tr>"

    rows = line("th", sheet.header) + "".join(line("td", row) for row in sheet.rows)
    table = f'<div class="wide"><table>{rows}</table></div>'
    if not sheet.notes:
        return table
    key, *areas = map(escape, sheet.notes)
    listed = "".join(f"<p>{line}</p>" for line in areas)
    more = listed and f"<details><summary>All the areas</summary>{listed}</details>"
    return f'{table}<p class="key">{key}</p>{more}'


def _card(entry: Entry) -> str:
    knowledge, piece = entry.knowledge, entry.piece
    picture = picture_of(entry, across=2)
    figures = picture and f'<figure class="picture">{picture}</figure>'
    if knowledge.status != "impossible":
        figures += f'<figure class="sizes">{size_plot(knowledge)}<figcaption>height against width</figcaption></figure>'
    portrait = piece_svg(piece.portrait, min(16, 96 / max(extent(piece.portrait))))
    label = f'<p class="label">{escape(entry.label)}</p>' if entry.label else ""
    findings = "".join(f"<dt>{name}</dt><dd>{escape(text)}</dd>" for name, text in _findings(entry).items() if text)
    return (
        f'<article id="{_anchor(entry)}" data-class="{entry.group}" '
        f'data-status="{knowledge.status}"><header>{portrait}'
        f"<div><h3>{piece}</h3>"
        f'<p><b class="{knowledge.status}">{knowledge.status}</b> class {entry.group}</p>{label}</div>'
        f"</header><dl>{findings}</dl>"
        # The script builds a card's figures when it nears the screen, so hundreds of tilings cost nothing at first.
        + (f'<div class="figures"><template>{figures}</template></div>' if figures else "")
        + "</article>"
    )


def _findings(entry: Entry) -> dict[str, str]:
    knowledge, theirs = entry.knowledge, entry.paper
    findings = {}
    if entry.size:
        findings["Rectangle"] = f"{entry.rectangles}, area {entry.size[0] * entry.size[1]}"
        findings["Order"] = f"{entry.order:,}"
        findings["Minimal"] = entry.minimality()
    if knowledge.status != "impossible" and (theirs or not knowledge.minimal):
        findings["Min side"], findings["Max side"] = f"> {knowledge.min_side_above}", f"> {knowledge.max_side_above}"
    if theirs:
        for name, bound in (("Min side", theirs.min_side_above), ("Max side", theirs.max_side_above)):
            findings[name] = f"{findings.get(name, '')} (paper: > {bound}{'*' * theirs.shared})".lstrip()
    findings["Proof"] = knowledge.proof or ""
    if fact := knowledge.refutation:
        if not fact.theorem:
            findings["Proof"] += f": {fact.question.kind.wording(fact.question, False)}."
        findings["Evidence"] = "certificate"
    findings["Note"] = entry.note
    findings["Two engines"] = entry.agreement()
    findings["Tilings"] = "; ".join(f"{size[0]}×{size[1]}: {count:,}" for size, count in entry.counts.items())
    return findings
