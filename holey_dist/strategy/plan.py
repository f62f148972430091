"""The plan for one piece, which says what to ask next.

In the piece's *opening*, its time is shared between its tracks by the weights in `options.py`. Within a race, most of
the time goes to the *way* that has won such races before. A way is a kind of question, a symmetry and a group of
engines.

The search for any rectangle may outlast its opening, and is then a *long run*. Its time is first shared between the
aims, by their progress (`aims.py`), and only then between each aim's tracks. Naming aims skips the opening.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from heapq import heapify, heappop, heappush
from math import inf, prod

from holey_dist.bounds.effort import LEAST_SECONDS, Effort
from holey_dist.bounds.forecast import time_on_widths
from holey_dist.engines.refute.instant.answers import instant_answer
from holey_dist.engines.refute.instant.facts import colouring_facts, theorem_fact
from holey_dist.engines.table import engine_of
from holey_dist.questions.aims import BOUND, FIND, SEARCH_AIMS
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.arguments import Argument
from holey_dist.questions.kinds.rectangles import ANY, COLOURING, PRIMES, RECT
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry
from holey_dist.strategy import obstacles, options, symmetric
from holey_dist.strategy.aims import AimClocks, aim_of
from holey_dist.strategy.question import OneQuestion
from holey_dist.strategy.rectangle import AnyRectangle
from holey_dist.strategy.table import goal_for
from holey_dist.strategy.track import Race, Scope, Track
from holey_dist.strategy.widths import one_for_each_width
from holey_dist.version import __version__

_CERTIFYING = ("certificates",)  # the key of the account for writing certificates, which belongs to no goal


@dataclass
class _Account:
    """The time that one track has had, which is the time of every inquiry that the track has listed."""

    seconds: float = 0.0
    listed: set[Inquiry] = field(default_factory=set)


@dataclass
class _TimedTrack:
    """A track with its account."""

    track: Track
    account: _Account
    # The track's inquiries. They are listed only when its turn comes, since a new fact outdates most tracks first.
    shares: Race | None = None

    @property
    def turn(self) -> float:
        return options.TRACKS[self.track.name].turn(self.account.seconds, self.track.boost)


class Plan:
    """Ranks the inquiries about one piece.

    Only this run's work, and earlier work on inquiries that are still open, counts as time that a track has had. So the
    cost of facts that were known at the start holds no track back.
    """

    def __init__(self, scope: Scope, questions: Sequence[Question]) -> None:
        """With no questions, the plan asks whether any rectangle tiles."""
        self.scope = scope
        self.knowledge = scope.knowledge
        self._questions = questions
        self.seconds = 0.0
        self.turn = 0.0  # `seconds` divided by the piece's share. The piece with the least goes first
        self._share = 1.0
        self._goals = [goal_for(scope, question) for question in questions or [ANY]]
        self._accounts: defaultdict[object, _Account] = defaultdict(_Account)
        # For each way, the size of the question in the largest hard race that it has won.
        self._largest_win: dict[tuple[str, str | None, str], int] = {}
        self._coloured = False
        # Only the plain search for any rectangle has a long run, and keeps a record of its effort.
        self._has_aims = not questions and isinstance(self._goals[0], AnyRectangle)
        self.clocks = AimClocks(scope.earlier.aims)
        self._aim_weights: dict[str, float] = {}  # it stays empty in the opening
        self._gave_up: set[str] = set()  # the provers that have given up in this run
        if self._has_aims and (scope.aims != SEARCH_AIMS or scope.earlier.aims):
            self.review()

    @cached_property
    def _tracks(self) -> list[_TimedTrack]:
        tracks = [_TimedTrack(obstacles.certificates(self.scope), self._accounts[_CERTIFYING])]
        for goal in self._goals:
            # The tracks of rectangles begin new accounts once one is found, since they then have other boards.
            stage = isinstance(goal, AnyRectangle) and bool(self.knowledge.best)
            for place, track in enumerate(goal.tracks()):
                if track.aim is None or track.aim in self.scope.aims:
                    tracks.append(_TimedTrack(track, self._accounts[goal, stage, place, track.name]))
        return tracks

    def review(self) -> None:
        """Work out the tracks and the shares again. Call this after any change to the scope."""
        vars(self).pop("_tracks", None)  # this resets the cached property
        if self._opening_is_over():
            self.scope.long_run = True
        if self.scope.long_run:
            self._aim_weights = self._goals[0].aim_weights()
        self._share = max(goal.share() for goal in self._goals)
        self.turn = self.seconds / self._share

    def _opening_is_over(self) -> bool:
        if not self._has_aims:
            return False
        in_all_runs = self.clocks.seconds + options.RUN_PER_FACT_SECOND * self.clocks.unrecorded
        return self.scope.aims != SEARCH_AIMS or max(self.seconds, in_all_runs) >= options.OPENING_SECONDS

    def use_workers(self, workers: int) -> None:
        self.scope.workers = workers
        if self.scope.long_run:
            self.review()

    def note(self, inquiry: Inquiry, progress: int) -> None:
        if self.scope.progress.get(inquiry) == progress:
            return
        if self._has_aims and inquiry.group == symmetric.FINDER:
            least_gap = min(symmetric.open_gaps(self.scope).values(), default=inf)
            if progress <= options.GAP_PROGRESS * least_gap:
                self.clocks.note_progress(FIND)
        self.scope.progress[inquiry] = progress
        if inquiry.group == symmetric.FINDER and inquiry.question.kind is RECT:  # a fold's gap shrinks only late
            self.scope.gap_shrank_at[inquiry] = self.scope.spent.get(inquiry, 0.0)
        if not self._questions:  # only the search for any rectangle is steered by progress
            self.review()

    def learn(self, fact: Fact, inquiry: Inquiry | None = None) -> None:
        is_first_opinion = not self.knowledge.needless(fact.question)
        before = self._results() if inquiry and self._has_aims else {}
        self.knowledge.add(fact)
        if fact.question == COLOURING:
            self._coloured = True
        if is_first_opinion and fact.seconds >= options.HARD_SECONDS and (fact.copies or not fact.answer):
            way = fact.question.name, fact.question.symmetry, fact.engine
            self._largest_win[way] = max([*fact.question.size[:1], self._largest_win.get(way, 0)])
        if inquiry is None and not (fact.counted or fact.question.kind.beyond):
            self.clocks.note_known_fact(fact.seconds)
        if inquiry and inquiry in self.scope.spent:
            self.charge(inquiry, options.FACT_SECONDS)
        if before:
            for aim, result in self._results().items():
                if result != before[aim]:
                    self.clocks.note_progress(aim)
        self.review()

    def _results(self) -> dict[str, int | None]:
        """For each aim whose progress the facts show, the number that it tries to change."""
        knowledge = self.knowledge
        if knowledge.best:
            return {FIND: prod(knowledge.best.size or ()), BOUND: knowledge.area_at_least}
        return {FIND: None, BOUND: knowledge.min_side_above}

    def charge(self, inquiry: Inquiry, seconds: float) -> None:
        """Count time against the piece, the inquiry's aim, and each track that lists the inquiry.

        The caller updates `scope.spent`.
        """
        self.seconds += seconds
        self.turn = self.seconds / self._share
        for account in self._accounts.values():
            if inquiry in account.listed:
                account.seconds += seconds
        if obstacles.certifies(inquiry):
            self.clocks.turns[None] += seconds  # certificates get as much time as all the aims together
            self.review()
        elif self._has_aims:
            self.clocks.charge(aim_of(inquiry), seconds, self._aim_weights)
            if not self.scope.long_run and self._opening_is_over():
                self.review()

    def resume(self, seconds: float) -> None:
        """Count the time that an earlier run has spent on an open inquiry. The aims' clocks include it already."""
        self.seconds += seconds
        self.review()

    def give_up(self, inquiry: Inquiry) -> None:
        """Take note that the inquiry is past a limit of its engine. If that is a prover, later runs leave it out."""
        if isinstance(inquiry.question.kind, Argument) and not obstacles.certifies(inquiry):
            self._gave_up.add(inquiry.question.name)

    def effort(self) -> Effort | None:
        """What this run and the earlier ones have tried, or None if there is nothing worth keeping."""
        scope = self.scope
        if not self._has_aims or self.clocks.seconds < LEAST_SECONDS:
            return scope.earlier.still_useful(self.knowledge)
        own = Effort(
            dict(self.clocks.times),
            symmetric.open_gaps(scope),
            dict.fromkeys(self._gave_up, __version__),
            time_on_widths((inquiry.question, seconds) for inquiry, seconds in scope.spent.items()),
        )
        return own.merged(scope.earlier).still_useful(self.knowledge)

    def ranked(self) -> Iterator[Inquiry]:
        if not self.scope.long_run:
            yield from self._in_turn(self._tracks)
            return
        aims = dict.fromkeys(timed.track.aim for timed in self._tracks)
        for aim in sorted(aims, key=lambda aim: self.clocks.turns[aim]):
            yield from self._in_turn([timed for timed in self._tracks if timed.track.aim == aim])

    def _in_turn(self, tracks: list[_TimedTrack]) -> Iterator[Inquiry]:
        queue = [(timed.turn, place) for place, timed in enumerate(tracks)]
        heapify(queue)
        while queue:
            _, place = heappop(queue)
            timed = tracks[place]
            if timed.shares is None:
                self._list_inquiries(timed)
                heappush(queue, (timed.turn, place))
            elif not timed.track.open_widths:
                yield from self.scope.in_turn(timed.shares)
            elif timed.shares:
                yield from one_for_each_width(self.scope.in_turn(timed.shares))
                # The track of single rectangles must wait for its turn. It would otherwise take every spare worker, and
                # no width would be split.
                if not self.knowledge.best:
                    return

    def _list_inquiries(self, timed: _TimedTrack) -> None:
        """Work out the track's inquiries. Its account is charged the time that the new ones have had elsewhere."""
        track, account = timed.track, timed.account
        # The ladder of widths has its own rule for favouring past winners.
        races = track.races if track.open_widths else map(self._favouring, track.races)
        timed.shares = self.scope.shares(track._replace(races=races))
        account.seconds += sum(self.scope.spent.get(one, 0.0) for one in timed.shares.keys() - account.listed)
        account.listed = {one for one in account.listed if one in self.scope.spent} | timed.shares.keys()

    def _favouring(self, race: Race) -> Race:
        """Give most of the race's time to the way that has won the largest hard race so far."""
        winner = max(race, key=lambda one: self._largest_win.get(_way(one), 0), default=None)
        if winner is None or _way(winner) not in self._largest_win:
            return race
        most = max(race.values())
        # If the track has cut the winner's share below the usual share of its engine, the cut stays.
        has_usual_share = race[winner] >= options.SHARES.get(winner.group, 1.0)
        favoured = most if has_usual_share else race[winner]
        most_for_others = most * options.RUNNER_UP_SHARE
        return {one: favoured if one == winner else min(share, most_for_others) for one, share in race.items()}

    def budget(self, inquiry: Inquiry, alone: bool = False) -> float:
        """The seconds for the inquiry's next task.

        An inquiry that is `alone` has no other to make room for. Its task is cut short only so as to show its progress,
        or to compute the colourings when they are due.
        """
        engine = engine_of(inquiry)
        spent = self.scope.spent.get(inquiry, 0.0)
        if alone and not engine.measure:
            return inf if self._coloured else max(options.COLOURING_AFTER - self.seconds, options.FIRST_SECONDS)
        if engine.restarts:
            return min(max(options.RESTART_SECONDS, 2 * spent), options.TASK_SECONDS)
        growth = options.QUESTION_GROWTH if self._questions else options.GROWTH
        return min(max(options.FIRST_SECONDS, growth * spent), options.TASK_SECONDS)

    def longest_run_on(self, inquiry: Inquiry) -> float:
        """The most seconds for which the inquiry's next task may run on past its budget.

        A sweep that serves only as a finder has a small share. One long task would use up that share for many minutes
        to come, and so would take most of a short run.
        """
        if BOUND not in self.scope.aims and aim_of(inquiry) == BOUND:
            return options.FINDING_SWEEP_SHARE * self.seconds
        return inf

    def moot(self, inquiry: Inquiry) -> bool:
        """Whether the facts have settled the inquiry, or have made its answer useless."""
        knowledge = self.knowledge
        question = inquiry.question
        if obstacles.certifies(inquiry):
            return knowledge.status != "unknown" and not self._needs(question)
        if knowledge.answer(question) is not None:
            return True
        if self._has_aims and knowledge.minimal and self._has_asked(inquiry):
            return True  # the search is over, so even a board whose answer is not known is of no use
        if question in self._questions or question.count or not knowledge.needless(question) or self._needs(question):
            return False
        # A job that lists its questions drops only the inquiries that it has asked itself. Another job that shares the
        # folder may want the answer to this very question.
        return not self._questions or self._has_asked(inquiry)

    def _has_asked(self, inquiry: Inquiry) -> bool:
        return any(inquiry in account.listed for account in self._accounts.values())

    def _needs(self, question: Question) -> bool:
        return any(goal.needs(question) for goal in self._goals)

    def first_facts(self) -> Iterator[Fact]:
        """The facts that theorems and the quickest colourings give.

        A job that lists its questions does not get a theorem's tiling, which it has not asked for.
        """
        theorem = theorem_fact(self.knowledge.piece) if self.knowledge.status == "unknown" else None
        if theorem and not (theorem.answer and self._questions):
            yield theorem
        yield from self._instant_answers(quick=True)

    def conclusions(self) -> Iterator[Fact]:
        """New facts that need no search. The caller must learn each fact before it takes the next."""
        for goal in self._goals:
            yield from goal.conclusions()

    @property
    def wants_colourings(self) -> bool:
        """Whether the piece has been searched for so long that computing all its colourings is worth the cost.

        Time for writing certificates does not count. Such a task is charged a long time in advance, and will probably
        end the plan anyway.
        """
        return not self._coloured and self.seconds - self._accounts[_CERTIFYING].seconds >= options.COLOURING_AFTER

    def colourings(self) -> Iterator[Fact]:
        self._coloured = True
        if not self.knowledge.refutation:
            lists_a_tiling = any(one.kind.seeks_tiling or one.kind is PRIMES for one in self._questions)
            if lists_a_tiling or not self._questions:
                yield from colouring_facts(self.knowledge.piece)
            yield from self._instant_answers(quick=False)

    def _instant_answers(self, quick: bool) -> Iterator[Fact]:
        """The facts for listed questions that can be answered without a search.

        Each such question gets its own fact.
        """
        knowledge = self.knowledge
        piece = self.knowledge.piece
        listed = [goal.question for goal in self._goals if isinstance(goal, OneQuestion)]
        listed = [one for one in listed if not knowledge.about(one)]
        bounded = (one for one in listed if not one.strip)  # a colouring seldom excludes all the heights of a strip
        needs_colourings = quick and any(one.kind.seeks_tiling for one in bounded)
        colourings = colouring_facts(piece, quick=True) if needs_colourings else []
        for question in listed:
            if fact := instant_answer(piece, question, knowledge.facts + colourings, quick):
                yield fact


def _way(inquiry: Inquiry) -> tuple[str, str | None, str]:
    return inquiry.question.name, inquiry.question.symmetry, inquiry.group
