"""Questions as Boolean formulas: one variable per placement, or per orbit of placements on a symmetric board.

This is plain Python that shares no geometry with the compiled engines, so that it can be a second opinion.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import chain, combinations, count, product

from pysat.card import CardEnc, EncType

from holey_dist.engines.clock import watched
from holey_dist.engines.memory import require
from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Cell, Copy, enlarged, extent, normalised, unspell
from holey_dist.pieces.piece import ONCE, Piece, Uses
from holey_dist.questions.question import Question

FINITE = ("max-side", "corner", "rect", "start", "scale", "region")  # the kinds of question that have a formula
PACKED = ("pack-rect", "pack-region")  # the further kinds, whose formulas may leave cells empty

Clause = Sequence[int]

# Pairwise exclusion solves fastest, but is quadratic in the ways to cover a cell.
# A formula that would have more pairs than this uses a ladder for each cell instead: see `Formula.ladders`.
MAX_PAIRS = 8_000_000
CELL_BYTES = 450  # the memory that each cell of each variable takes, here and in the ladders of a solver


class Formula:
    """The variables and clauses of a question that has a finite board."""

    def __init__(self, piece: Piece, question: Question) -> None:
        self.piece = piece
        self.question = question
        self.packed = question.name in PACKED
        self.whole = question.name not in ("corner", "start")  # whether copies must keep to the required cells
        overhang = piece.span - 1  # the most rows or columns by which a copy can stick out
        first, last = question.size[:1], question.size[-1:]  # both are empty if the question has no size
        match question.name.removeprefix("pack-"), *first, *last:
            case "rect" | "max-side", int(height), int(width):
                cells = list(product(range(height), range(width)))
            case "start", int(width), int(rows):
                height = rows + overhang
                cells = list(product(range(rows), range(width)))
            case "corner", int(depth), _:
                height = width = depth + overhang
                cells = [(r, c) for r in range(depth) for c in range(depth - r)]
            case "scale", int(scale), _:
                cells = list(enlarged(piece.cells, scale))
                height, width = extent(cells)
            case ("region",):
                cells = list(unspell(question.shape or ""))
                height, width = extent(cells)
            case _:
                raise BadInput(f"{question} has no finite formula; {', '.join(FINITE)} have")
        self.height, self.width = height, width
        self.required = sorted(cells, key=sum)  # from the corner outwards

        self.copies: list[Copy] = []  # variable v stands for copies[v - 1] and its orbit
        self.covering: dict[Cell, list[int]] = defaultdict(list)
        required = set(cells)
        require(CELL_BYTES * self._size(len(required)), "its formula")
        for copy in watched(self._placements()):
            orbit = self.orbit(copy)
            covered = set(chain(*orbit))
            # An orbit is named by its least copy, and is illegal if two of its distinct copies overlap.
            inside = required.issuperset(copy) if self.whole else not required.isdisjoint(copy)
            if copy == min(orbit) and len(covered) == len(orbit) * len(copy) and inside:
                self.copies.append(copy)
                for cell in covered:
                    self.covering[cell].append(len(self.copies))

    def _size(self, required: int) -> float:
        """About how many cells the placements of all variables have together. A symmetry divides that number."""
        total = 0
        for shape in self.piece.orientations:
            height, width = extent(shape)
            places = max(self.height - height + 1, 0) * max(self.width - width + 1, 0)
            total += len(shape) * min(places, 2 * required)
        images = {None: 1, "half": 2}.get(self.question.symmetry, 4)
        return total / images

    def _placements(self) -> Iterator[Copy]:
        grid = [[(r, c) for c in range(self.width)] for r in range(self.height)]  # shared, to save memory
        boxes = [(shape, *extent(shape)) for shape in self.piece.orientations]
        for top, left, (shape, height, width) in product(range(self.height), range(self.width), boxes):
            if top + height <= self.height and left + width <= self.width:
                yield tuple([grid[top + r][left + c] for r, c in shape])

    def orbit(self, copy: Copy) -> set[Copy]:
        """The copy and its images under the question's symmetry."""
        orbit = {copy}
        if self.question.symmetry == "quarter":
            orbit.add(tuple(sorted((c, self.width - 1 - r) for r, c in copy)))
        if self.question.symmetry == "mirror":
            orbit.add(tuple(sorted((r, self.width - 1 - c) for r, c in copy)))
        if self.question.symmetry:  # each symmetry includes the half turn
            orbit |= {tuple((self.height - 1 - r, self.width - 1 - c) for r, c in image[::-1]) for image in orbit}
        return orbit

    @cached_property
    def _variables(self) -> dict[Copy, int]:
        return {copy: variable for variable, copy in enumerate(self.copies, 1)}

    def variable(self, copy: Copy) -> int | None:
        """The variable of a copy; None if no answer can hold it."""
        return self._variables.get(min(self.orbit(tuple(sorted(copy)))))

    def clauses(self) -> Iterator[Clause]:
        """The whole formula."""
        fresh = count(self.named + 1)
        return chain(self.cover(), self.ladders(fresh) if self.laddered else self.pairs(), self.counts(fresh))

    @property
    def counted(self) -> bool:
        """Whether the numbers of copies are limited.

        A corner or a start is only part of a tiling, and has no limits.
        """
        return self.whole and set(self.piece.uses) != {Uses()}

    def counts(self, fresh: Iterator[int]) -> Iterator[Clause]:
        """Clauses that give each member of a set its number of copies. `fresh` yields unused variables."""
        if not self.counted:
            return
        variables_of = defaultdict(list)
        for variable, copy in enumerate(self.copies, 1):
            variables_of[normalised(copy)].append(variable)
        last_variable = next(fresh) - 1
        for member, (least, most) in zip(self.piece.members, self.piece.uses, strict=True):
            own = sorted(chain(*(variables_of[shape] for shape in member.orientations)))
            if len(own) < least:
                yield ()
                continue
            encoding = EncType.seqcounter if least < 8 else EncType.kmtotalizer
            for encode, bound in ((CardEnc.atleast, least), (CardEnc.atmost, len(own) if most is None else most)):
                # On the main thread python-sat takes Ctrl-C over, and turns it into an error of its own.
                with ThreadPoolExecutor(1) as thread:
                    counter = thread.submit(encode, own, bound, last_variable, encoding=encoding).result()
                last_variable = max(last_variable, counter.nv)
                yield from counter.clauses

    @cached_property
    def groups(self) -> list[tuple[int, ...]]:
        """For each cell, the variables that cover it. Cells that a symmetry exchanges share one group."""
        return list(dict.fromkeys(tuple(variables) for _, variables in sorted(self.covering.items())))

    @property
    def overlaps(self) -> int:
        """About how many clauses `pairs` has, from a sample."""
        step = len(self.copies) // 16 + 1
        return step * sum(len(self._overlapping(copy)) for copy in self.copies[::step]) // 2

    def _overlapping(self, copy: Copy) -> set[int]:
        return set(chain(*(self.covering[cell] for cell in copy)))

    @property
    def laddered(self) -> bool:
        """Whether `clauses` excludes overlaps with ladders rather than pairs."""
        return sum(len(group) * (len(group) - 1) // 2 for group in self.groups) > MAX_PAIRS

    @property
    def named(self) -> int:
        """The last variable that has a meaning of its own. The later ones are rungs of ladders, or count copies."""
        return len(self.copies) + (self.height + self.width if self.question.name == "max-side" else 0)

    def cover(self) -> Iterator[Clause]:
        """Each required cell is covered. For max-side, further variables choose which cells those are."""
        if self.packed:
            return
        if self.question.name != "max-side":
            yield from dict.fromkeys(tuple(self.covering.get(cell, ())) for cell in self.required)
            return
        # The variable row[r] says that row r belongs to the rectangle, and column[c] says the same of column c.
        row = range(len(self.copies) + 1, len(self.copies) + self.height + 1)
        column = range(row.stop, self.named + 1)
        for inside in (row, column):  # the rectangle is not empty, and lies in the corner
            yield (inside[0],)
            yield from ((-variable, variable - 1) for variable in inside[1:])
        for variable, copy in enumerate(self.copies, 1):  # each copy lies within the rectangle
            height, width = extent(copy)
            yield from ((-variable, row[height - 1]), (-variable, column[width - 1]))
        yield from ((-row[r], -column[c], *self.covering.get((r, c), ())) for r, c in self.required)

    def pairs(self) -> Iterator[Clause]:
        """No cell is covered twice: one clause for each two placements that overlap."""
        for variable, copy in enumerate(self.copies, 1):
            yield from [(-variable, -other) for other in sorted(self._overlapping(copy)) if other > variable]

    def ladders(self, rungs: Iterator[int]) -> Iterator[Clause]:
        """Clauses of linear size which say that no cell is covered twice.

        A cell's placements are taken a few at a time, with an extra variable, a *rung*, between each two groups. A rung
        is true if any placement before it is, and then it forbids the placements after it.
        """
        for group in self.groups:
            step, rest = list(group[:3]), group[3:]
            while len(rest) > 1:
                rung = next(rungs)
                yield from combinations([*(-variable for variable in step), rung], 2)
                step, rest = [rung, *rest[:2]], rest[2:]
            yield from combinations([-variable for variable in (*step, *rest)], 2)


def dimacs(piece: Piece, question: Question) -> str:
    """The question in DIMACS CNF, with comments that say what each variable means."""
    formula = Formula(piece, question)
    return dimacs_text(_legend(formula), formula.clauses(), formula.named)


def dimacs_text(comments: Iterable[str], clauses: Iterable[Clause], variables: int = 0) -> str:
    """Any formula in DIMACS CNF. Its header declares at least so many variables, even if no clause uses the last."""
    lines = []
    for clause in clauses:
        variables = max(variables, max(map(abs, clause), default=0))
        lines.append(" ".join(map(str, (*clause, 0))))
    header = f"p cnf {variables} {len(lines)}"
    return "\n".join([*(f"c {comment}" for comment in comments), header, *lines, ""])


def _legend(formula: Formula) -> Iterator[str]:
    question, copies = formula.question, len(formula.copies)
    first, last = (question.size or (0,))[0], (question.size or (0,))[-1]
    claim = {
        "rect": f"tile the rectangle of {first} rows and {last} columns",
        "max-side": f"tile some rectangle of at most {first} rows and {first} columns",
        "corner": f"cover the cells with row + column < {first} of a quadrant, and may hang over the rest of it",
        "start": f"cover the first {last} rows of an endless strip of {first} columns, and may hang over later rows",
        "scale": f"tile the piece itself, {first} times as large",
        "region": "tile the figure",
        "pack-rect": f"fit into the rectangle of {first} rows and {last} columns, where cells may stay empty",
        "pack-region": "fit into the figure, where cells may stay empty",
    }[question.name]
    yield f"Piece {formula.piece} (rows of visible 1 and transparent 0, joined by /), question: {question.brief}."
    moves = "turned but not mirrored" if formula.piece.one_sided else "turned or mirrored"
    yield f"Satisfiable exactly when copies of the piece, {moves}, no two sharing a cell,"
    yield f"{claim}."
    yield "Cells are row,column from 0,0 in the corner."
    yield "A line 'copy V CELLS' says that variable V is true when a copy lies on those cells."
    if question.symmetry:
        move = "mirrors in both midlines" if question.symmetry == "mirror" else f"a {question.symmetry} turn"
        yield f"The tiling must be unchanged by {move}, so a variable lays a whole orbit of copies"
        yield "(separated by |). Orbits that overlap themselves have no variable."
    if question.name == "max-side":
        yield f"Variable {copies + 1} + R is true when row R is in the rectangle; {copies + first + 1} + C, column C."
    if formula.packed:
        yield "The first clauses say that no cell is covered twice."
    else:
        yield "The first clauses say that each cell to be covered is covered; the next, that no cell is covered twice."
    if formula.counted:
        times = "as many times as it is listed" if ONCE in formula.piece.traits else "at least once"
        yield f"The last clauses say that each piece is used {times}, with the last variables as counters."
    if formula.laddered:
        yield f"Variables after {formula.named} are rungs of one ladder per cell: true once an earlier copy covers it."
    for variable, copy in enumerate(formula.copies, 1):
        images = (" ".join(f"{r},{c}" for r, c in image) for image in sorted(formula.orbit(copy)))
        yield f"copy {variable} {' | '.join(images)}"
