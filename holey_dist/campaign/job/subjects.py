"""The pieces, sets, classes and boxes of a job file."""

from collections.abc import Callable
from pathlib import Path

from holey_dist import quantities
from holey_dist.campaign.job.nodes import at, boolean_at, entries_of, key_of, label_at
from holey_dist.campaign.job.plain_yaml import Node
from holey_dist.pieces import boxes
from holey_dist.pieces.classes import check_class, members
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.parsing import piece_set, pieces_in
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.reading.choice import Reading, Spelling, choose
from holey_dist.pieces.reading.lists import MAX_LIST_BYTES
from holey_dist.pieces.reading.marks import Line
from holey_dist.pieces.reading.shapes import first_shape
from holey_dist.text import quoted, read_text

MAX_LISTED_PIECES = 5000


def with_sidedness(pieces: list[Piece], one_sided: bool) -> list[Piece]:
    """The pieces, made one-sided if the job says so.

    The mirror image of a piece is not added. It would tile exactly the mirror images of what the piece tiles.
    """
    return [Piece.of(piece.cells, True) for piece in pieces] if one_sided else pieces


def class_at(node: Node) -> tuple[int, int]:
    numbers = ",".join(item.text("a class") for item in node.items()).strip("() ").split(",")
    if len(numbers) != 2:
        raise node.refusal("a class is two numbers, n and k, such as [4, 1]")
    n, k = (at(node, quantities.whole, number) for number in numbers)
    return n, k


def classes_at(node: Node, one_sided: bool, is_sieved: Callable[[int, int], bool]) -> list[list[Piece] | LargeClass]:
    """Read a list such as `[[4, 1], [14, 0]]`. A class that is not sieved comes as the list of its pieces."""
    nodes = node.items()
    if len(nodes) == 2 and all(isinstance(one.value, str) and one.value.isdigit() for one in nodes):
        nodes = [node]  # the user has written a single class as [4, 1]
    classes = {class_at(one): one for one in nodes}
    for (n, k), one in classes.items():  # check every class before any time goes into listing the first
        at(one, LargeClass.numbered if is_sieved(n, k) else check_class, n, k)
    return [
        LargeClass.numbered(n, k) if is_sieved(n, k) else with_sidedness(members(n, k), one_sided) for n, k in classes
    ]


def boxes_at(node: Node, one_sided: bool, in_bulk: bool) -> list[Piece]:
    """Read a list such as `[[5, 12x12]]`, and return the pieces that fit into its boxes.

    With `in_bulk`, the result has one `Box` for each size of bounding box instead, which stands for all its pieces.
    """
    items = node.items()
    if items and all(one.kind != "list" for one in items):
        items = [node]  # the user has written a single box as [5, 12x12]
    found: list[Piece] = []
    for item in items:
        words = [one.text("a box") for one in item.items()]
        if len(words) not in (2, 3):
            raise item.refusal("a box is a number of cells and a size, such as [5, 12x12]")
        n = at(item, quantities.whole, words[0])
        size = at(item, quantities.size, "x".join(words[1:]))
        for box in at(item, boxes.boxes_within, n, *size):
            if in_bulk:
                found.append(box)
                continue
            shapes = box.shapes()
            if len(found) + len(shapes) > MAX_LISTED_PIECES:
                raise item.refusal(
                    f"over {MAX_LISTED_PIECES:,} pieces need 'questions: [plane]', alone and not one-sided"
                )
            found += with_sidedness(list(map(boxes.piece_at, shapes)), one_sided)
    return found


def set_at(node: Node, one_sided: bool) -> Piece:
    """Read one set, such as `[U, X]`, `pentominoes`, `{pieces: [U, X], once: true}` or `{file: pieces.txt}`.

    The name of a file is relative to the folder of the job file.
    """
    entries: dict[str, Node] = {}
    if node.kind == "mapping":
        entries = entries_of(node, "a set", ("pieces", "file", "once", "all_used"))
        if ("pieces" in entries) == ("file" in entries):
            raise node.refusal("a set has either the key 'pieces' or the key 'file'")
        node = entries.get("pieces") or entries["file"]
    once, all_used = (key in entries and boolean_at(entries[key], key) for key in ("once", "all_used"))
    listed = Path(node.source).parent / node.text("a file") if "file" in entries else piece_texts(node)
    return at(node, lambda: piece_set(listed, once=once, all_used=all_used, one_sided=one_sided))


