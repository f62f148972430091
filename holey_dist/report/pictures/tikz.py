"""TikZ: a picture to input, or a whole document."""

from collections.abc import Iterable

from holey_dist.errors import TooLarge
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.picture import INK
from holey_dist.report.pictures.canvas import Canvas
from holey_dist.report.pictures.figure import Point, outlines
from holey_dist.report.pictures.style import Letter
from holey_dist.report.tex import escaped

# The greatest size of a cell and of the picture, in points, unless the user gives a width. This fits an article.
CELL = 16
LONGER_SIDE = 340
# The most points on all paths together. A point takes up to 24 words of memory, and pdflatex has 3 million words free.
MAX_POINTS = 120_000
POINTS_IN_A_LETTER = 4  # a letter takes as much memory as this many points


def _path(points: Iterable[Point]) -> str:
    return "--".join(f"({x:g},{y:g})" for x, y in points)


class Tikz(Canvas):
    """A canvas for TikZ. TeX is slow and has little memory, so paths with the same style share their commands.

    The styles are drawn in the order of their first use, so a caller should fill its shapes before it outlines them.
    """

    def __init__(self, height: int, width: int, printed_width: float | None = None) -> None:
        super().__init__(height, width, printed_width)
        self._unit = self.printed_cell or min(CELL, LONGER_SIDE / max(height, width))
        self._colours: dict[str, str] = {}
        self._paths: dict[str, list[str]] = {}
        self._letters: dict[tuple[float, str], list[str]] = {}  # by size and colour

    def _name(self, colour: str) -> str:
        return self._colours.setdefault(colour[1:7].upper(), f"holey{len(self._colours)}")

    def _draw(self, path: str, width: float, colour: str) -> None:
        opacity = f",opacity={int(colour[7:], 16) / 255:.2f}" if colour[7:] else ""
        style = rf"\draw[{self._name(colour)},line width={width * self._unit:.3g}pt{opacity}]"
        self._paths.setdefault(style, []).append(path)

    def fill(self, cells: Copy, colour: str) -> None:
        self._paths.setdefault(rf"\fill[{self._name(colour)}]", []).append(
            "--cycle ".join([*map(_path, outlines(cells)), ""])
        )

    def line(self, points: Iterable[Point], width: float, colour: str = INK) -> None:
        self._draw(_path(points), width, colour)

    def letter(self, letter: Letter) -> None:
        x, y = letter.point
        placed = rf"\put({x:g},{-y:g}){{\hbox to0pt{{\hss {letter.text}\hss}}}}%"
        self._letters.setdefault((letter.size, self._name(letter.colour)), []).append(placed)

    def text(self, point: Point, text: str, size: float) -> None:
        style = rf"\path[every node/.style={{anchor=base west,inner sep=0,scale={size * self._unit / 10:.3g}}}]"
        self._paths.setdefault(style, []).append(rf"{_path([point])}node{{\sffamily {escaped(text)}}}")

    def file(self) -> bytes:
        points = sum(path.count("(") for paths in self._paths.values() for path in paths)
        points += POINTS_IN_A_LETTER * sum(map(len, self._letters.values()))
        if points > MAX_POINTS:
            raise TooLarge(
                f"the picture has {points:,} points, and TeX's memory holds about {MAX_POINTS:,}; "
                r"write it as .pdf, and use \includegraphics"
            )
        lines = [rf"\begin{{tikzpicture}}[x={self._unit:.4g}pt,y=-{self._unit:.4g}pt,line cap=round,line join=round]"]
        lines += (rf"\definecolor{{{name}}}{{HTML}}{{{digits}}}" for digits, name in self._colours.items())
        for style, paths in self._paths.items():
            lines += (f"{style} {' '.join(paths[first : first + 8])};" for first in range(0, len(paths), 8))
        for (size, colour), letters in self._letters.items():
            # A node for each letter would be slow, so one box holds them all, in LaTeX's own `picture` environment.
            font = rf"\font\holeyfont=cmss8 at {size * self._unit:.3f}pt\holeyfont\color{{{colour}}}"
            lines.append(rf"\pgftext[base,left]{{{font}\unitlength={self._unit:.4g}pt\begin{{picture}}(0,0)%")
            lines += [*letters, r"\end{picture}}"]
        return "\n".join([*lines, r"\end{tikzpicture}", ""]).encode()


class TikzDocument(Tikz):
    def file(self) -> bytes:
        head = rb"\documentclass{article} \usepackage{tikz} \pagestyle{empty} \begin{document} \noindent"
        return head.replace(b" ", b"\n") + b"\n" + super().file() + b"\\end{document}\n"
