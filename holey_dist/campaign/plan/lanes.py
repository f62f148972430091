"""The lines of attack on a piece. Each lane lists its open questions, cheapest first; one plan serves every piece."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count, takewhile
from math import inf, isqrt, log

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.goals.goal import Race, growing
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE, Kind
from holey_dist.questions.kinds.arguments import INVARIANT, RIGID, WEIGHTS
from holey_dist.questions.kinds.rectangles import RECT, WITHIN
from holey_dist.questions.kinds.strips import FOLD, START, WIDTH
from holey_dist.questions.kinds.walls import BAND, CORNER, FRAME
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry

SEARCHES = ("dfs", "sat")
FINDER = "beam"
FINDER_REACH = 60  # beams go to sides this far past the smallest open square with a quarter turn


@dataclass(frozen=True)
class Lane:
    races: Callable[[Knowledge, int], Iterable[Race]]  # from the knowledge and the longest side allowed
    kinds: tuple[Kind, ...]  # whose time counts against it
    share: float  # of a piece's time while it is unknown
    share_once_solved: float
    window: int = 1  # how many races are open at once, so that a hard one does not block those behind it
    decay: float = 1  # each race gets this many times less than the one before
    symmetry: str | None = None  # of its questions
    delay: float = 0  # seconds that it counts as having had, so that lanes with plainer proofs go first
    hope: float = 0  # added to `share`, in full if beams all but fill a board: the piece then probably tiles
    lively: float = 0  # added while a fold is swept to more rows than its width: two of its states then probably meet


def _area_to_beat(knowledge: Knowledge) -> float:
    size = knowledge.best.size if knowledge.best else None
    return size[0] * size[1] if size else inf


def _ladder(knowledge: Knowledge, kind: str, depths: Iterable[int], engines: Iterable[str], *width: int) -> Race:
    """The shallowest of these questions that is still open."""
    for depth in depths:
        question = Question(kind, (*width, depth))
        if knowledge.answer(question) is None:
            return [(question, engine) for engine in engines]
    return []


def _deep(width: int) -> int:
    """Rows by which most strips that die at all have died."""
    return min(2 * width + 8, MAX_SIDE)


def lives_long(knowledge: Knowledge, width: int) -> bool:
    """Whether a strip can be filled so far that it probably has cycles, which no start can refute."""
    return knowledge.answer(Question("start", (width, _deep(width)))) is True


def _widths(knowledge: Knowledge, limit: int) -> Iterator[Race]:
    area = _area_to_beat(knowledge)
    widths: Iterable[int] = range(knowledge.min_side_above + 1, limit + 1)
    if knowledge.best:  # only the shorter sides of smaller rectangles matter
        widths = (
            w
            for w in takewhile(lambda w: w <= isqrt(int(area) - 1), widths)
            if not all(knowledge.excludes(h, w) for h in range(w, (int(area) - 1) // w + 1))
        )
    for width in widths:
        question = Question("width", (width,))
        if knowledge.answer(question) is None:
            # A search wanders off down the walls of a start that is deeper than it need be; a sweep does not.
            rows = min(_deep(width), limit)
            race = [(question, "sweep"), *_ladder(knowledge, "start", growing(8, 1.4, rows), SEARCHES, width)]
            yield race + _ladder(knowledge, "start", growing(rows, 2, limit), ["sweep"], width)


def _rectangles(knowledge: Knowledge, limit: int) -> Iterator[Race]:
    """By area to prove a rectangle minimal; until there is one, by the longer side, which raises the max-side bound."""
    if knowledge.best:
        sizes: Iterable[tuple[int, int]] = (size for size in knowledge.open_sizes() if size[1] <= limit)
    else:
        sides = range(knowledge.max_side_above + 1, limit + 1)
        sizes = ((h, w) for w in sides for h in range(knowledge.min_side_above + 1, w + 1))
    boards = (Question("rect", (w, h)) for h, w in sizes if not knowledge.excludes(h, w))
    return ([(board, engine) for engine in (*SEARCHES, "sweep")] for board in boards)


def _symmetric(knowledge: Knowledge, sizes: Iterable[tuple[int, int]], symmetry: str) -> Iterator[Race]:
    area = _area_to_beat(knowledge)
    for size in sizes:
        if size[0] * size[1] < area and not knowledge.excludes(*size):
            question = Question("rect", size, symmetry)
            if knowledge.answer(question) is None:
                yield [(question, engine) for engine in SEARCHES]


def _lopsided(piece: Piece) -> bool:
    """Whether no turn or mirror maps a copy onto itself, so that every orbit of copies is full."""
    return all(len(member.orientations) == 8 for member in piece.members)


def _in_fours(piece: Piece, height: int, width: int) -> bool:
    return height * width % (piece.unit * (4 if _lopsided(piece) else 1)) == 0


def _quarter_turns(knowledge: Knowledge, limit: int) -> Iterator[Race]:
    sides = range(knowledge.max_side_above + 1, limit + 1)
    return _symmetric(knowledge, ((side, side) for side in sides if _in_fours(knowledge.piece, side, side)), "quarter")


def _mirrors(knowledge: Knowledge, limit: int) -> Iterator[Race]:
    """Nearly square boards, which have the most inside for their walls. A few for each longer side, to rise quickly."""
    sides = range(knowledge.max_side_above // 2 * 2 + 2, limit + 1, 2)
    sizes = ((h, w) for h in sides for w in range(h, max(h - 6, 0), -2) if _in_fours(knowledge.piece, h, w))
    return _symmetric(knowledge, sizes, "mirror")


def _folds(knowledge: Knowledge, limit: int) -> Iterator[Race]:
    """A mirror through a column maps that column's copies onto themselves, so a lopsided piece needs an even width."""
    widest = min(limit, isqrt(int(_area_to_beat(knowledge)) - 1)) if knowledge.best else limit
    for width in range(knowledge.min_side_above + 1, widest + 1):
        question = Question("fold", (width,))
        if not (width % 2 and _lopsided(knowledge.piece)) and knowledge.answer(question) is None:
            yield [(question, "sweep")]


