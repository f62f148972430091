"""What a recheck is to check, how long that may take, and what it has shown in the end."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import prod

from holey_dist.bounds.claimed import Minimum, claimed_exclusions, claimed_minima
from holey_dist.bounds.exclusions import Exclusions
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.run.progress import counted
from holey_dist.pieces.piece import Piece
from holey_dist.quantities import SideLimit, in_time
from holey_dist.questions.claims import LeastHeight, NoSide, Size
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.least import ODD
from holey_dist.questions.kinds.rectangles import ANY, RECT
from holey_dist.questions.kinds.strips import LOWER
from holey_dist.questions.methods import all_methods
from holey_dist.questions.question import Question

RECHECK_SECONDS = 600
MOST_NAMED = 12  # with more pieces than this, the plan gives only the totals

# The least and the greatest time of a check, as multiples of a stored time. That time may come from another machine or
# from older code, so even a repeat of the same search varies. Another method varies more, and most of all on a single
# board, which is often left to a SAT solver.
REPEAT_RANGE, SIDE_RANGE, BOARD_RANGE = (0.1, 3.0), (0.1, 10.0), (0.5, 200.0)
SETUP_RANGE = (1.0, 5.0)  # the seconds for loading the engines


@dataclass(frozen=True)
class Recheck:
    """What the user has asked of a recheck."""

    pieces: tuple[Piece, ...] = ()  # if none is named, every piece is rechecked
    only_unconfirmed: bool = False
    up_to: SideLimit | None = None
    seconds: float = RECHECK_SECONDS
    workers: int | None = 1  # None stands for all available cores
    address: str | None = None

    @property
    def afresh(self) -> bool:
        """Whether stored second opinions are ignored. A user who names a piece wants its checks to be made anew."""
        return bool(self.pieces) and not self.only_unconfirmed


class _Untrusted(Fact):
    """A stored fact that must not confirm any other stored fact.

    A folder could be wrong, or forged, in both of its opinions. Two facts confirm each other only if they share no
    kernel, so this class adds the made-up kernel "the folder" to those of each stored fact. All stored facts then share
    that kernel, and only a search on this machine can confirm one of them.
    """

    @cached_property
    def kernels(self) -> frozenset[str]:
        own = super().kernels
        # A fact that may rest on every kernel confirms nothing in any case.
        return own if own == all_methods() else own | {"the folder"}


def starting_facts(knowledge: Knowledge, asked: Container[Question], request: Recheck) -> list[Fact]:
    """The stored facts that the recheck's planner is told. It then tries to confirm those that are unconfirmed."""
    facts = [fact for fact in knowledge.facts if is_within_limit(fact, knowledge, request)]
    return list(_as_untrusted(knowledge, asked, facts)) if request.afresh else facts


def is_within_limit(fact: Fact, stored: Knowledge, request: Recheck) -> bool:
    """Whether the planner may be told the fact. It would try to confirm any bound or count, even one past `up_to`."""
    if not (request.up_to and fact.wants_opinion):
        return True
    return _shorter_side(fact) <= request.up_to.side(stored.min_side_above)


def _shorter_side(fact: Fact) -> int:
    """The shorter side of the rectangles that the fact is about, or 0 if it is about all sizes or about a figure."""
    size = fact.question.size
    if fact.refutes or not size:
        return 0
    return min(size) if fact.question.kind is RECT else size[0]


def _as_untrusted(knowledge: Knowledge, asked: Container[Question], facts: Sequence[Fact]) -> Iterator[Fact]:
    """The facts for a recheck that trusts none of them.

    Where several stored facts give the same count or bound, only the first is passed on. The planner never asks a
    method whose answer it has already. So if it saw the stored second opinion, it would not run that method again.
    """
    yield from (fact for fact in facts if not fact.wants_opinion)
    if knowledge.best and knowledge.best.wants_opinion:
        yield replace(knowledge.best, question=ANY, count=None)  # the tiling alone, without its least height or count
    counts = {fact.question: fact for fact in reversed(facts) if fact.counted}
    bounds = (fact for fact in facts if fact.wants_opinion and not fact.counted)
    for fact in (*counts.values(), *_needed(knowledge, asked, bounds)):
        yield _Untrusted(**{field.name: getattr(fact, field.name) for field in fields(fact)})


