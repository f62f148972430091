"""A report in LaTeX, which needs only pdflatex and the packages that every installation has."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from textwrap import wrap

from holey_dist.pieces.cells import extent
from holey_dist.pieces.piece import Piece
from holey_dist.report.entries import Entry
from holey_dist.report.sheet import Sheet, Value
from holey_dist.report.sheets import TITLE, credit, sheets

PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=18mm]{geometry}
\usepackage{array,longtable}
\begin{document}"""
OPENING = r"""% Tables for \input. The preamble needs \usepackage{array,longtable}.
\begingroup
\setlength{\parindent}{0pt}
\setlength{\tabcolsep}{4pt}
\setlength{\unitlength}{4pt}
\def\cell#1#2{\put(#1,#2){\rule{0.88\unitlength}{0.88\unitlength}}}
\footnotesize"""
SIGNS = (
    {sign: f"\\{sign}" for sign in "&%#{}"}
    | {sign: f"\\texttt{{\\char{ord(sign)}}}" for sign in '$_\\^~"'}
    | {sign: f"${sign}$" for sign in "<>|"}
    | {sign: f"{{{sign}}}" for sign in "[]*`-"}  # these change the meaning of what stands before them
    | {"×": r"$\times$", "≥": r"$\geq$", "≤": r"$\leq$", "–": "--", "—": "---"}
    | {"‘": "`", "’": "'", "“": "``", "”": "''"}
    | {"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}", "œ": r"\oe{}"}
    | {sign: f"$\\{unicodedata.name(sign).split()[-1].lower()}$" for sign in "αβγδεζηθικμνξπρστυφχψω"}
    | {"λ": r"$\lambda$"}
)
ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
LONGEST_NAME = 24  # characters; a longer name or label is set in a column that wraps
LONGEST_CELL = 300


def latex(entries: Sequence[Entry], title: str | None) -> str:
    """A whole document."""
    heading = rf"\section*{{{_escaped(title or TITLE)}}}"
    return "\n\n".join([PREAMBLE, heading, fragment(entries, title), "\\end{document}\n"])


def fragment(entries: Sequence[Entry], _title: str | None) -> str:
    """The tables alone, for another document. They leave its lengths and commands as they were."""
    tables = map(_table, sheets(entries))
    return "\n\n".join([OPENING, *tables, rf"\medskip {_escaped(credit(entries))}\par", "\\endgroup\n"])


def _table(sheet: Sheet) -> str:
    columns = ""
    for index in range(len(sheet.header)):
        longest = max(len(str(row[index])) for row in sheet.rows)
        wrapping = rf">{{\raggedright\arraybackslash}}p{{{48 if longest > 4 * LONGEST_NAME else 32}mm}}"
        columns += wrapping if longest > LONGEST_NAME else "r" if sheet.numeric(index) else "l"
    header = " & ".join(map(_escaped, sheet.header)) + r" \\"
    rows = [" & ".join(map(_value, row)) + r" \\" for whole in sheet.rows for row in _continued(whole)]
    caption = rf"\multicolumn{{{len(sheet.header)}}}{{l}}{{\large\bfseries {sheet.title}}} \\[4pt]"
    lines = [rf"\begin{{longtable}}[l]{{{columns}}}", caption, r"\hline", header]
    lines += [r"\hline\endhead", r"\hline\endfoot", *rows, r"\end{longtable}"]
    return "\n".join(lines + [_escaped(note) + r"\par" for note in sheet.notes])


def _continued(row: list[Value]) -> Iterable[Sequence[Value]]:
    """A page cannot break within a row, so a long count or list goes on in further rows."""
    parts: list[Sequence[Value]] = [
        [value] if isinstance(value, Piece) or len(str(value)) <= LONGEST_CELL else wrap(str(value), LONGEST_CELL)
        for value in row
    ]
    return zip_longest(*parts, fillvalue="")


def _value(value: Value) -> str:
    if not isinstance(value, Piece):
        return re.sub(r"\d{13,}", lambda run: r"\allowbreak{}".join(wrap(run[0], 3)), _escaped(str(value)))
    height, width = extent(value.portrait)
    cells = "".join(rf"\cell{{{c}}}{{{height - 1 - r}}}" for r, c in value.portrait)
    name = value.name.replace("/", r"/\allowbreak{}") if len(value.name) > LONGEST_NAME else value.name
    return rf"\begin{{picture}}({max(width, 7)},{height + 1}){cells}\end{{picture}} \texttt{{{name}}}"


def _escaped(text: str) -> str:
    return "".join(map(_character, text))


def _character(character: str) -> str:
    """One that the standard fonts lack is written as its code point."""
    if character in SIGNS:
        return SIGNS[character]
    if character.isascii():
        return character if character.isprintable() else " "
    letter, accent = (spelt := unicodedata.normalize("NFD", character))[0], spelt[1:]
    if letter.isascii() and letter.isalpha() and accent in ACCENTS:
        return f"\\{ACCENTS[accent]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"