def _half_turns(knowledge: Knowledge, limit: int) -> Iterator[Race]:
    """Sides that are multiples of the piece's cells slip past most obstacles of parity, so they are tried in hope."""
    step = knowledge.piece.unit * (1 + knowledge.piece.unit % 2)
    longer = takewhile(lambda side: side <= limit, count(step * (knowledge.max_side_above // step + 1), step))
    sizes = ((h, w) for h in longer for w in range(h, max(h // 2, knowledge.min_side_above), -1) if w % 2 == 0)
    return _symmetric(knowledge, sizes, "half")


def _beams(knowledge: Knowledge, limit: int) -> Iterator[Race]:
    """A beam closes no question, so it has boards of all sizes open at once: one for each symmetry and scale.

    Each square has a quarter more area than the last. Other boards seldom come first, so they are twice as far apart
    until there is a rectangle to shrink.
    """
    squares = [race[0][0] for race in _quarter_turns(knowledge, limit)]
    longest = min(limit, (squares[0].size[0] if squares else knowledge.max_side_above) + FINDER_REACH)
    boards = [question for question in squares if question.size[0] <= longest]
    boards += (race[0][0] for race in _mirrors(knowledge, longest))
    boards += (race[0][0] for race in _half_turns(knowledge, longest)) if knowledge.best else ()
    chosen: dict[tuple[str | None, int], Question] = {}
    for question in boards:
        step = 1.25 if question.symmetry == "quarter" or knowledge.best else 1.25**2
        chosen.setdefault((question.symmetry, int(log(question.size[0] * question.size[1], step))), question)
    return ([(question, FINDER)] for question in chosen.values())


def _corners(knowledge: Knowledge, limit: int) -> Iterator[Race]:
    yield _ladder(knowledge, "corner", growing(6, 1.4, limit), SEARCHES)


def _bands(knowledge: Knowledge, limit: int) -> Iterator[Race]:
    yield _ladder(knowledge, "band", range(1, min(limit, BAND.limit) + 1), ["sweep"])


def _frames(knowledge: Knowledge, limit: int) -> Iterator[Race]:
    yield _ladder(knowledge, "frame", range(1, min(limit, FRAME.limit) + 1), ["dfs"])


def _argument(question: Question) -> Callable[[Knowledge, int], Iterable[Race]]:
    """One question, for the engine of its name. Its share is large, but it soon runs out of things to try."""
    return lambda _knowledge, _limit: [[(question, question.name)]]


LANES = {
    "widths": Lane(_widths, (WIDTH, START), share=6, share_once_solved=4, window=3, decay=6),
    "rectangles": Lane(_rectangles, (RECT, WITHIN), share=0.5, share_once_solved=3, window=4, decay=2),
    "folds": Lane(_folds, (FOLD,), share=9, share_once_solved=1, window=3, decay=6, hope=30, lively=60),
    "quarter turns": Lane(
        _quarter_turns, (RECT,), share=5, share_once_solved=1, window=5, decay=1.3, symmetry="quarter", hope=20
    ),
    "mirrors": Lane(_mirrors, (RECT,), share=2, share_once_solved=0.5, window=8, decay=1.15, symmetry="mirror"),
    "half turns": Lane(_half_turns, (RECT,), share=1, share_once_solved=1, window=8, decay=1.2, symmetry="half"),
    "beams": Lane(_beams, (), share=20, share_once_solved=2, window=24, decay=1.5, delay=0.5, hope=65),
    # Most pieces of a class fail in a shallow corner, so the first few corners come before anything else.
    "corners": Lane(_corners, (CORNER,), share=0.5, share_once_solved=0, delay=-0.01),
    "bands": Lane(_bands, (BAND,), share=1, share_once_solved=0),
    "frames": Lane(_frames, (FRAME,), share=1, share_once_solved=0, delay=0.05),
    "invariants": Lane(_argument(INVARIANT), (INVARIANT.kind,), share=1.5, share_once_solved=0, delay=0.3),
    "weights": Lane(_argument(WEIGHTS), (WEIGHTS.kind,), share=3, share_once_solved=0, delay=0.5),
    "rigid corners": Lane(_argument(RIGID), (RIGID.kind,), share=45, share_once_solved=0, delay=1),
}


def lane_of(asked: Inquiry | Fact) -> str:
    """The lane that its time counts against."""
    if asked.engine == FINDER:
        return "beams"
    question = asked.question
    own = (name for name, lane in LANES.items() if question.kind in lane.kinds and question.symmetry == lane.symmetry)
    return next(own, f"{question.name} {question.symmetry}")
