"""Second opinions. A bound or a count has no certificate, so its check is that another method arrives at it too."""

from bisect import insort
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

from holey_dist.bounds.exclusions import Exclusions
from holey_dist.engines.engine import Engine
from holey_dist.engines.table import PROVER, SAT_SWEEP, able, engine_of, engines_for, ids_in_group
from holey_dist.questions.claims import Bound, Divides, Impossible, LeastHeight, NoSide, NotTiled
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import SIDE, START, WIDTH
from holey_dist.questions.methods import all_methods, kernels_of
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry
from holey_dist.strategy.options import HEAD_START_FACTOR, HEAD_START_SECONDS, OPINION_SHARE, TRACKS
from holey_dist.strategy.track import Race, Scope, Track, growing
from holey_dist.strategy.widths import seems_endless

TRACK = "second opinions"
WINDOW = TRACKS[TRACK].window
# The two kernels that hold all the overhangs of a row in one graph. No other method can refute a wide strip, and these
# two cost about the same. The first is preferred, since the ordinary search uses the second.
ROW_KERNELS = ("diagram", "automaton")


class SecondOpinions:
    """Chooses what to ask in order to confirm those bounds and counts of one piece that rest on a single kernel.

    The facts that the claim "minimal" depends on come first. Otherwise the narrowest boards come first.
    """

    def __init__(self, scope: Scope, recheck: bool) -> None:
        """`recheck` means that the job does nothing but confirm.

        Otherwise the ordinary search runs too, and asking for missing certificates is left to that search.
        """
        self._scope = scope
        self.knowledge = scope.knowledge
        self._recheck = recheck
        self.turn = 0.0  # the seconds spent so far. The piece with the fewest goes next, so pieces share evenly
        self._facts: list[Fact] = []
        # The sweeps in `shares` that still have their head start, by the side that each sweeps. Until that head start
        # ends, the further facts about the side get no race.
        self._head_starts: dict[int, Inquiry] = {}

    def learn(self, fact: Fact) -> None:
        """Take note of a fact, which must have been added to the piece's knowledge already."""
        if fact.wants_opinion:
            insort(self._facts, fact, key=_narrowest_first)
        self.review()

    def review(self) -> None:
        """Drop the cached `shares`, so that they are worked out again."""
        vars(self).pop("shares", None)

    @cached_property
    def shares(self) -> Race:
        """The inquiries to work on now, each with its share of the time."""
        if self.knowledge.minimal:
            for_minimal = self._shares(filter(self._bears_on_minimal, self._unconfirmed()))
            if for_minimal:
                return for_minimal
        return self._shares(self._unconfirmed())

    def ranked(self) -> Iterable[Inquiry]:
        """The inquiries in the order in which they should run.

        Sweeps with a head start come first, and do not take turns. The narrowest leads, since a bound on the min side
        is confirmed only up to its first unconfirmed width.
        """
        first = [inquiry for inquiry in self.shares if inquiry in self._head_starts.values()]
        return first + [inquiry for inquiry in self._scope.in_turn(self.shares) if inquiry not in first]

    def charge(self, inquiry: Inquiry, seconds: float) -> bool:
        """Count an inquiry's time here if it can tell nothing new. Returns whether it served only as a second opinion.

        Once a piece is impossible the result is False, since the ordinary search still needs its certificates.
        """
        if not self.knowledge.needless(inquiry.question):
            return False
        self.turn += seconds
        if inquiry in self._head_starts.values():
            self.review()  # its head start may have ended
        return not self.knowledge.refutation

    def _shares(self, facts: Iterator[Fact]) -> Race:
        races = filter(None, self._races(facts))
        return self._scope.shares(Track(TRACK, map(_with_shares, races)))

    def _races(self, facts: Iterator[Fact]) -> Iterator[list[Inquiry]]:
        """A race for each fact. The sweep of a side confirms every fact about that side, so each side is swept once."""
        swept: set[int] = set()
        self._head_starts = {}
        for fact in facts:
            side = _side_of(fact)
            if side in self._head_starts:
                continue
            if side not in swept and (sweep := self._row_sweep(fact)):
                swept.add(side)
                if self._scope.spent.get(sweep, 0.0) <= HEAD_START_SECONDS + HEAD_START_FACTOR * fact.seconds:
                    self._head_starts[side] = sweep
                    yield [sweep]
                else:
                    yield [sweep, *self._race(fact)]
            else:
                yield self._race(fact)

    def _row_sweep(self, fact: Fact) -> Inquiry | None:
        """If the fact says that no rectangle has some side, the sweep that could confirm that. Otherwise None.

        A start is asked again as it is, so that a "yes" contradicts it. Any other fact is put as a side, whose sweep
        needs no depth, and ends whether the strip gets stuck or goes on for ever.
        """
        side = _side_of(fact)
        if NoSide(side) not in fact.bounds or self.knowledge.refutation:
            return None
        question = fact.question if fact.question.kind is START else Question(SIDE.name, (side,))
        inquiries = (Inquiry(fact.piece, question, engine) for engine in self._independent(fact, question))
        sweeps = {engine_of(one).method: one for one in inquiries if one not in self._scope.aside}
        return next((sweeps[kernel] for kernel in ROW_KERNELS if kernel in sweeps), None)

    def _bears_on_minimal(self, fact: Fact) -> bool:
        """Whether the fact excludes a size, smaller than the best, that would be open without one of its kernels."""
        alone = Exclusions(fact.piece, [fact])
        area = self.knowledge.area_at_least or 0
        return any(
            alone.excludes(*size) for others in self.knowledge.doubting(fact) for size in others.open_sizes(area)
        )

    def _unconfirmed(self) -> Iterator[Fact]:
        """The facts that still need a second opinion. A confirmed fact stays confirmed, so it is dropped for good."""
        place = 0
        while place < len(self._facts):
            fact = self._facts[place]
            if self.knowledge.confirmed(fact) and not self._unrepeated_recurrence(fact):
                del self._facts[place]
            else:
                yield fact
                place += 1

    def _race(self, fact: Fact) -> list[Inquiry]:
        """The inquiries that could confirm the fact, apart from its `_row_sweep`.

        For a bound, a "no" to any of them confirms some of the fact. For most of them, a "yes" would contradict it.
        """
        if fact.counted:
            return [inquiry for inquiry in self._recounts(fact) if inquiry not in self._scope.aside]
        if self.knowledge.refutation or (fact.refutes and not self._recheck):
            return []
        race: list[Inquiry] = []
        for bound in fact.bounds:
            # `doubting` gives, for each of the fact's kernels, what remains excluded if that kernel is not trusted.
            # `others` is the first of those that does not imply this bound. If there is none, the bound is confirmed.
            others = next((one for one in self.knowledge.doubting(fact) if not one.implies(bound)), None)
            if not others:
                continue
            for question in self._questions(fact, bound, others):
                engines = [PROVER.id] if isinstance(bound, Impossible) else self._independent(fact, question)
                race += [Inquiry(fact.piece, question, engine) for engine in engines]
        # An engine that only confirms has its one question from `_row_sweep`.
        return [one for one in race if one not in self._scope.aside and not engine_of(one).confirms]

    def _unrepeated_recurrence(self, fact: Fact) -> bool:
        """Whether this is a recheck, and the fact has a recurrence that has been computed only once.

        Only one method proves recurrences. So a recheck runs that method again, even if the terms are confirmed.
        """
        if not (self._recheck and fact.series and fact.series.denominator):
            return False
        first = engines_for(fact.question, fact.piece)[:1]
        return not any(one is not fact and one.engine in first for one in self.knowledge.about(fact.question))

    def _recounts(self, fact: Fact) -> Iterator[Inquiry]:
        """The inquiries that count the fact's board again.

        An independent method may have to list the tilings one by one, which can take too long. So a recheck also
        repeats the count with the first choice of engine, which at least shows whether the stored count is damaged.
        """
        engines = self._independent(fact, fact.question)
        alone = self._recheck and self.knowledge.about(fact.question) == [fact]
        if alone or self._unrepeated_recurrence(fact):
            first = self._scope.race(fact.question, *engines_for(fact.question, fact.piece)[:1])
            engines += [one.engine for one in first if one.engine not in engines]
        return (Inquiry(fact.piece, fact.question, engine) for engine in engines)

    def _independent(self, fact: Fact, question: Question) -> list[str]:
        """The ids of the engines that could confirm the fact by answering this question.

        From each group, this is the first engine that shares no kernel with the fact, or with any earlier answer.
        """
        answers = self.knowledge.about(question)
        used_kernels: set[str] = set()
        for one in (fact, *answers):
            if one.kernels != all_methods():  # a fact of unknown origin would otherwise rule out every engine
                used_kernels |= one.kernels
        chosen: dict[str, Engine] = {}
        groups_seen: set[str] = set()
        for engine in able(question, fact.piece):
            if Inquiry(fact.piece, question, engine.id) in self._scope.unsuited:
                continue
            group_in_job = "sat" if engine is SAT_SWEEP else engine.group
            allowed = group_in_job in self._scope.engines and not engine.finds_only
            # A fact that names only its group is most likely from the group's first engine, so that one is not asked.
            has_answered = engine.group not in groups_seen and any(one.engine == engine.group for one in answers)
            groups_seen.add(engine.group)
            repeats_another = any(engine.kernels == other.kernels for other in chosen.values())
            independent = used_kernels.isdisjoint(kernels_of(engine.group, engine.method))
            if allowed and independent and not (has_answered or repeats_another):
                chosen.setdefault(engine.group, engine)
        return [engine.id for engine in chosen.values()]

    def _questions(self, fact: Fact, bound: Bound, others: Exclusions) -> Iterator[Question]:
        """The questions whose answer "no" would confirm the bound, or a part of it that `others` does not exclude."""
        match bound:
            case Impossible():
                yield from filter(PROVER.accepts, [fact.question])
            case LeastHeight(width, height):
                yield from _rectangles(others, width, height - 1, WINDOW)
            case NoSide(width):
                if fact.question.kind is START:
                    yield fact.question
                else:
                    starts = (Question(START.name, (width, rows)) for rows in growing(fact.piece.span, 1.4, MAX_SIDE))
                    yield from islice((start for start in starts if not self.knowledge.answer(start)), 1)
                # If the strip can be filled for ever, no start says "no". A sweep of the width does, but may take long.
                # So for such a strip, also ask about the few rectangles of this width that the claim "minimal", or the
                # bound on the max side, rests on.
                yield Question(WIDTH.name, (width,))
                if seems_endless(self.knowledge, width):
                    area = self.knowledge.area_at_least if self.knowledge.minimal else None
                    longest = (area - 1) // width if area else self.knowledge.max_side_above
                    yield from _rectangles(others, width, longest, 1)
            # No second method proves such a claim, but searches can confirm the rectangles that "minimal" needs.
            case Divides():
                yield fact.question
                alone = Exclusions(fact.piece, [fact])
                sizes = others.open_sizes(self.knowledge.area_at_least or 0)
                needed = (size for size in sizes if alone.excludes(*size) and size[1] <= MAX_SIDE)
                yield from (Question(RECT.name, size) for size in islice(needed, WINDOW))
            case _:
                yield replace(fact.question, count=False, distinct=False)


