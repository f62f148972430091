"""Tables as plain text, for a pipe or a file as much as for a terminal.

The library rich lays out the live table of a run. It takes half a millisecond a row, which is too slow for a report of
thousands of pieces. So here rich only measures the text, which matters for characters that are two columns wide.
"""

from collections.abc import Container, Sequence


def columns(rows: Sequence[Sequence[str]], right_aligned: Container[int] = ()) -> str:
    """One line for each row, with the cells of each column one under the other."""
    padded_columns = []
    for index, column in enumerate(zip(*rows, strict=True)):
        widths = [len(cell) if cell.isascii() else _width(cell) for cell in column]
        widest = max(widths)
        gaps = (" " * (widest - width) for width in widths)
        pairs = zip(column, gaps, strict=True)
        padded_columns.append([gap + cell if index in right_aligned else cell + gap for cell, gap in pairs])
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded_columns, strict=True))


def _width(text: str) -> int:
    from rich.cells import cell_len

    return cell_len(text)
