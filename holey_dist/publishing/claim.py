"""Export all that is claimed of a piece as formulas, which a sceptic can give to any SAT solver without our code."""

import json
import os
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from holey_dist.bounds.claimed import claimed_exclusions
from holey_dist.bounds.exclusions import Exclusions
from holey_dist.bounds.knowledge import Knowledge, colourings
from holey_dist.certificates.file import to_json
from holey_dist.certificates.rigid_formulas import lemma_formulas
from holey_dist.engines.search.sat.cnf import FINITE, dimacs, dimacs_text
from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece
from holey_dist.publishing.formula_size import formula_bytes
from holey_dist.publishing.hardness import DEEPEST, Trials
from holey_dist.quantities import SideLimit, in_bytes
from holey_dist.questions.claims import Size
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.arguments import RIGID
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import START
from holey_dist.questions.question import Question
from holey_dist.report.table import OPEN_SIZES
from holey_dist.storage.lock import OUTPUT_FILES, writing_output
from holey_dist.storage.store import Store
from holey_dist.storage.writing import check_place, write_file

USUAL_BYTES = 256 << 20  # the most that an export writes, unless the user sets the limit on the side


class Step(NamedTuple):
    """One step in the proof of a piece's claims: a formula, a certificate, or a claim that has neither."""

    shows: str  # what the step proves. A formula proves it by being unsatisfiable
    excludes: dict[str, Any]  # what it rules out, under the key "side", "sizes" or "all", and remarks on that
    file: str | None = None  # the name of the file with the formula or the certificate
    text: Callable[[], str] | None = None  # makes the content of that file
    board: Question | None = None  # the question that the formula encodes, if the step has such a formula

    @property
    def is_formula(self) -> bool:
        return bool(self.file and self.file.endswith(".cnf"))

    @property
    def is_left_out(self) -> bool:
        """Whether the step lacks a formula only because of the limit on the side."""
        return "left_out" in self.excludes

    @property
    def is_hard(self) -> bool:
        return bool(self.excludes.get("hard"))


def export(
    knowledge: Knowledge, folder: str, say: Callable[[str], None], up_to: SideLimit | None = None
) -> Iterator[Step]:
    """Say how large the export will be. Then write each step's file, and last the list of steps.

    The folder must be new or empty, so that no other file can be mistaken for a step.
    """
    refusal = BadInput(f"--out must be a new or an empty folder on this machine, and {folder} is not")
    if "://" in folder or os.path.isfile(folder):
        raise refusal
    check_place(folder)
    store = Store.of(os.path.abspath(folder))
    with writing_output(store, say):
        if store.entries().keys() - {OUTPUT_FILES.lock, OUTPUT_FILES.lease}:
            raise refusal
        found = list(_impossibility(knowledge.refutation)) if knowledge.refutation else _bounds(knowledge, up_to, say)
        yield from _write_steps(knowledge, found, folder)


def _write_steps(knowledge: Knowledge, found: list[Step], folder: str) -> Iterator[Step]:
    for step in found:
        if step.file and step.text:
            write_file(os.path.join(folder, step.file), step.text().encode())
        yield step
    # The JSON is put together by hand, so that each field and each step has a line of its own.
    fields = listing(knowledge, found).items()
    lines = (f'"{name}": {json.dumps(value)}'.replace("}, {", "},\n{") for name, value in fields)
    write_file(os.path.join(folder, "claims.json"), ("{\n" + ",\n".join(lines) + "\n}\n").encode())


def _bounds(knowledge: Knowledge, up_to: SideLimit | None, say: Callable[[str], None]) -> list[Step]:
    """The steps for a piece that is not impossible, up to the user's limit on the side or else to `_usual_limit`."""
    trials = Trials(knowledge, say)
    sides, sizes = claimed_exclusions(knowledge)
    widest = max(sides | {short for short, _ in sizes}, default=0)
    limit = min(up_to.side(knowledge.min_side_above), widest) if up_to else widest
    rough = _rough_bytes(knowledge, trials, limit)
    say(f"the formulas up to the side {limit} may take {_about(rough)}; trying their boards before writing any")
    if not up_to:
        limit = _usual_limit(knowledge, trials, widest, say)
    found = steps(knowledge, trials, limit)
    boards = [step.board for step in found if step.board]
    total = sum(formula_bytes(knowledge.piece, board) for board in boards)
    say(f"writing {_about(total)} of formulas, {len(boards):,} in all")
    return [
        step._replace(excludes=step.excludes | {"hard": trials.is_hard(step.board)}) if step.board else step
        for step in found
    ]


def _about(size: int) -> str:
    return f"about {in_bytes(size)}" if size >= 1 << 20 else "under 1 MiB"


def _rough_bytes(knowledge: Knowledge, trials: Trials, limit: int) -> int:
    """The size of the formulas, before any search. It is only a guide, since the depths are guesses."""
    sides, sizes = claimed_exclusions(knowledge)
    boards = [Question(RECT.name, size) for size in sizes if _needs_own_formula(knowledge, size, limit)]
    for side in (side for side in sides if side <= limit):
        stored = trials.stored_start(side)
        boards.append(Question(START.name, (side, min(stored.question.size[1] if stored else side, DEEPEST))))
    return sum(formula_bytes(knowledge.piece, board) for board in boards)


def _needs_own_formula(knowledge: Knowledge, size: Size, limit: int) -> bool:
    return min(size) <= limit and max(size) <= RECT.limit and not any(map(knowledge.width_excluded, size))