def _side_of(fact: Fact) -> int:
    """A side that every rectangle which the fact excludes has, or 0 if there is none or the fact is a count."""
    if fact.counted:
        return 0
    match fact.bounds:
        case [NoSide(side)]:
            return side
        case [NotTiled(height, width)]:
            return min(height, width)
    return 0


def _with_shares(inquiries: list[Inquiry]) -> Race:
    return {inquiry: _share(inquiry) for inquiry in inquiries}


def _share(inquiry: Inquiry) -> float:
    """An inquiry's share of its race.

    SAT solvers, and engines that are not the first choice of their group, get less, since they seldom finish first.
    """
    is_first_choice = ids_in_group(inquiry)[:1] == [inquiry.engine]
    return 1.0 if is_first_choice and inquiry.group not in ("sat", SAT_SWEEP.group) else OPINION_SHARE


def _rectangles(others: Exclusions, width: int, highest: int, most: int) -> Iterator[Question]:
    """The lowest rectangles of this width that `others` does not exclude, up to the height `highest`."""
    heights = (height for height in range(1, min(highest, MAX_SIDE) + 1) if not others.excludes(height, width))
    return (Question(RECT.name, (max(height, width), min(height, width))) for height in islice(heights, most))


def _narrowest_first(fact: Fact) -> tuple[int, int]:
    """A sort key. A width comes before the rectangles of that width, since confirming it confirms them too."""
    size = fact.question.size or (0,)
    return (min(size), max(size)) if fact.question.kind is RECT else (size[0], 0)
