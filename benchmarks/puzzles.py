"""Time puzzles, in which each piece has a given number of copies, beside other programs.

Times are CPU seconds on one core. In the group `repeats`, the peer is xcover, which counts the tilings. In the group
`packing`, the peer is kissat, which decides whether the pieces fit. Each peer is timed on several encodings, and its
best time counts. Building an encoding is not timed.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, count, product

from pysat.card import CardEnc, EncType

from benchmarks.clock import Timing, measure
from benchmarks.targets import Race, load_kissat, report
from holey_dist import piece_set, solve
from holey_dist.engines import table
from holey_dist.engines.search.sat.cnf import Clause, Formula
from holey_dist.pieces.cells import normalised
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question

# The cases of both lists were chosen by the peer's time alone. The peer takes over 0.3 s on each.
REPEATS = [
    ("2*tetrominoes", 8, 5),
    ("4*L3 3*T4 3*L4", 6, 6),
    ("3*L5 3*P 3*Y", 9, 5),
    ("2*F 2*L5 2*N 2*P 2*U 2*Y", 10, 6),
    ("4*U 4*X 4*Y 2*I5", 10, 7),
    ("4*1101 4*L4 3*T4 2*101 O4", 8, 6),
    ("5*11 5*L3 I5", 6, 5),
    ("8*Y 8*T4", 9, 8),
    ("2*X 2*W F I5 L5 N T5 U V Y", 10, 6),
]
PACKINGS = [
    ("pentominoes tetrominoes", 9, 9),
    ("3*pentominoes", 14, 13),
    ("2*pentominoes", 11, 11),
    ("hexominoes", 16, 14),
    ("40*X", 16, 16),
    ("41*X", 16, 16),
    ("18*F", 10, 10),
    ("17*S4", 9, 9),
    ("6*X 6*W 6*Z5", 10, 10),
    ("7*X 6*U 6*T5", 10, 10),
    ("8*X 8*F", 10, 9),
    ("18*1101/0101", 10, 10),
    ("19*1101/0101", 10, 10),
    ("19*1110/1001", 10, 10),
    ("23*1110/1001", 11, 11),
]


def _set(text: str) -> Piece:
    terms = (term.rpartition("*") for term in text.split())
    return piece_set([name for times, _, name in terms for _ in range(int(times or 1))], once=True)


def _best(encodings: list[Callable[[], Callable[[], int]]], limit: float) -> Timing:
    best = Timing(None, limit)
    for encoding in encodings:
        if (timing := measure(encoding, best.seconds)).answer is not None:
            best = timing
    return best


def _xcover(piece: Piece, question: Question, labelled: set[Piece]) -> Callable[[], int]:
    """Encode a set with counts for xcover, and return the function that counts its tilings.

    xcover cannot require that an item is used a given number of times. So each member in `labelled` gets one item for
    each of its copies. Those copies are forced into the order of their places, so that each tiling is counted once.

    Any other member may be used any number of times. If there is just one such member, the area fixes its number of
    copies. If there are more, the tilings with the wrong numbers are filtered out.
    """
    from xcover import algorithm_c
    from xcover.solvers import input_as_arrays

    copies, width = Formula(piece, question).copies, question.size[1]
    items, options, owners, secondary = count(piece.n), [], list[Piece](), list[int]()
    for member, (least, _) in zip(piece.members, piece.uses, strict=True):
        own = [[width * r + c for r, c in copy] for copy in copies if normalised(copy) in member.orientations]
        if member not in labelled:
            options += own
        else:
            links = [[next(items) for _ in own] for _ in range(least - 1)]
            secondary += chain(*links)
            for label, item in enumerate([next(items) for _ in range(least)]):
                options += ([*cells, item, *_order(links, label, place)] for place, cells in enumerate(own, 1))
        owners += [member] * (len(options) - len(owners))
    primary = sorted(set(range(next(items))).difference(secondary))
    problem = input_as_arrays(options, primary=primary, secondary=secondary)
    next(algorithm_c(*input_as_arrays([[0]], primary=[0], secondary=[])))  # numba's first call is slow
    if len(piece.members) - len(labelled) < 2:
        return lambda: sum(1 for _ in algorithm_c(*problem))
    numbers = [piece.members.index(member) for member in owners]
    wanted = sorted(map(piece.members.index, piece.listed))
    return lambda: sum(sorted(map(numbers.__getitem__, cover)) == wanted for cover in algorithm_c(*problem))


def _order(links: list[list[int]], label: int, place: int) -> Iterator[int]:
    """The secondary items that keep a member's labelled copies in order, for the copy with this label at this place.

    The items between two consecutive labels form a Fenwick tree. The two copies share one of those items, and so clash,
    unless the copy with the greater label has the later place.
    """
    node = place
    while label < len(links) and node:
        yield links[label][node - 1]
        node &= node - 1
    node = place
    while label and node <= len(links[0]):
        yield links[label - 1][node - 1]
        node += node & -node


def _repeats(text: str, height: int, width: int, limit: float) -> Race:
    piece, question = _set(text), Question("rect", (height, width), count=True)
    commonest = [member for member, _ in Counter(piece.listed).most_common()]
    choices = [commonest[1:], commonest, commonest[2:], []]
    peer = _best([partial(_xcover, piece, question, set(labelled)) for labelled in choices], limit)
    ours = measure(lambda: lambda: solve(piece, question).count or 0, limit)
    return "repeats", f"{text} {height}x{width}", peer, ours


def _packing_clauses(piece: Piece, question: Question, ladders: bool, empties: bool) -> Iterator[Clause]:
    """The clauses of a packing.

    With `empties`, further clauses say that each cell is either covered or empty, and limit the number of empty cells.
    Those clauses are redundant, but they help the solver.
    """
    formula = Formula(piece, question)
    rungs = count(len(formula.copies) + 1)
    yield from formula.ladders(rungs) if ladders else formula.pairs()
    top, bounds = next(rungs) - 1, []
    for member, (least, _) in zip(piece.members, piece.uses, strict=True):
        own = [number for number, copy in enumerate(formula.copies, 1) if normalised(copy) in member.orientations]
        bounds.append((own, least, CardEnc.equals if empties else CardEnc.atleast))
    if empties:
        empty = list(range(top + 1, top + 1 + len(formula.required)))
        for variable, cell in zip(empty, sorted(formula.required), strict=True):
            yield (variable, *formula.covering[cell])
            yield from ((-variable, -other) for other in formula.covering[cell])
        bounds.append((empty, len(empty) - piece.n, CardEnc.atmost))
        top = empty[-1]
    for variables, bound, encode in bounds:
        counter = encode(variables, bound, top, encoding=EncType.seqcounter if bound < 8 else EncType.kmtotalizer)
        top = max(top, counter.nv)
        yield from counter.clauses


def _packing(text: str, height: int, width: int, limit: float) -> Race:
    piece, question = _set(text), Question("pack-rect", (height, width))
    encodings = product([True] if Formula(piece, question).laddered else [False, True], [True, False])
    peer = _best([partial(load_kissat, partial(_packing_clauses, piece, question, *one)) for one in encodings], limit)
    ours = measure(lambda: lambda: solve(piece, question).answer == "yes", limit)
    return "packing", f"{text} {height}x{width}", peer, ours


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.puzzles", description=__doc__)
    parser.add_argument("--only", choices=("repeats", "packing"))
    parser.add_argument("--limit", type=float, default=5.0, metavar="SECONDS", help="of each search; default: 5")
    args = parser.parse_args()
    table.warm_up()
    groups = {"repeats": (_repeats, REPEATS), "packing": (_packing, PACKINGS)}
    chosen = [groups[name] for name in groups if args.only in (None, name)]
    return report([partial(race, *case, args.limit) for race, cases in chosen for case in cases])


if __name__ == "__main__":
    sys.exit(main())
