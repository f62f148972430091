"""A file of many pieces: one a line, or one to each block between empty lines."""

import logging
import re

from holey_dist.errors import BadInput
from holey_dist.pieces.names import NAME, SETS
from holey_dist.pieces.notation import PREFIX, TRANSPARENT, WORDED_COMMENT, Line
from holey_dist.pieces.readings import Reader, TwoReadings, blocks_of, has_rows, is_padded
from holey_dist.text import quoted, tidy

MAX_LIST_BYTES = 1 << 20

Block = list[Line]

_BOARD = re.compile(r"[1-9][0-9]* ?[x×] ?[1-9][0-9]*(:[0-9 ]*)?")
_NUMBERS = re.compile(r"[0-9]+([ \t]+[0-9]+){0,2}")
_COUNT = re.compile(r"(?i)\b[0-9]+ ?(cop(y|ies)|times)\b|\b[0-9]+ ?[x×]:")
_LABEL = re.compile(r"(?!(?i:rows|cells|hex):)\w[\w ]*:|[A-Za-z][0-9]*|[\w ]*([A-Za-z])(?!\1)[a-z]{3}[\w -]*")


def listed(text: str, reader: Reader, source: str, as_set: bool) -> list[Line]:
    """The text of each piece, with the number of its first line."""
    lines = [
        (number, WORDED_COMMENT.sub("", line).rstrip(" "))
        for number, line in enumerate(tidy(text).split("\n"), 1)
        if not WORDED_COMMENT.match(line.lstrip())
    ]
    found = [[lines[index] for index in block] for block in blocks_of([line for _, line in lines])]
    blocks, headings = _without_headings(found, reader)
    if not blocks:
        raise BadInput("no piece is given: write one on each line")
    pictures = [block for block in blocks if len(block) > 1 and not _is_list(block)]
    if pictures and all(_is_name(line) for block in pictures for _, line in block) and reader.name(_text(pictures[0])):
        raise _picture_or_list(pictures[0], reader)  # a bar drawn in the letter P, or so many P pentominoes
    if as_set and (counted := next((line for line in headings if _COUNT.search(line[1])), None)):
        raise BadInput(f"line {counted[0]}, {quoted(counted[1])}: a label gives no number of copies; repeat the piece")
    if len(found) == 1 and not headings and pictures:
        pictures = [block for block in pictures if _is_lone_picture(block, reader, as_set)]
    else:
        _refuse_fused(pictures, reader)
    starts = {block[0][0] for block in pictures}
    pieces: list[Line] = []
    for block in blocks:
        whole = block[0][0] in starts
        pieces += [(block[0][0], _text(block))] if whole else [word for line in block for word in _words(line)]
    if passed := [f"line {number}, {quoted(line)}" for number, line in headings if not line.endswith(":")]:
        more = f"; and {len(passed) - 10} more" * (len(passed) > 10)
        logging.getLogger(__name__).warning(
            "holey: %s: these are no pieces, and are left out: %s%s", source, "; ".join(passed[:10]), more
        )
    return _in_own_letters(pieces, reader)


def _text(block: Block) -> str:
    return "\n".join(line for _, line in block)


def _is_name(line: str) -> bool:
    word = line.strip()
    return word.lower() in SETS or (word[:1].isalpha() and word != "o" and bool(NAME.fullmatch(word)))


def _is_list(block: Block) -> bool:
    """Whether its lines cannot be the rows of a picture."""
    lines = [line for _, line in block]
    if "/" in _text(block) or any(map(has_rows, lines)) or any(map(PREFIX.match, lines[1:])):
        return True
    return all(map(_is_name, lines)) and (len(set(lines)) > 1 or len(lines[0].strip()) > 1)


def _words(line: Line) -> list[Line]:
    """Names, and pieces that have a `/`, may stand side by side."""
    number, text = line
    words = re.split(r",? +", text.strip())
    spelt = all(re.fullmatch("[01]+(/[01]+)*", word) or _is_name(word) for word in words)
    apart = spelt and not _is_name(text) and ("/" in text or len(set(filter(_is_name, words))) > 1)
    return [(number, word) for word in words] if apart else [line]


def _without_headings(blocks: list[Block], reader: Reader) -> tuple[list[Block], list[Line]]:
    """The blocks without their labels and lines of sizes; and those."""
    kept, headings, doubtful = [], [], []
    for block in blocks:
        start = 0
        while start < len(block) and _is_heading(block[start:], reader, alone=len(blocks) == 1):
            start += 1
        headings += block[:start]
        if block[start:]:
            kept.append(block[start:])
        if not start and block[1:] and re.fullmatch("[0-9]+|[A-Za-z]", block[0][1]):
            doubtful.append(block)
    bare = [line for _, line in headings if re.fullmatch("[0-9]+|[A-Za-z]", line)]
    for block in doubtful:  # among the labels 2 and 3, a first line of 1 may be a label too
        label = block[0][1]
        if len(bare) >= len(doubtful) - 1 and any(
            len(one) >= len(label) and one.isdigit() == label.isdigit() for one in bare
        ):
            whole, rest = reader.name(_text(block)), reader.name(_text(block[1:]))
            if whole and rest:
                readings = {"as a row": whole, f"as a label, which is written {label + ':'!r}": rest}
                raise TwoReadings(f"line {block[0][0]}, {quoted(label)},", readings)
    return kept, headings