def _usual_limit(knowledge: Knowledge, trials: Trials, widest: int, say: Callable[[str], None]) -> int:
    """The longest side up to which a solver can probably finish each formula, and all fit into `USUAL_BYTES`."""
    limit = widest
    # Wide starts take long to find, so stop looking at the first that is too hard.
    sides, _ = claimed_exclusions(knowledge)
    for side in sorted(sides):
        start = trials.start(side)
        if start and trials.is_hard(start.question):
            limit = side - 1
            break
    # Lowering the limit drops the wider starts. A narrow size that one of them excluded then needs a formula of its
    # own, which may be too hard or too large in its turn. So list the steps again after each lowering.
    while side_to_drop := _first_excess(knowledge.piece, steps(knowledge, trials, limit), trials):
        limit = side_to_drop - 1
    if hard := [str(question) for question, is_hard in trials.hard.items() if is_hard]:
        say(f"probably beyond a SAT solver: {', '.join(hard)}, and most of the formulas of wider boards")
    if limit < widest:
        reason = f"to keep to formulas that a solver can finish, and to {in_bytes(USUAL_BYTES)}"
        say(f"stopping after the side {limit}, {reason}; --up-to {widest} writes them all")
    return limit


def _first_excess(piece: Piece, found: list[Step], trials: Trials) -> int | None:
    """The shorter side of the narrowest formula that is too hard, or that takes the total past `USUAL_BYTES`."""
    total = 0
    # A start's first number is its width, and a rectangle's is its shorter side.
    for board in sorted((step.board for step in found if step.board), key=lambda board: board.size):
        total += formula_bytes(piece, board)
        if total > USUAL_BYTES or trials.is_hard(board):
            return board.size[0]
    return None


def steps(knowledge: Knowledge, trials: Trials, limit: int) -> list[Step]:
    """The steps that prove the bounds. A step whose shorter side is past the limit gets no formula.

    Each formula excludes just one side or one size, so that no step is redundant or depends on another.
    """
    piece = knowledge.piece
    sides, sizes = claimed_exclusions(knowledge)
    found = []
    if knowledge.best:
        found.append(_certificate("tiling", knowledge.best, "it tiles {}x{}".format(*knowledge.least[0]), {}))
    candidates = sorted(side for side in sides.union(*sizes) if side <= limit)
    starts = {side: start for side in candidates if (start := trials.start(side))}
    # A start that is wider than the min side serves only to exclude single sizes. A size has two sides, and a start for
    # either of them excludes it. So drop such a start if other starts exclude all its sizes, trying the widest first.
    for side in sorted(starts.keys() - sides, reverse=True):
        if all((set(size) - {side}) & starts.keys() for size in sizes if side in size):
            del starts[side]
    for side in sorted(sides | starts.keys()):
        words = f"no rectangle has a side {side}"
        if side in starts:
            excludes = {"side": side, "least_depth": starts[side].is_least}
            found.append(_formula(piece, starts[side].question, words, excludes))
        elif side > limit:
            found.append(Step(f"{words}: that is past the limit on the side", {"side": side, "left_out": True}))
        else:
            found.append(Step(f"{words}: that rests on a sweep of all heights", {"side": side}))
    sizes = {size for size in sizes if starts.keys().isdisjoint(size)}
    for number, fact in enumerate(colourings(knowledge.facts), 1):
        alone = Exclusions(piece, [fact])
        if coloured := sorted(size for size in sizes if alone.excludes(*size)):
            found.append(
                _certificate(f"colouring-{number}", fact, "a colouring excludes these sizes", {"sizes": coloured})
            )
            sizes -= set(coloured)
    for size in sorted(size for size in sizes if size[0] <= limit):
        words = "it does not tile {}x{}".format(*size)
        if max(size) > RECT.limit:
            found.append(Step(f"{words}: that is past the limit of a formula", {"sizes": [size]}))
        else:
            found.append(_formula(piece, Question(RECT.name, size), words, {"sizes": [size]}))
    if wide := sorted(size for size in sizes if size[0] > limit and size[0] not in sides):
        words = "it does not tile these sizes: they are past the limit on the side"
        found.append(Step(words, {"sizes": wide, "left_out": True}))
    return found


def _impossibility(fact: Fact) -> Iterator[Step]:
    words = f"it tiles no rectangle, by {fact.theorem or fact.question}"
    yield _certificate("proof", fact, words, {"all": True})
    if fact.question.name in FINITE:
        yield _formula(fact.piece, fact.question, words, {"all": True})
    if fact.question == RIGID:
        for name, shows, clauses in lemma_formulas(fact.piece, json.loads(fact.evidence or "")):
            yield Step(shows, {}, f"{name}.cnf", partial(dimacs_text, [f"If this is unsatisfiable, {shows}."], clauses))


def _formula(piece: Piece, question: Question, shows: str, excludes: dict[str, Any]) -> Step:
    return Step(shows, excludes, f"{str(question).replace(' ', '-')}.cnf", partial(dimacs, piece, question), question)


def _certificate(name: str, fact: Fact, shows: str, excludes: dict[str, Any]) -> Step:
    return Step(shows, excludes, f"{name}.json", lambda: json.dumps(to_json(fact)) + "\n")


def listing(knowledge: Knowledge, found: list[Step]) -> dict[str, Any]:
    """The claims, and what each file shows."""
    claims: dict[str, Any] = {"subject": knowledge.piece.name, "status": knowledge.status}
    if not knowledge.refutation:
        claims |= {
            name: getattr(knowledge, name) for name in ("minimal", "min_side_above", "max_side_above", "area_at_least")
        }
        claims["rectangles"] = knowledge.least
        claims["open_sizes"] = list(islice(knowledge.open_sizes(), None if knowledge.best else OPEN_SIZES))
    claims["formulas"] = [{"file": one.file, "shows": one.shows, **one.excludes} for one in found if one.is_formula]
    others = (one for one in found if not one.is_formula)
    claims["without_formula"] = [{"certificate": one.file, "shows": one.shows, **one.excludes} for one in others]
    return claims
