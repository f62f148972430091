"""The one wrapper around every engine. It runs one task: a subproblem and a time go in, and an `Outcome` comes out.

It owns all that engines would otherwise each repeat: the tags and the encoding of memos, the searches that stay in
memory between tasks, the user's time limit, and errors. Whatever goes wrong in an engine, the subproblem is handed back
whole. So a time-out, a lack of memory or a crash can never become a "no".
"""

import traceback
from collections.abc import Hashable
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path

from holey_dist.engines import clock, recall
from holey_dist.engines.engine import Engine, Finished, Glimpse, PastLimit, Search, Split, Turn
from holey_dist.engines.memo import Memo, decode, encode
from holey_dist.errors import BadInput, Failure, FalseFact, TooLarge
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Cause, Outcome, Stop, Subproblem

# These constants are for an engine that sets `runs_on`, whose tasks go on past their time until they are worth saving.
MEMO_BYTES_A_SECOND = 50e6  # how fast a memo gets from a worker into a checkpoint, and back into a worker
WORK_PER_SAVE = 9  # the task works this many times as long as its memo will take, so saving takes a tenth of the time
SMALL_MEMO = 1 << 20  # the task does not run on for the sake of a memo of fewer bytes
_TURN_SECONDS = 0.2  # between two turns, the task looks at its memo and listens for the driver


@dataclass(frozen=True)
class Allowance:
    """What a task may use."""

    seconds: float  # a search stops at its first chance after this
    ways: int = 1  # above 1, workers are idle, and what is left should be split for them
    seed: int = 0
    limit: float = inf  # the seconds that are left of the user's time, which even a step that cannot pause must keep
    longest: float = 0.0  # for an engine that runs on: the seconds after which it is saved, whatever that costs
    largest_memo: float = inf  # the bytes that the driver and the run folder can take from one task


_Shelf = dict[Hashable, tuple[Subproblem, Search]]  # the searches in memory, with the most recently used last


class WarmSearches:
    """The unfinished searches that this process keeps in memory, at most one for each engine and question.

    An engine that sets `most_warm` has a shelf of that size to itself. All the other engines share one shelf of size
    `capacity`. A full shelf drops the search that was used longest ago.
    """

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._shared: _Shelf = {}
        self._own: dict[str, _Shelf] = {}  # by the id of the engine

    def take(self, engine: Engine, key: Hashable, subproblem: Subproblem) -> Search | None:
        """The kept search, if it can go on with this subproblem and memo. In any case it is taken off the shelf."""
        stopped_at, search = self._shelf(engine).pop(key, (None, None))
        if search and engine.reusable:
            search.move_to(subproblem)
            return search
        return search if stopped_at == subproblem else None

    def keep(self, engine: Engine, key: Hashable, subproblem: Subproblem, search: Search) -> None:
        shelf = self._shelf(engine)
        shelf[key] = subproblem, search
        if len(shelf) > (engine.most_warm or self._capacity):
            del shelf[next(iter(shelf))]

    def forget(self, engine_id: str, piece: Piece, question: Question) -> None:
        self._own.get(engine_id, self._shared).pop((engine_id, piece, question), None)

    def _shelf(self, engine: Engine) -> _Shelf:
        return self._own.setdefault(engine.id, {}) if engine.most_warm else self._shared


def run_task(
    engine: Engine,
    piece: Piece,
    question: Question,
    subproblem: Subproblem,
    allowance: Allowance,
    peers: tuple[bytes, ...] = (),
    warm: WarmSearches | None = None,
) -> Outcome:
    """Work on a subproblem. No error of the engine gets past this function: the outcome's `stop` reports it."""
    try:
        with clock.limit(clock.now() + allowance.limit):
            return attempt(engine, piece, question, subproblem, allowance, peers, warm)
    except Exception as error:
        if isinstance(error, PastLimit) and error.memo is not None:
            subproblem = _with_memo(engine, subproblem, error.memo)
        return Outcome(rest=(subproblem,), stop=stop_for(error), learnt=subproblem.memo if engine.shares else b"")


def stop_for(error: Exception) -> Stop:
    """What an exception from a search means for its question."""
    if isinstance(error, PastLimit):
        return Stop(Cause.UNSUITED if error.unsuited else Cause.LIMIT, str(error))
    if isinstance(error, clock.OutOfTime):
        return Stop(Cause.TIME, "its next step would not end within the time limit")
    if isinstance(error, TooLarge):
        return Stop(Cause.MEMORY, str(error))
    if isinstance(error, MemoryError):
        return Stop(Cause.MEMORY, "its search has run out of memory")
    if isinstance(error, FalseFact):
        return Stop(Cause.FALSE_FACT, str(error))
    return crash(error)


