"""Answer questions in this process. The scheduling loop is the same as in a run, but uses no Ray and no files."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from math import inf

from holey_dist.bounds.effort import Effort
from holey_dist.bounds.findings.table import answer_to
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.config import Config
from holey_dist.campaign.loop.executor import ThisProcess, never
from holey_dist.campaign.loop.observer import Observer
from holey_dist.campaign.loop.scheduler import Scheduler
from holey_dist.campaign.planner import Planner
from holey_dist.campaign.planning import OneInquiry, Planning
from holey_dist.engines import clock
from holey_dist.engines.table import first_inquiry, inquiry_for, names
from holey_dist.errors import BadInput, Failure, TooLarge
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Cause, Inquiry, Stop, Subproblem
from holey_dist.storage.frontier import Frontier
from holey_dist.storage.open_work import WorkStore
from holey_dist.strategy.obstacles import certifying
from holey_dist.strategy.options import CERTIFICATE_SECONDS
from holey_dist.strategy.question import implied_fact
from holey_dist.strategy.table import GOAL_CLASSES

Learner = Callable[[Fact], None]  # called with each fact as soon as it is known
Watcher = Callable[[Frontier], None]  # called with the frontier of each task as the task begins


class EngineFailed(Failure):
    """A question has no answer because an engine has failed on it. The loop has already told the user the cause."""


def ignore(_news: object) -> None:
    """The learner or watcher of a caller that needs none."""


def _job_of(piece: Piece, question: Question, engine: str | None, aims: str | Iterable[str]) -> Config:
    questions = () if question == ANY else (question,)
    return Config(piece.name, (piece,), (engine,) if engine else names(), questions).with_aims(aims)


def check_request(piece: Piece, question: Question, engine: str | None, aims: str | Iterable[str] = ()) -> None:
    """Raise `BadInput` unless the engine, or else some engine, takes the question, and the aims go with it."""
    _job_of(piece, question, engine, aims)
    if engine is not None and engine not in names():
        raise BadInput(f"there is no engine {engine!r}; use {' or '.join(names())}")
    if objection := question.kind.objection(question, piece):
        raise BadInput(objection)
    if question.kind in GOAL_CLASSES:
        needed = GOAL_CLASSES[question.kind].engine
        if engine not in (None, needed):
            raise BadInput(f"the {engine} engine does not answer '{question}'; use {needed}, or name no engine")
    elif question != ANY and engine:
        inquiry_for(piece, question, engine)
    elif question != ANY:
        first_inquiry(piece, question)


def solve(
    piece: Piece,
    question: Question = ANY,
    engine: str | None = None,
    seconds: float | None = None,
    learnt: Learner = ignore,
    seed: int = 0,
    known: Iterable[Fact] = (),
    watch: Watcher = ignore,
    aims: str | Iterable[str] = (),
    effort: Effort | None = None,
) -> list[Fact]:
    """Answer a question, and return a list with its fact. The list is empty if the question is undecided.

    For a goal, such as whether any rectangle tiles, the list has every fact that was known or has been found.
    `effort` is the record of the runs that have found the `known` facts.
    """
    check_request(piece, question, engine)
    deadline = clock.now() + (inf if seconds is None else seconds)
    config = _job_of(piece, question, engine, aims)
    known = list(known)
    if question == ANY or question.kind in GOAL_CLASSES:
        for fact in known:
            learnt(fact)
        planner = Planner(config, known, {}, {piece: effort} if effort else None)
        session = _Session(planner, learnt, watch, seed)
        session.run(deadline)
        # If the time has run out, what was found is returned, even though an engine has failed on the way.
        if session.planner.finished() and answer_to(session.planner.knowledge_of[piece], question) is None:
            session.raise_failure()
        return known + session.store.facts
    answer = _one_question(config, known, deadline, watch, seed)
    if answer is None:
        return []
    if answer.refutes and not answer.evidence:
        # The answer is already known. So the time for writing its certificate is limited in proportion to the search's.
        proof_seconds = min(deadline - clock.now(), CERTIFICATE_SECONDS, 20 + 20 * answer.seconds)
        try:
            proved = refutation(answer, proof_seconds)
        except KeyboardInterrupt:
            learnt(answer)
            raise
        answer = replace(answer, evidence=proved.evidence) if proved else answer
    learnt(answer)
    return [answer]


def _one_question(config: Config, known: list[Fact], deadline: float, watch: Watcher, seed: int) -> Fact | None:
    (piece,) = config.pieces
    (question,) = config.questions
    began = clock.now()
    planner = Planner(config, known, {})
    knowledge = planner.knowledge_of[piece]
    if stored := knowledge.about(question):
        return stored[0]
    if implied := implied_fact(knowledge, question):
        return implied
    if knowledge.answer(question) is not None:
        planner = Planner(config, [], {})  # the known facts imply a "yes", but they have no copies to show for it
    answers: list[Fact] = []

    def keep_answer(fact: Fact) -> None:
        if fact.question == question:
            answers.append(replace(fact, seconds=clock.now() - began))

    session = _Session(planner, keep_answer, watch, seed)
    session.run(deadline, stopped=lambda: answers)
    if not answers:
        session.explain_no_answer(question)
    return next(iter(answers), None)


def refutation(fact: Fact, seconds: float) -> Fact | None:
    """The same "no" with its certificate, from the engine that writes refutations."""
    inquiry = certifying(fact)
    try:
        return search(inquiry, seconds) if inquiry else None
    except (TooLarge, EngineFailed):  # the "no" stands without its certificate
        return None


def search(inquiry: Inquiry, seconds: float, root: Subproblem | None = None, watch: Watcher = ignore) -> Fact | None:
    """The answer of just this engine, if it comes in time.

    With a `root`, only that subproblem is searched. A "no" or a count is then about the root alone: do not store it.
    """
    if seconds <= 0:
        return None
    session = _Session(OneInquiry(inquiry, may_hand_over=root is None), ignore, watch)
    session.store.open(inquiry, root)
    session.run(clock.now() + seconds)
    if not session.store.facts:
        session.explain_no_answer(inquiry.question)
    return next(iter(session.store.facts), None)


class _Session(Observer):
    """One use of the loop in this process. It passes the loop's news on to the caller's functions."""

    def __init__(self, planner: Planning, learnt: Learner, watch: Watcher, seed: int = 0) -> None:
        self.planner = planner
        self.store = WorkStore()
        self._learnt = learnt
        self._watch = watch
        self._refusal: str | None = None  # the reason given by the first search that did not fit in memory
        self._scheduler = Scheduler(self.store, planner, self, seed)

    def run(self, deadline: float, stopped: Callable[[], object] = never) -> None:
        self._scheduler.run(ThisProcess(), deadline, stopped)

    def raise_failure(self) -> None:
        if messages := list(self._scheduler.failures.values()):
            raise EngineFailed(messages[0])

    def explain_no_answer(self, question: Question) -> None:
        """Raise an error if a crash or a lack of memory has left the question open. A lack of time is no error."""
        self.raise_failure()
        if self._refusal and self._scheduler.finished:
            raise TooLarge(f"'{question.brief}' does not fit in memory: {self._refusal}")

    def sent(self, frontier: Frontier, opinion: bool) -> None:
        self._watch(frontier)

    def set_aside(self, inquiry: Inquiry, stop: Stop) -> None:
        if stop.cause is Cause.MEMORY and not self._refusal:
            self._refusal = stop.reason

    def recorded(self, facts: list[Fact], knowledge_of: Mapping[Piece, Knowledge]) -> None:
        for fact in facts:
            self._learnt(fact)
