"""Text that has two readings is refused. Every piece, set and figure that a person writes comes through here."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy, extent, normalised, spell
from holey_dist.pieces.notation import MAX_PIECE_BYTES, PREFIX, TRANSPARENT, as_text, cells_of, written_lines
from holey_dist.pieces.piece import Piece
from holey_dist.text import quoted, tidy

MAX_FIGURE_BYTES, MAX_FIGURE_SIDE = 1 << 20, 256
MAX_SHOWN = 300  # characters of one reading in a message
SEVERAL = "as several pieces, for a file that is given with --set or --each"


class TwoReadings(BadInput):
    """It shows each reading in a form that has no other."""

    def __init__(self, what: str, readings: dict[str, str] | None = None) -> None:
        if readings:
            shown = (
                f"\n  {how}: {text[:MAX_SHOWN]}{'...' * (len(text) > MAX_SHOWN)}" for how, text in readings.items()
            )
            what += f" has more than one reading; write the one that you mean:{''.join(shown)}"
        super().__init__(what)


@dataclass(frozen=True)
class Reader:
    """Reads pieces, or figures."""

    one_sided: bool = False
    figure: bool = False

    def cells(self, written: str | Iterable[Any]) -> Copy:
        """The cells as they are written, if no other reading is likely."""
        text = written if isinstance(written, str) else as_text(written, self._limit)
        lines = [line for _, line in written_lines(text, self._limit)]
        if lines and (prefix := PREFIX.match(lines[0])):
            if prefix[1].lower() != "rows" or (isinstance(written, str) and "rows:" in text.lower()):
                return cells_of(text, self._limit)  # the writer has settled it
            lines[0] = lines[0][prefix.end() :]  # the prefix is ours, for a list of strings or a spreadsheet
        self._refuse_parts(text, lines)
        cells = cells_of(text, self._limit)
        for taken, how, other in (*_alternatives(lines), *_labelled(text)):
            ours, theirs = self.name(text), self.name(other)
            if ours and theirs and theirs != "1" and _turned(ours) != _turned(theirs):
                raise TwoReadings(
                    quoted(tidy(text).strip("\n") if len(lines) == 1 else "\n".join(lines)), {taken: ours, how: theirs}
                )
        return cells

    def name(self, text: str) -> str | None:
        """What the rules make of a text, as rows of 1 and 0. None if they refuse it."""
        with suppress(BadInput):
            cells = cells_of(text, self._limit)
            if not self.figure:
                return spell(Piece.of(cells, self.one_sided).cells)
            if cells and max(extent(cells := normalised(cells))) <= MAX_FIGURE_SIDE:
                return spell(cells)
        return None

    @property
    def _limit(self) -> int:
        return MAX_FIGURE_BYTES if self.figure else MAX_PIECE_BYTES

    def _refuse_parts(self, text: str, lines: list[str]) -> None:
        """Empty lines may part pieces, and lines that have rows of their own may each be one."""
        if len(lines) < 2 or _bracketed(lines):
            return
        parts = ["\n".join(lines[index] for index in block) for block in blocks_of(lines)]
        readings = {"with each empty line as an empty row": self.name(text)}
        if len(parts) == 1:
            if not any(map(has_rows, lines)) or all(re.search(r"[/;,]$", line) for line in lines[:-1]):
                return
            if not all(map(self.name, lines)) and not self.name(text):  # the rules will name the faulty line
                return
            parts, readings = lines, {"as one picture": self.name(text)}
        elif all(re.fullmatch(r"\W*[0-9]+[ ,;\t]+-?[0-9]+\W*", part) for part in parts):
            if self.name(text) == self.name("\n".join(parts)):  # a list of cells, with double spacing
                return
        elif self.figure or not any("\n" in part for part in parts):
            readings["without the empty lines"] = self.name("\n".join(parts))
        names = [name for part in parts if (name := self.name(part))]
        if self.figure:
            readings["as its first part alone"] = self.name(parts[0])
        else:
            readings[SEVERAL] = "+".join(names)
        if len(found := {how: name for how, name in readings.items() if name}) > 1:
            raise TwoReadings(quoted("\n".join(lines)), found)
        if not self.figure and (names or lines[0].endswith(":")):
            raise TwoReadings(f"{quoted(chr(10).join(lines))} is not one piece; for several, use --set or --each")

    def refuse_rows_as_words(self, words: Sequence[str]) -> None:
        """The shell parts `1101 0101` and `oo o` into words, which would pass for a set."""
        words = [word.removeprefix("rows:") for word in words]
        if len(words) < 2 or not all(re.fullmatch(r"[^\s/,;+]+", word) for word in words):
            return
        names = [self.name(word) or "" for word in words]
        if all(names) and any(_is_row(word, name, words) for word, name in zip(words, names, strict=True)):
            readings = {
                "as the rows of one piece": self.name("/".join(words)),
                "as one row": self.name(" ".join(words)),
            }
            if found := {how: name for how, name in readings.items() if name}:
                raise TwoReadings(quoted(" ".join(words)), found | {"as several pieces": "+".join(names)})


def blocks_of(lines: Sequence[str]) -> list[list[int]]:
    """The indexes of the lines between empty ones. In a sheet that has 0 for a gap, a row of commas is empty too."""
    empty = r"[\s,;]*" if any("0" in line and re.search("[,;]", line) for line in lines) else r"\s*"
    blocks: list[list[int]] = [[]]
    for index, line in enumerate(lines):
        if re.fullmatch(empty, line):
            blocks.append([])
        else:
            blocks[-1].append(index)
    return [block for block in blocks if block]


def has_rows(line: str) -> bool:
    """Whether the line is several rows, and not one row of a matrix or a list of cells."""
    if re.search(r"[2-9(\[{]|-1", line):
        return False
    return bool(re.search(r"\S\s*/\s*\S|[^\s,;]{2}[,;] ?[^\s,;]|[^\s,;][,;][^\s,;]{2}", line))


def is_padded(row: str) -> bool:
    """A row of a picture may begin or end with a transparent cell. Nobody writes a piece of one row so."""
    return bool({row.strip()[:1], row.strip()[-1:]} & set(TRANSPARENT)) and len(set(row.strip()) - {" "}) > 1


def _is_row(word: str, name: str, words: Sequence[str]) -> bool:
    """Whether it looks less like a piece than like a part of one: it is padded, or one cell of the others' art."""
    if len(word) > 1:
        return is_padded(word)
    return word != "1" and (name == "1" or any(len(other) > 1 and set(other) <= {word, *".-"} for other in words))


