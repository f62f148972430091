"""The tables of a report as one file: a whole document, or a part to input into a paper."""

from collections.abc import Collection, Sequence

from holey_dist.errors import BadInput
from holey_dist.report.entries import Entry, about_rectangles
from holey_dist.report.latex import galleries
from holey_dist.report.latex.layout import SETTINGS, TEXT_WIDTH, Table, fitted, note, slug
from holey_dist.report.latex.pictures import MACROS
from holey_dist.report.latex.sheets import sheet_table
from holey_dist.report.sheets import TITLE, credit, sheets
from holey_dist.text import quoted

PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[margin=18mm]{geometry}
\usepackage{array,longtable,color}
\begin{document}"""
OPENING = r"""% Tables for \input. The preamble needs \usepackage{array,longtable}, and color or xcolor for colour.
\begingroup"""
GALLERIES = {
    galleries.SOLVED: galleries.solved_galleries,
    galleries.IMPOSSIBLE: galleries.impossible_galleries,
    galleries.TILINGS: galleries.tiling_tables,
}


def latex(entries: Sequence[Entry], title: str | None, names: Collection[str] = ()) -> str:
    """A whole document."""
    heading = rf"\section*{{\raggedright {fitted(title or TITLE, TEXT_WIDTH / 2)}}}"
    return "\n\n".join([PREAMBLE, heading, fragment(entries, title, names), "\\end{document}\n"])


def fragment(entries: Sequence[Entry], _title: str | None, names: Collection[str] = ()) -> str:
    """The tables with these names, or all tables if there are no names, as a file to input into a paper.

    The tables are inside a TeX group, so their settings and macros do not affect the rest of the paper.
    """
    tables = _tables(entries, names)
    sources = [table.source for table in tables]
    if any(table.cites_the_paper for table in tables):
        sources.append(note(credit(entries)))
    return "\n\n".join(["\n".join([OPENING, SETTINGS, MACROS]), *sources, "\\endgroup\n"])


def _tables(entries: Sequence[Entry], names: Collection[str]) -> list[Table]:
    """The chosen tables, in order: the summary, then the tables of pictures, and then the others."""
    # A paper may input the reports of several classes, and their labels must then differ.
    classes = {entry.group for entry in entries}
    label_ending = f"-{slug(str(classes.pop()))}" if len(classes) == 1 else ""
    plain = [sheet_table(sheet, label_ending) for sheet in sheets(entries)]
    shown = [entry for entry in about_rectangles(entries) if entry.shown]
    pictured = [table for name, build in GALLERIES.items() if not names or name in names for table in build(shown)]
    tables = plain[:1] + pictured + plain[1:]
    for name in names:
        if name in GALLERIES and all(table.name != name for table in pictured):
            status = "impossible" if name == galleries.IMPOSSIBLE else "solved"
            raise BadInput(f"the table {name} would be empty, since no piece of this report is {status}")
        if all(table.name != name for table in tables):
            others = ", ".join([*GALLERIES, *(table.name for table in plain)])
            raise BadInput(f"this report has no table {quoted(name)}; choose from {others}")
    return [table for table in tables if not names or table.name in names]
