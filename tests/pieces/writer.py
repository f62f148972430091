"""Writes shapes in each notation of docs/pieces.md. It shares no code with the reader."""

import json

VISIBLE = [*"1#XxOo*@■█▪◼⬛", "q", "A", "f", "T"]
TRANSPARENT = [*"0.-_·□▫◻⬜", " "]
MARKS = [visible + transparent for visible in VISIBLE for transparent in TRANSPARENT] + ["□ ", "⬜ "]
COMMENTS = ["# my piece", "#note", "## Größe 5, by me", "# ------", "# 11/10", "# see #12"]


def random_shape(rng, without_empty_rows=False):
    """A shape of at least two cells that fits in 5x6, with a cell in row 0 and a cell in column 0."""
    while True:
        height, width, density = rng.randint(1, 5), rng.randint(1, 6), rng.choice([0.4, 0.7, 0.9])
        cells = [(r, c) for r in range(height) for c in range(width) if rng.random() < density]
        rows, columns = {r for r, _ in cells}, {c for _, c in cells}
        if len(cells) > 1 and 0 in rows and 0 in columns and (not without_empty_rows or len(rows) == max(rows) + 1):
            return cells


def grid(cells, marks):
    height, width = max(r for r, _ in cells) + 1, max(c for _, c in cells) + 1
    return [[marks[0] if (r, c) in cells else marks[1] for c in range(width)] for r in range(height)]


def drawn(cells, marks, ragged=False):
    rows = ["".join(row) for row in grid(cells, marks)]
    return [row.rstrip(marks[1]) or row[:1] for row in rows] if ragged else rows


# Each notation is a function that returns the lines of its text. `marks` holds two characters: the mark for a visible
# cell, and the mark for a transparent cell.


def picture(rng, cells, marks):
    return drawn(cells, marks, ragged=rng.random() < 0.5)


def spaced_picture(rng, cells, marks):
    return [" ".join(row) for row in grid(cells, marks)]


def rows_in_one_line(rng, cells, marks):
    return [rng.choice("//,;").join(drawn(cells, marks))]


def spreadsheet(rng, cells, marks):
    separator, quote = rng.choice(",;\t"), rng.choice(["", "", '"'])
    return [
        separator.join(f"{quote}{mark}{quote}" if mark != " " else "" for mark in row) for row in grid(cells, marks)
    ]


def matrix(rng, cells, marks):
    rows = grid(cells, (1, 0))
    texts = [
        json.dumps(rows),
        json.dumps(rows, indent=1),
        json.dumps(rows).replace("[", "{").replace("]", "}"),
        "array(" + json.dumps(rows).replace("], ", "],\n       ") + ")",
        "[" + "\n ".join("[" + " ".join(f"{value}." for value in row) + "]" for row in rows) + "]",
        json.dumps(grid(cells, (True, False))),
        json.dumps(drawn(cells, marks), ensure_ascii=False),
    ]
    return rng.choice(texts).split("\n")


def coordinates(rng, cells, marks):
    down, right = rng.choice([(0, 0), (rng.randint(-3, 12), rng.randint(-3, 12))])
    cells = [(r + down, c + right) for r, c in cells]
    texts = [
        " ".join(f"({r},{c})" for r, c in cells),
        " ".join(f"{r},{c}" for r, c in cells),
        "\n".join(f"{r} {c}" for r, c in cells),
        json.dumps(cells),
        f"Polyomino({cells})",
        "O? " + " ".join(f"{r} {c}" for r, c in cells),
        "x,y\n" + "\n".join(f"{r},{c}" for r, c in cells),
        "cells: " + ";".join(f"{r},{c}" for r, c in cells),
    ]
    return rng.choice(texts).split("\n")


def hex_rows(rng, cells, marks):
    rows = drawn(cells, "10")
    if rng.random() < 0.5:
        return ["hex:x" + ".".join(f"{int(row.ljust(16, '0'), 2):04x}" for row in rows)]
    return ["hex:" + "".join(f"{int(row.ljust(8, '0'), 2):02x}" for row in rows)]


def golly(rng, cells, marks):
    rows = drawn(cells, "ob")
    body = "$".join(rows).replace("ooo", "3o").replace("bb", "2b")
    return [f"x = {len(rows[0])}, y = {len(rows)}, rule = B3/S23", body + "!"]


NOTATIONS = [picture, spaced_picture, rows_in_one_line, spreadsheet, matrix, coordinates, hex_rows, golly]


def with_comments(rng, lines):
    """Add random comments, some on lines of their own and some at the ends of lines."""
    result = []
    for line in lines:
        if rng.random() < 0.25:
            result.append(rng.choice(COMMENTS))
        can_take_comment = line.strip() and not line.rstrip().endswith("/")
        result.append(line + "  # a note" if can_take_comment and rng.random() < 0.2 else line)
    return [rng.choice(COMMENTS), *result]


def padded(rng, lines):
    """Add empty cells and rows, as a spreadsheet does when its used range is larger than the data."""
    separator = next((mark for mark in "\t;" if any(mark in line for line in lines[1:] if "# " not in line)), ",")
    padding = separator * rng.randint(1, 3)
    return [padding, *(line + padding for line in lines), padding]


def label(style, index, cells):
    rows = drawn(cells, "10")
    return {
        "colon": f"{index}:",
        "words": f"Piece {index + 1}",
        "letter": "ABCDE"[index],
        "number": str(index + 1),
        "size": f"{len(rows)} {len(rows[0])}",
    }[style]


LABELS = ["colon", "words", "letter", "number", "size"]


def side_by_side(shapes, marks, gap):
    pictures = [drawn(cells, marks) for cells in shapes]
    height = max(map(len, pictures))
    filled = [rows + [" " * len(rows[0])] * (height - len(rows)) for rows in pictures]
    return [(" " * gap).join(parts) for parts in zip(*filled, strict=True)]
