"""What all the tables share: the `longtable` environment, the caption, and text that fits its column.

When a table may break over pages, TeX cannot fit it to the width of the text. So holey computes the widths of the
columns itself, for a text that is `TEXT_WIDTH` wide and a font of fixed size. If the paper's text is wider or narrower
than that, the columns whose content wraps share the difference.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from holey_dist.pieces.piece import Piece
from holey_dist.report.tex import escaped

TEXT_WIDTH = 345  # points. This is the width of the text in the article class at 10 pt; larger fonts make it wider
COLUMN_GAP = 6  # points
SETTINGS = rf"""\setlength{{\parindent}}{{0pt}}
\setlength{{\tabcolsep}}{{{COLUMN_GAP / 2:g}pt}}
\setlength{{\LTcapwidth}}{{\linewidth}}
\def\holeyspare{{\dimexpr\linewidth-{TEXT_WIDTH}pt\relax}}
\def\holeytext{{\fontsize{{8}}{{9.5}}\selectfont}}
\def\holeyname#1{{{{\fontsize{{7}}{{9.5}}\ttfamily#1}}}}"""
BREAK = r"\allowbreak{}"

# For each group of characters, the width in points of its widest member, in Computer Modern at 8 pt.
CHARACTER_WIDTHS = {
    " .,:;'!ijl": 2.9,
    "()ftrsI": 3.4,
    "0123456789*/acegoz": 4.3,
    "bdhknpquvxy": 4.8,
    "mwABCDEFGHJKLNOPQRSTUVXYZ×≥≤<>=+": 7.1,
}
WIDEST_CHARACTER = 8.8
NAME_CHARACTER = 3.75  # the width of each character in the typewriter font that the names of pieces are set in


@dataclass(frozen=True)
class Table:
    name: str  # the name that the user gives to `--table`
    source: str
    cites_the_paper: bool = False  # whether it compares with Kamenetsky and Cooke


def slug(text: str) -> str:
    """The text in small letters, digits and hyphens, as in a label."""
    return "-".join(re.findall(r"[a-z0-9]+", text.lower()))


def text_width(text: str) -> float:
    """An estimate of the text's width in points, which errs on the wide side."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    for group, width in CHARACTER_WIDTHS.items():
        if character in group:
            return width
    # A character that the fonts lack is printed as its code point, in brackets.
    code_point = re.search("U[+][0-9A-F]+", escaped(character))
    return text_width(f"({code_point[0]})") if code_point else WIDEST_CHARACTER


def fitted(text: str, room: float) -> str:
    """The text, escaped for LaTeX. A word that is wider than `room` points may break after any character."""
    words = (escaped(word) if text_width(word) <= room else BREAK.join(map(escaped, word)) for word in text.split())
    return " ".join(words)


def fitted_name(piece: Piece, room: float) -> str:
    """The piece's name for LaTeX. It may break after each row, and anywhere in a row that is wider than `room`."""
    rows = (
        escaped(row) if len(row) * NAME_CHARACTER <= room else BREAK.join(map(escaped, row)) for row in name_rows(piece)
    )
    return rf"\holeyname{{{BREAK.join(rows)}}}"


def name_rows(piece: Piece) -> list[str]:
    return re.split("(?<=/)", piece.name)


def wrapping_column(width: float, share: float, align: str = r"\raggedright", kind: str = "m") -> str:
    """The specification of a column whose content wraps.

    The column is `width` points wide. If the paper's text is wider than `TEXT_WIDTH`, the column also gets this `share`
    of the extra room.
    """
    length = rf"\dimexpr{width:.2f}pt+{int(share * 1000) / 1000}\holeyspare\relax"
    return rf">{{\holeytext{align}\arraybackslash}}{kind}{{{length}}}"


def longtable(
    columns: Sequence[str], title: str, details: str, label: str, header: Sequence[str], rows: Sequence[str]
) -> str:
    """A table that may break over pages. Its caption is the title, followed by the details.

    The caller must have escaped all text for LaTeX.
    """
    head = [r"\hline", " & ".join(header) + r" \\", r"\hline"] if header else [r"\hline"]
    lines = [r"\begin{longtable}{@{}%", *(f"  {column}%" for column in columns), "@{}}"]
    lines += [rf"\caption[{{{title}}}]{{{f'{title}. {details}'.strip()}}}\label{{tab:holey-{label}}}\\"]
    lines += [*head, r"\endfirsthead", r"\caption[]{continued.}\\", *head, r"\endhead", r"\hline", r"\endfoot"]
    return "\n".join([*lines, *rows, r"\end{longtable}"])


def note(text: str) -> str:
    """A paragraph of small print under a table."""
    return rf"{{\holeytext\raggedright {fitted(text, TEXT_WIDTH / 2)}\par\smallskip}}"
