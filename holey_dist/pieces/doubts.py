"""Text that the rules read as one piece, although a person may well have meant another."""

import re
from collections.abc import Iterator
from contextlib import suppress

from holey_dist.errors import BadInput
from holey_dist.pieces.notation import PREFIX, written_lines
from holey_dist.pieces.parsing import parse
from holey_dist.pieces.piece import Piece


def doubts(text: str, piece: Piece) -> list[str]:
    """A warning for each other reading of a text that was read as this piece."""
    lines = [line for _, line in written_lines(text)]
    if piece.members != (piece,) or PREFIX.match(lines[0]):
        return []
    piece = Piece.of(piece.cells)
    warnings = []
    for how, other in _readings(lines):
        with suppress(BadInput):
            if (meant := parse(other)) != piece and meant.n > 1:
                warnings.append(f"this is read as {piece}, but {how} it is {meant}; for that, write {meant}")
    if "" in lines and "" not in (lines[0], lines[-1]):
        warnings.append(
            f"this is read as one piece with an empty row, {piece}; for several, use `holey solve FILE --each`"
        )
    return warnings


def _readings(lines: list[str]) -> Iterator[tuple[str, str]]:
    text = "\n".join(lines)
    numbers = re.findall("[01]+", text)
    if re.fullmatch(r"[\[\]{}01,;\s]+", text):
        pairs = list(zip(numbers[::2], numbers[1::2], strict=False))
        if ("0", "0") not in (*pairs[:1], *pairs[-1:]):  # nobody begins or ends a picture with an empty row
            yield "as rows", f"rows:{text}"
    if re.fullmatch(r"\[?[01](?:(?:, ?| )[01]){3,7}\]?", text) and len(numbers) % 2 == 0:
        pairs = list(zip(numbers[::2], numbers[1::2], strict=True))
        if ("0", "0") in pairs:
            yield "as coordinates", "cells:" + " ".join(f"({r},{c})" for r, c in pairs)
    if re.fullmatch("[01]+(-[01]+)+", text) and len(set(map(len, numbers))) == 1:
        yield "as a certificate's name", text.replace("-", "/")
    rows = re.split("[\n/]", text)
    if " " in text and len(set(text) - set(" \n/")) == 1 and "1" not in text:
        parities = {column % 2 for row in rows for column, mark in enumerate(row) if mark != " "}
        if len(parities) == 1:
            yield "without the spacing", "rows:" + "/".join(row[min(parities) :: 2] for row in rows)
