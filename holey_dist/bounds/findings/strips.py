"""Whether the piece tiles the half strip or the strip of a given width, and which is the narrowest that it tiles."""

from dataclasses import replace

from holey_dist.bounds.findings.finding import Finding, copies, refuted
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.bounds.strips import StripTiling, Widths
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.endless import Endless
from holey_dist.questions.question import Question


def finding(knowledge: Knowledge, question: Question) -> Finding:
    kind = question.kind
    assert isinstance(kind, Endless)
    widths = Widths(knowledge, kind)
    if widths.refutation:
        return refuted(f"it does not tile {kind.level} of any width", widths.refutation)
    if not question.size:
        return _narrowest(widths, kind)
    (width,) = question.size
    if certificate := widths.certificate(width):
        return _tiled(certificate, kind, widths.source(width))
    if refusal := widths.refusal(width):
        lines = [f"no: {kind.wording(question, False)}."]
        if refusal.question != question:
            lines.append(f"That follows from the \"no\" to '{refusal.question}'.")
        return Finding(False, "by a search", lines, refusal, premises=(refusal,))
    return Finding(None, "", [f"undecided: the search stopped before it settled '{question}'."])


def _tiled(certificate: Fact, kind: Endless, source: Fact | None) -> Finding:
    tiling = StripTiling.of(certificate, *certificate.question.size)
    rows = f"{tiling.period} rows" if tiling.period > 1 else "1 row"
    how = f"period of {copies(len(tiling.copies))} repeats every {rows.removeprefix('1 ')}."
    if kind.half and tiling.start:
        how = f"After the first {copies(len(tiling.start))}, a {how}"
    else:
        how = f"From the top wall on, a {how}" if kind.half else f"A {how}"
    lines = [f"yes: {kind.wording(certificate.question, True)}.", how]
    return Finding(True, f"a period of {rows}", lines, certificate, premises=(source,) if source else ())


def _narrowest(widths: Widths, kind: Endless) -> Finding:
    width, at_least = widths.narrowest, widths.at_least
    refusals = tuple(filter(None, map(widths.refusal, range(1, at_least))))
    certificate = widths.certificate(width) if width else None
    if not (width and certificate):
        line = f"undecided: if it tiles {kind.level} at all, the width is {at_least} or more."
        return Finding(None, f"width ≥ {at_least}", [line], fields={"width_at_least": at_least}, premises=refusals)
    tiled = _tiled(certificate, kind, widths.source(width))
    minimal = at_least == width
    verdict = "That is the least width." if minimal else f"It is not proved least: the width {at_least} is open."
    return replace(
        tiled,
        brief=f"width {width}" if minimal else f"width {at_least} to {width}",
        lines=[*tiled.lines, verdict],
        fields={"minimal": minimal, "width_at_least": at_least},
        final=minimal,
        premises=tiled.premises + refusals,
    )