def crash(error: Exception) -> Stop:
    """An error that the code did not expect: one line for the user, and the traceback for a report of the fault."""
    reason = str(error)
    if not isinstance(error, BadInput | Failure):  # the messages of those two are written for users
        place = traceback.extract_tb(error.__traceback__)[-1]
        reason = f"{type(error).__name__}: {error} ({Path(place.filename).name}, line {place.lineno})"
    return Stop(Cause.CRASH, reason, "".join(traceback.format_exception(error)))


def attempt(
    engine: Engine,
    piece: Piece,
    question: Question,
    subproblem: Subproblem,
    allowance: Allowance,
    peers: tuple[bytes, ...] = (),
    warm: WarmSearches | None = None,
) -> Outcome:
    """Like `run_task`, but errors are raised. An engine that hands parts of its work to another calls this."""
    region = question.region
    if region and region.is_closed and not piece.adds_up_to(region.area):
        # Whole copies cannot add up to the area of the board.
        if engine.finds_only:
            raise PastLimit("no number of copies has the area of the board")
        return Outcome()
    key = engine.id, piece, question
    search = (warm and warm.take(engine, key, subproblem)) or _opened(engine, piece, question, subproblem)
    peer_memos = tuple(filter(None, (decode(engine.memo_tag, data) for data in peers)))
    steps_before = search.steps
    turn = Turn(allowance.seconds, allowance.ways, allowance.seed, peer_memos, allowance.largest_memo)
    result = _run_on(search, turn, allowance.longest) if engine.runs_on else search.run(turn)
    if isinstance(result, Finished):
        outcome = _finished(engine, search, subproblem, result)
    elif isinstance(result, Split):
        outcome = _split(engine, search, result)
    else:
        paused = _with_memo(engine, subproblem, search.save())
        if warm and engine.stays_warm:
            warm.keep(engine, key, paused, search)
        outcome = Outcome(rest=(paused,), learnt=paused.memo if engine.shares else b"")
    if warm and engine.reusable:
        warm.keep(engine, key, subproblem, search)
    return replace(outcome, work=int(search.steps - steps_before), progress=search.progress)


def _run_on(search: Search, turn: Turn, longest: float) -> Finished | Split | None:
    """Run the search for the turn's time. Then go on until it is worth saving, up to the `longest` time in all."""
    began = clock.now()
    spent = 0.0
    while True:
        seconds = min(turn.seconds, _TURN_SECONDS)
        result = search.run(replace(turn, seconds=seconds, ways=max(turn.ways, recall.parts_wanted())))
        if result is not None or recall.must_pause():
            return result
        last_turn = clock.now() - began - spent
        spent += last_turn
        size = search.memo_size()
        is_worth_saving = size < SMALL_MEMO or spent >= WORK_PER_SAVE * size / MEMO_BYTES_A_SECOND
        time_allowed = turn.seconds if is_worth_saving else max(turn.seconds, longest)
        if spent + last_turn >= time_allowed:
            return None


def glimpse(engine: Engine, piece: Piece, question: Question, subproblem: Subproblem) -> Glimpse:
    """What the subproblem's memo can show of an unfinished search."""
    if not (engine.glimpses and subproblem.memo):
        return Glimpse()
    return _opened(engine, piece, question, subproblem).glimpse()


def _opened(engine: Engine, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
    """A new search, which has loaded the subproblem's memo if the tag is the engine's own."""
    if not engine.memo_tag:
        # This engine saves no memos. Any memo belongs to another engine, to which this engine hands its parts.
        return engine.open(piece, question, subproblem)
    search = engine.open(piece, question, replace(subproblem, memo=b""))
    if memo := decode(engine.memo_tag, subproblem.memo):
        search.load(memo)
    return search


def _finished(engine: Engine, search: Search, subproblem: Subproblem, result: Finished) -> Outcome:
    learnt = b""
    if engine.shares and subproblem.placed and result.found is None:
        # Only a part of the question has ended, so the other parts can use what this search has learnt.
        learnt = _encoded(engine, search.save())
    return Outcome(result.found, count=result.count, evidence=result.evidence, learnt=learnt)


def _split(engine: Engine, search: Search, result: Split) -> Outcome:
    if engine.shares:
        learnt = _encoded(engine, search.save())
        rest = tuple(replace(part.subproblem, memo=learnt) for part in result.parts)
        return Outcome(result.found, rest, result.count, learnt=learnt)
    rest = tuple(
        part.subproblem if part.memo is None else _with_memo(engine, part.subproblem, part.memo)
        for part in result.parts
    )
    return Outcome(result.found, rest, result.count)


def _with_memo(engine: Engine, subproblem: Subproblem, memo: Memo | None) -> Subproblem:
    return replace(subproblem, memo=_encoded(engine, memo))


def _encoded(engine: Engine, memo: Memo | None) -> bytes:
    if memo is None:
        return b""
    if not engine.memo_tag:
        raise Failure(f"the engine {engine.id} saves a memo, but has no memo_tag")
    return encode(engine.memo_tag, memo)
