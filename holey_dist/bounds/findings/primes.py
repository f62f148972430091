"""The prime rectangles, and the sizes that are still open."""

from itertools import islice
from typing import Any

from holey_dist.bounds.findings import prime_words as words
from holey_dist.bounds.findings.finding import WORDS, Finding
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.bounds.sizes import Sizes
from holey_dist.questions.question import Question

LISTED = 1000  # the most open sizes that the JSON lists


def finding(knowledge: Knowledge, question: Question) -> Finding:
    sizes = Sizes(knowledge, *question.size)
    sizes.refuse_contradiction()
    primes, doubtful = sizes.primes()
    listed = words.listed(primes) or "none"
    within = f" within {sizes.side}x{sizes.side}" if sizes.side else ""
    answer = True if primes else False if sizes.complete else None
    if sizes.complete:
        lines = [f"{WORDS[answer]}: the prime rectangles{within} are: {listed}."]
    elif primes:
        lines = [f"yes: it has prime rectangles{within}. The list may be incomplete, but these are proved: {listed}."]
    else:
        lines = [f"undecided: no rectangle{within} is proved prime yet."]
    fields: dict[str, Any] = {"primes": [list(size) for size in primes], "complete": sizes.complete}
    if sizes.complete:
        lines.append(f"The list is complete{within}." if within else "There are no others, at any size.")
        lines += words.theorem(sizes) if primes and not within else []
    else:
        if doubtful:
            lines.append(f"These tile, and may be prime: {words.listed(doubtful)}.")
        lines += _what_is_open(sizes, fields)
    grid = words.grid(sizes, primes) if primes else []
    return Finding(answer, listed, lines, None, fields, sizes.complete, grid)


def _what_is_open(sizes: Sizes, fields: dict[str, Any]) -> list[str]:
    """The lines that say what is still open. The same information is added to `fields`."""
    left = list(islice(sizes.open_sizes(), LISTED))
    fields["open_sizes"] = [list(size) for size in left]
    lines = [f"Open sizes: {words.some(words.listed([size]) for size in left)}."] if left else []
    if sizes.side:
        return lines
    widths, classes = list(sizes.endless_widths()), sizes.open_classes()
    fields |= {"open_widths": widths, "open_classes": [list(pair) for pair in classes], "period": sizes.period}
    if widths:
        lines.append(f"Widths with endlessly many open heights: {words.some(words.runs(widths))}.")
    if sizes.large:
        lines.append(f"With both sides at least {sizes.large}, a rectangle tiles exactly if {words.condition(sizes)}.")
    else:
        lines.append("Some rectangles are still open even when both their sides are very long.")
        if classes:
            remainders = words.some(f"({one}, {other})" for one, other in classes)
            lines.append(f"Divided by {sizes.period}, their two sides leave these remainders: {remainders}.")
    return lines
