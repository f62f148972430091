"""Sets that are written in words: `U+X once`, `pentominoes`, or several arguments of a command."""

import re
from collections.abc import Sequence

from holey_dist.pieces.names import SETS
from holey_dist.pieces.reading.choice import Reading, Spelling, choose
from holey_dist.pieces.reading.marks import Line, has_gap_at_an_end
from holey_dist.pieces.reading.shapes import first_shape
from holey_dist.text import quoted

_ENDINGS = ("once", "all-used", "one-sided")
_SUM = re.compile(r"[\w#./-]+(?: ?\+ ?[\w#./-]+)+")  # no coordinates and no hex rows look like this


def terms_and_endings(text: str) -> tuple[list[str], list[str]]:
    """The texts of a set's members, and the words that follow them. A single piece is a set of one term."""
    endings = []
    may_have_endings = "\n" not in text.strip() and "# " not in text  # after `# `, a word is a comment
    while may_have_endings:
        words = text.rsplit(maxsplit=1)
        if len(words) != 2 or words[1].lower() not in _ENDINGS:
            break
        text = words[0].strip()
        endings.append(words[1].lower())
    if "+" in text and _SUM.fullmatch(text.strip()):
        return [term.strip() for term in text.split("+")], endings
    return [text], endings


def is_set(text: str) -> bool:
    """Whether the text names a set, or ends in a word such as `once` or `one-sided`."""
    terms, endings = terms_and_endings(text)
    return len(terms) > 1 or bool(endings) or text.strip().lower() in SETS


def check_words_are_pieces(words: Sequence[str], one_sided: bool) -> None:
    """Refuse arguments that may be the parts of one piece, rather than the members of a set.

    If the user forgets to quote `1101 0101` or `oo o`, the shell splits it into two arguments.
    """
    words = [word.removeprefix("rows:") for word in words]
    if len(words) < 2 or not all(re.fullmatch(r"[^\s/,;+]+", word) for word in words):
        return
    shapes = [shape for word in words if (shape := first_shape([Line(0, word)]))]
    if len(shapes) < len(words):
        return
    if any(_looks_like_a_part(word, len(shape), words) for word, shape in zip(words, shapes, strict=True)):
        several = Reading("as several pieces", tuple(shapes))
        choose(quoted(" ".join(words)), [*as_one_piece(words), several], Spelling(one_sided))


def as_one_piece(words: Sequence[str]) -> list[Reading]:
    """The readings of some words as the parts of one piece."""
    joined = {"as the rows of one piece": "/".join(words), "as one row": " ".join(words)}
    shapes = {how: first_shape([Line(0, text)]) for how, text in joined.items()}
    return [Reading(how, (shape,), guess=True) for how, shape in shapes.items() if shape]


def _looks_like_a_part(word: str, cells: int, words: Sequence[str]) -> bool:
    """Whether the word is padded like a row, or is one cell in the mark that the other words are drawn in."""
    if len(word) > 1:
        return has_gap_at_an_end(word)
    is_mark_of_others = any(len(other) > 1 and set(other) <= {word, ".", "-"} for other in words)
    return word != "1" and (cells == 1 or is_mark_of_others)