def _is_heading(block: Block, reader: Reader, alone: bool) -> bool:
    """Whether the first line is a label or a size. It is neither if it could be a piece, or a row of this one."""
    line, rest = block[0][1].strip(), _text(block[1:])
    if _BOARD.fullmatch(line) or (line.endswith(":") and _LABEL.fullmatch(line)):
        return True
    if not (_NUMBERS.fullmatch(line) or _LABEL.fullmatch(line)) or re.search(r"(?i)\s(once|one-sided)$|^x[0-9]$", line):
        return False
    if not rest:
        return bool(_NUMBERS.fullmatch(line) and re.search("[2-9]", line)) and not alone
    hashes = set(rest) <= set("#. \n")  # under a label, the rules would take such rows for comments
    if (reader.name(_text(block)) and not hashes) or (
        _NUMBERS.fullmatch(line) and _NUMBERS.fullmatch(block[1][1].strip()) and " " in rest
    ):
        return False
    if _NUMBERS.fullmatch(line) and re.search("[2-9]", line):
        return True
    if _is_name(line) or reader.name(line):  # a piece by itself, so a label only above a picture
        drawn = not _is_list(block[1:]) and not has_rows(rest) and not _is_name(rest) and bool(reader.name(rest))
        return drawn and (not alone or reader.name(line) == reader.name(rest))
    return bool(reader.name(rest)) or _is_list(block[1:])


def _is_lone_picture(block: Block, reader: Reader, as_set: bool) -> bool:
    """Whether a file without empty lines is one picture, and not one piece a line."""
    lines = [line for _, line in block]
    whole, names = reader.name(_text(block)), [reader.name(line) for line in lines]
    marks = set(_text(block)) - set(TRANSPARENT + " \t\n")
    drawn = len(marks) == 1 and (any(map(_is_name, lines)) or len({line.index(line.strip()) for line in lines}) > 1)
    if not whole or (as_set and (drawn or not all(names))):
        return bool(whole)
    if all(names) and (drawn or any(map(is_padded, lines)) or (as_set and len(marks) == 1)):
        raise _picture_or_list(block, reader)
    return False


def _refuse_fused(pictures: list[Block], reader: Reader) -> None:
    """Blocks are pictures, unless they may be groups of pieces of one row, such as Friedman's."""
    plain = [block for block in pictures if not _may_be_list(block)]
    gaps = any("-" in _text(block) for block in pictures)
    for block in pictures:
        lines = [line.strip() for _, line in block]
        if not _may_be_list(block) or len(set(lines)) == 1 or not all(map(reader.name, [_text(block), *lines])):
            continue
        holey = [bool(set(line) & set(TRANSPARENT)) for line in lines]
        usual = set(_text(block)) <= set("10 \n") or (gaps and set(_text(block).lower()) <= set("o- \n"))
        ragged = len(set(map(len, lines))) > 1 and any(holey) and min(map(len, lines)) > 1
        if (usual or all(holey)) and (ragged or not plain):
            raise _picture_or_list(block, reader)


def _may_be_list(block: Block) -> bool:
    """Whether each line is written as a piece of one row would be."""
    lines = [line for _, line in block]
    aligned = len({line.index(line.strip()) for line in lines}) == 1
    return aligned and not any(is_padded(line) or re.search(r"\S[\s,;]+\S", line) for line in lines)


def _picture_or_list(block: Block, reader: Reader) -> TwoReadings:
    names = " ".join(reader.name(line) or "" for _, line in block)
    readings = {
        "as one picture": reader.name(_text(block)) or "",
        "as a piece on each line, with an empty line between any two": names,
    }
    return TwoReadings(f"the block at line {block[0][0]}", readings)


def _in_own_letters(pieces: list[Line], reader: Reader) -> list[Line]:
    """Among art in letters, `AA` is no hex row, and `X` may be one cell."""
    lettered = [text for _, text in pieces if re.fullmatch(r"[\s.]*([A-Za-z])[\s.]*(\1[\s.]*)+", text)]
    for number, text in pieces:
        name = re.fullmatch("[A-Za-z]", text.strip()) and text.strip() != "o" and reader.name(text)
        if name and any(text.strip() in art or "X" not in art.upper() for art in lettered):
            raise TwoReadings(f"line {number}, {quoted(text)},", {"as one cell": "1", "as a name": name})
    rows = re.compile(r"([A-Za-z])\1*" if lettered[1:] else r"([A-Za-z])\1{2,}")
    return [
        (number, "1" * len(text) if rows.fullmatch(text) and (text[1:] or not reader.name(text)) else text)
        for number, text in pieces
    ]