def _needed(knowledge: Knowledge, asked: Container[Question], facts: Iterable[Fact]) -> Iterator[Fact]:
    """The bounds behind the min side, the max side, the least area, and a minimal odd order or least square.

    Of equal bounds, the first is taken. Other bounds, such as those behind a list of primes, can take far longer to
    check, so they stay outside the plan.
    """
    if knowledge.refutation:
        return
    sides, sizes = claimed_exclusions(knowledge)
    for minimum in claimed_minima(knowledge, asked):
        sizes |= minimum.smaller
    certified = excluded_with(knowledge, [])
    sides = {side for side in sides if not certified.width_excluded(side)}
    sizes = {size for size in sizes if not certified.excludes(*size)}
    for fact in sorted(facts, key=lambda fact: (not _is_of_a_side(fact), _shorter_side(fact))):
        if fact.refutes:  # it lacks a certificate, and so excludes nothing until the recheck has written one
            yield fact
            continue
        alone = Exclusions(fact.piece, [fact])
        own_sides = set(filter(alone.width_excluded, sides))
        own_sizes = {size for size in sizes if alone.excludes(*size)}
        sides -= own_sides
        sizes -= own_sizes
        if own_sides or own_sizes:
            yield _no_higher_than_needed(fact, own_sizes)


def _no_higher_than_needed(fact: Fact, sizes: set[Size]) -> Fact:
    """A fact about a least height, cut down to the heights that exclude these sizes. Any other fact stays as it is."""
    match fact.bounds:
        case [LeastHeight(width, height)]:
            # Copies of a tiled rectangle, laid side by side, tile any multiple of its width. So this fact excludes a
            # size if one side of the size divides `width`, and the other side is lower than `height`. Find the
            # greatest such other side, trying each size both ways round.
            highest = max(high for size in sizes for side, high in (size, size[::-1]) if width % side == 0)
            if highest + 1 < min(height, LOWER.limit):
                return replace(fact, question=Question(LOWER.name, (width, highest + 1)), answer=False, copies=None)
    return fact


def in_doubt(knowledge: Knowledge, facts: Iterable[Fact]) -> list[Fact]:
    """Those of the facts that still need a second opinion."""
    return [fact for fact in facts if fact.wants_opinion and not knowledge.confirmed(fact)]


def excluded_with(stored: Knowledge, facts: Iterable[Fact]) -> Exclusions:
    """What the stored certificates and these facts exclude. No other stored fact is trusted."""
    return Exclusions(stored.piece, [*(fact for fact in stored.facts if not fact.searched), *facts])


def outside_plan(stored: Knowledge, planned: Sequence[Fact]) -> str:
    """How many of a piece's stored bounds and counts would stay unchecked, even if every planned fact were proved."""
    covered = excluded_with(stored, planned)
    searched = [fact for fact in stored.facts if fact.wants_opinion]
    bounds = {bound for fact in searched for bound in fact.bounds if not covered.implies(bound)}
    counts = {fact.question for fact in searched if fact.counted} - {fact.question for fact in planned if fact.counted}
    words = counted(len(bounds), "stored bound")
    if counts:
        words += f" and {counted(len(counts), 'count')}"
    return f"{stored.piece}: {words}"