def _bracketed(lines: list[str]) -> bool:
    """Whether a bracket is still open at the end of each line but the last."""
    steps = (sum(map(line.count, "([{")) - sum(map(line.count, ")]}")) for line in lines[:-1])
    return all(depth > 0 for depth in accumulate(steps))


def _turned(name: str) -> str:
    """The same for all turns of a shape, but not for its mirror image."""
    turns = [name.split("/")]
    for _ in range(3):
        turns.append(["".join(column) for column in zip(*reversed(turns[-1]), strict=True)])
    return "/".join(min(turns))


def _labelled(text: str) -> Iterator[tuple[str, str, str]]:
    """To the rules, a row of nothing but # is a comment if it stands under a name or a number."""
    first, _, rest = tidy(text).strip().partition("\n")
    if re.fullmatch("[A-Za-z][1-5]?|1", first.strip()) and set(rest) <= set("# \n") and len(set(rest.split("\n"))) > 1:
        yield "as its first line, with comments below", "as a picture under a label", rest


def _alternatives(lines: list[str]) -> Iterator[tuple[str, str, str]]:
    """How the rules read the text; how else a person may have meant it; and a text for that."""
    text = "\n".join(lines)
    numbers = re.findall("[01]+", text)
    pairs = list(zip(numbers[::2], numbers[1::2], strict=False))
    # Nobody begins or ends a picture with an empty row.
    if re.fullmatch(r"[\[\]{}01,;\s]+", text) and ("0", "0") not in (*pairs[:1], *pairs[-1:]):
        yield "as coordinates", "as rows", f"rows:{text}"
    if re.fullmatch(r"\[?[01](?:(?:, ?| )[01]){3,7}\]?", text) and len(numbers) % 2 == 0 and ("0", "0") in pairs:
        yield "as one row", "as coordinates", "cells:" + " ".join(f"({r},{c})" for r, c in pairs)
    if re.fullmatch("[01]+([-_][01]+)+", text) and ("0" in text or ("-" in text and len(set(map(len, numbers))) == 1)):
        yield "as one row", "as several rows, like a certificate's name", "/".join(numbers)
    rows = re.split("[\n/]", text)
    if " " in text and len(set(text.upper()) - set(" \n/")) == 1 and "1" not in text:
        if len(parities := {column % 2 for row in rows for column, mark in enumerate(row) if mark != " "}) == 1:
            unspaced = "/".join(row[min(parities) :: 2] for row in rows)
            yield "with each space as a transparent cell", "without the spacing", f"rows:{unspaced}"
        if len(lines) == 1 and " /" in text and all(row.startswith(" ") for row in rows[1:]):
            trimmed = "/".join([rows[0], *(row[1:] for row in rows[1:])])
            yield "with each space as a transparent cell", "without the spaces round each /", f"rows:{trimmed}"