def piece_texts(node: Node) -> list[str]:
    """The pieces of a list, as text."""
    refuse_matrix(node)
    return [shape_text(item) for item in node.items()]


def refuse_matrix(node: Node) -> None:
    """Refuse a list of pieces such as `[[1, 1], [1, 0]]`, which may well be meant as the rows of one piece."""
    rows = node.items()
    if len(rows) < 2:
        return
    if all(row.kind == "list" and all(cell.value in ("0", "1") for cell in row.items()) for row in rows):
        lines = [Line(0, shape_text(row).replace("/", "")) for row in rows]
        if whole := first_shape(lines):
            names = ", ".join(Spelling().name(shape) for line in lines if (shape := first_shape([line])))
            readings = [Reading("as one piece", (whole,)), Reading("as several", (f"[{names}]",))]
            at(node, choose, "this list", readings, Spelling())


def sets_at(node: Node, one_sided: bool) -> list[Piece]:
    """Read a list of sets. A list of single pieces, such as `[U, X]`, is refused, since it may be meant as one set."""
    sets = [set_at(item, one_sided) for item in node.items()]
    are_single_pieces = all(one.members == (one,) for one in sets)
    if len(sets) > 1 and are_single_pieces and all(item.kind == "text" for item in node.items()):
        names = ", ".join(map(str, sets))
        readings = [
            Reading("as one set", (f"sets: [[{names}]]",)),
            Reading("as single pieces", (f"pieces: [{names}]",)),
        ]
        at(node, choose, "this list", readings, Spelling())
    return sets


def pieces_at(node: Node, one_sided: bool) -> list[tuple[Piece, str]]:
    """The pieces of one entry, each with its label. `{file: open.txt}` names a file of pieces beside the job file."""
    if node.kind != "mapping" or "file" not in (key_of(key) for key, _ in node.pairs("a piece")):
        return [_labelled_piece(node, one_sided)]
    named = entries_of(node, "a file of pieces", ("file",))["file"]
    path = Path(node.source).parent / named.text("a file")
    pieces = at(named, lambda: pieces_in(read_text(path, MAX_LIST_BYTES), str(path), one_sided, as_set=False))
    return [(piece, "") for piece in pieces]


def _labelled_piece(node: Node, one_sided: bool) -> tuple[Piece, str]:
    if node.kind != "mapping" or _prefixed(node):
        return piece_at(node, one_sided), ""
    entries = entries_of(node, "a piece", ("piece", "label"))
    if "piece" not in entries:
        raise node.refusal("the key 'piece' is missing")
    piece = piece_at(entries["piece"], one_sided)
    label = label_at(entries["label"]) if "label" in entries else ""
    return piece, label


def piece_at(node: Node, one_sided: bool) -> Piece:
    text = shape_text(node)
    return at(_prefixed(node) or node, lambda: piece_set([text], one_sided=one_sided))


def shape_text(node: Node) -> str:
    """A piece or a figure as text."""
    if inner := _prefixed(node):
        prefix, _ = node.pairs("a piece")[0]
        return f"{key_of(prefix)}:{shape_text(inner)}"
    if node.folded:
        raise node.refusal("YAML joins the lines of this piece into one: begin it with |, or join its rows with /")
    if node.kind != "list":
        return whole_text(node, "a piece")
    rows = node.items()
    if all(row.kind == "list" for row in rows):
        return "".join(f"[{','.join(cell.text('a cell') for cell in row.items())}]" for row in rows)
    return "/".join(whole_text(row, "a row") for row in rows)


def whole_text(node: Node, what: str) -> str:
    """The node's text, which may be a drawing in `#`.

    It is refused if YAML may have taken a part of it as a comment.
    """
    if node.value is None:
        raise node.refusal(f"{what} is missing; YAML takes # as a comment, so put art in quotes")
    if node.lost:
        raise node.refusal(
            f"YAML takes {quoted(node.lost)} as a comment, which leaves only {quoted(node.text(what))}. "
            "If it is art, put the whole in quotes, or on evenly indented lines after |. If not, remove it"
        )
    return node.text(what)


def _prefixed(node: Node) -> Node | None:
    """The value of a piece with a prefix, such as `hex: f840`, which YAML reads as a mapping. Otherwise None."""
    pairs = node.pairs("a piece") if node.kind == "mapping" else []
    if len(pairs) != 1:
        return None
    key, value = pairs[0]
    return value if key_of(key) in ("hex", "rows", "cells") else None