def plan(doubted: Mapping[Piece, Sequence[Fact]], stored: Mapping[Piece, Knowledge], request: Recheck) -> Iterator[str]:
    """What will be checked and how long that may take, in a few sentences."""
    facts = [fact for own in doubted.values() for fact in own]
    how = "taking no stored second opinion on trust" if request.afresh else "which only one method has proved"
    yield f"rechecking {counted(len(facts), 'fact')} about {counted(len(doubted), 'piece')} by other methods, {how}"
    if request.afresh:
        yield (
            "the plan has the counts, and the bounds that prove the min side, the max side, the least area, "
            "and an odd order or a least square that is called minimal"
        )
    for piece, own in doubted.items() if len(doubted) <= MOST_NAMED else ():
        yield f"  {piece}: {_listed(own)}"
    times = [_time_range(fact, stored[fact.piece]) for fact in facts]
    least, most = (sum(seconds) for seconds in zip(SETUP_RANGE, *times, strict=True))
    found_in = in_time(sum(fact.seconds for fact in facts))
    yield f"they took {found_in} to find, so expect from {in_time(least)} to {in_time(most)} on one core"
    if untimed := sum(not fact.seconds for fact in facts):
        yield f"no time is stored for {untimed:,} of them, so the recheck may take longer still"
    limit = in_time(request.seconds)
    yield f"the narrowest boards come first. It stops after {limit} at most, and the same command resumes it"


def _listed(facts: Sequence[Fact]) -> str:
    sides = sorted({bound.side for fact in facts for bound in fact.bounds if isinstance(bound, NoSide)})
    parts = []
    if len(sides) == 1:
        parts.append(f"the side {sides[0]}")
    elif sides:
        parts.append(f"{len(sides)} sides, from {sides[0]} to {sides[-1]}")
    amounts = {
        "count": sum(fact.counted for fact in facts),
        "other bound": sum(not fact.counted and not _is_of_a_side(fact) for fact in facts),
    }
    return "; ".join(parts + [counted(number, name) for name, number in amounts.items() if number])


def _is_of_a_side(fact: Fact) -> bool:
    return any(isinstance(bound, NoSide) for bound in fact.bounds)


def _time_range(fact: Fact, stored: Knowledge) -> tuple[float, float]:
    """The least and the most seconds that the check should take. A stored second opinion is the best guide."""
    alike = (one for one in stored.facts if one.bounds == fact.bounds) if fact.bounds else stored.about(fact.question)
    if opinions := [one.seconds for one in alike if one.kernels.isdisjoint(fact.kernels)]:
        seconds = min(opinions)
        low, high = REPEAT_RANGE
    else:
        seconds = fact.seconds
        low, high = SIDE_RANGE if _is_of_a_side(fact) else BOARD_RANGE
    return seconds * low, seconds * high


def proved_minima(stored: Knowledge, asked: Container[Question], here: Exclusions) -> Iterator[Minimum]:
    """Those of the claimed minima, the least area among them, for which `here` excludes every smaller size."""
    if stored.best and stored.minimal and not any(here.open_sizes(prod(stored.least[0]))):
        yield Minimum(ANY, stored.least[0], set())
    for minimum in claimed_minima(stored, asked):
        if all(here.excludes(*size) for size in minimum.smaller):
            yield minimum


def proved_here(stored: Knowledge, asked: Container[Question], here: Exclusions) -> Iterator[str]:
    """Lines that compare what follows from `here` with what the folder claims.

    `here` is what certificates and this machine's own searches exclude.
    """
    piece = stored.piece
    if stored.refutation:
        yield f"{piece}: it tiles no rectangle. The certificate shows that, with no search"
        return
    proved = {minimum.question for minimum in proved_minima(stored, asked, here)}
    yield "{}: {}x{} is minimal".format(piece, *stored.least[0]) if ANY in proved else _sides_proved(stored, here)
    for question, (height, width), _ in claimed_minima(stored, asked):
        claim = f"{height}x{width} is the smallest {'rectangle of odd order' if question == ODD else 'square'}"
        yield f"{piece}: {claim}" if question in proved else f"{piece}: not yet that {claim}"


def _sides_proved(stored: Knowledge, here: Exclusions) -> str:
    sides = (("min", here.min_side_above, stored.min_side_above), ("max", here.max_side_above, stored.max_side_above))
    shown = (
        f"{name} side > {ours}" + (f" (of the {claimed} that is claimed)" if ours < claimed else "")
        for name, ours, claimed in sides
    )
    return f"{stored.piece}: {', '.join(shown)}" + ("; not yet that its rectangle is minimal" if stored.minimal else "")
