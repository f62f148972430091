"""What the facts about one piece add up to."""

from collections.abc import Iterable, Iterator, Sequence
from math import inf, lcm
from typing import get_args

from holey_dist.bounds.exclusions import Exclusions, within_reach
from holey_dist.bounds.tallies import Board, Tallies, counts_in
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.claims import (
    Beyond,
    Bound,
    Claim,
    Coloured,
    Folds,
    Impossible,
    NoPlane,
    Periodic,
    Rung,
    Scaled,
    Size,
    StripTiled,
    Tiled,
    opposed,
)
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.figures import rules_out_scales
from holey_dist.questions.kinds.hierarchy import region_tiled, rules_out
from holey_dist.questions.kinds.walls import Obstacle
from holey_dist.questions.question import Question
from holey_dist.text import noun_for

STATUSES = ("solved", "impossible", "unknown")

# A fact with one of these claims may contradict a fact about another target, such as an enlarged copy or the plane.
_FAR_REACHING = frozenset({Impossible, Scaled, Periodic, StripTiled, Tiled})
_EXCLUDING = frozenset({*get_args(Bound), Coloured})  # the claims that rule out some rectangles
_NEED_CERTIFICATE = frozenset({Impossible, NoPlane})
_OPPOSABLE = frozenset({*get_args(Beyond), Tiled})  # the claims that `opposed` compares


class Knowledge:
    """A piece's status and bounds. Facts may come in any order, and more than once."""

    def __init__(self, piece: Piece, facts: Iterable[Fact] = ()) -> None:
        self.piece = piece
        self.facts: list[Fact] = []
        self.best: Fact | None = None  # the tiling of least area. Among equal areas, the one nearest to a square
        self.refutation: Fact | None = None  # the certificate that makes the piece impossible
        self._refuting: list[Fact] = []  # the facts that say that no rectangle tiles, with a certificate or without
        self._best_area: float = inf
        self.excluded = Exclusions(piece)
        self.tallies = Tallies()
        self._asked: dict[Question, list[Fact]] = {}  # the facts that answer each question
        self.tiled: dict[Size, Fact] = {}
        self.claimed: dict[Claim, Fact] = {}  # the first fact that makes each claim
        self._opposable: dict[type, dict[Claim, None]] = {}  # those of them that `opposed` compares, by type
        self._far_reaching: dict[bool, list[Fact]] = {}  # the facts with a `_FAR_REACHING` claim, by their answer
        self._folds: dict[int, bool] = {}  # for a width, whether a rectangle has a tiling that is its own mirror image
        self._deepest_yes: dict[tuple[object, ...], int] = {}  # for each ladder of questions, as `Rung` defines it
        self._shallowest_no: dict[tuple[object, ...], int] = {}
        self._shallowest_proof: dict[tuple[object, ...], int] = {}  # the same, among the facts with a certificate
        self._without: dict[str, Exclusions] = {}  # for a kernel, what is excluded by the facts that do not rest on it
        # The claims that rule out rectangles, by the set of kernels that they rest on. A certificate rests on none.
        self._resting_on: dict[frozenset[str], list[Claim]] = {}
        for fact in facts:
            self.add(fact)

    def add(self, fact: Fact) -> None:
        """Take in a fact. If it contradicts the others, raise `Failure` and change nothing."""
        if fact.piece is not self.piece and fact.piece != self.piece:
            raise ValueError(f"a fact about {fact.piece} is not about {self.piece}")
        answers = self.about(fact.question)
        if fact in answers:
            return
        types = set(map(type, fact.claims))
        self._refuse_contradiction(fact, answers, types)
        claims = _trusted_claims(fact) if types & _NEED_CERTIFICATE else fact.claims
        if types & _EXCLUDING:
            self._exclude(fact, [claim for claim in claims if type(claim) in _EXCLUDING])
        self.tallies.add(fact)
        self.facts.append(fact)
        self._asked[fact.question.canonical] = [*answers, fact]
        if types & _FAR_REACHING:
            self._far_reaching.setdefault(fact.answer, []).append(fact)
        for claim in claims:
            self.claimed.setdefault(claim, fact)
            if type(claim) in _OPPOSABLE:
                self._opposable.setdefault(type(claim), {})[claim] = None
            if type(claim) is Rung:
                self._add_rung(claim, certified=bool(fact.evidence))
            elif type(claim) is Folds:
                self._folds[claim.width] = claim.possible
            elif type(claim) is Tiled:
                self.tiled.setdefault((claim.height, claim.width), fact)
                if fact.copies and (not self.best or _rank(fact) < _rank(self.best)):
                    self.best = fact
                    self._best_area = claim.height * claim.width
        if Impossible in types:
            self._refuting = sorted([*self._refuting, fact], key=_plainest_first)
            self.refutation = next((one for one in self._refuting if one.evidence and not self.superseded(one)), None)

    def _add_rung(self, rung: Rung, certified: bool) -> None:
        ladder, depth = rung.ladder, rung.depth
        if rung.covered:
            self._deepest_yes[ladder] = max(depth, self._deepest_yes.get(ladder, depth))
            return
        self._shallowest_no[ladder] = min(depth, self._shallowest_no.get(ladder, depth))
        if certified:
            self._shallowest_proof[ladder] = min(depth, self._shallowest_proof.get(ladder, depth))

    def _exclude(self, fact: Fact, claims: list[Claim]) -> None:
        self.excluded.add(*claims)
        kernels = fact.kernels if fact.searched else frozenset()
        self._resting_on.setdefault(kernels, []).extend(claims)
        for kernel, others in self._without.items():
            if kernel not in kernels:
                others.add(*claims)

    def _refuse_contradiction(self, fact: Fact, answers: list[Fact], types: set[type]) -> None:
        """`answers` are the earlier facts about the same question, and `types` are those of the fact's claims."""
        if clash := self.tallies.clash(fact):
            board, other = clash
            raise Failure(f"contradiction about {self.piece}: {_in_words(fact, board)}, but {_in_words(other, board)}")
        clashes = self._tilings_excluded_by(fact) if self.tiled and types & _EXCLUDING else []
        if Tiled in types:
            clashes += self._facts_excluding(fact)
        for other in answers:
            if other.answer != fact.answer or (None not in (other.count, fact.count) and other.count != fact.count):
                clashes.append(other)
        if types & _OPPOSABLE:
            clashes += [self.claimed[other] for claim in fact.claims for other in opposed(claim, self._opposable)]
        if types & _FAR_REACHING:
            contrary = self._far_reaching.get(not fact.answer, ())
            for other in contrary:
                yes, no = (fact, other) if fact.answer else (other, fact)
                if _refutes_consequence(yes, no):
                    clashes.append(other)
        # If an earlier fact has the same question, the loop over `answers` has compared the two already.
        if not (clashes or answers) and fact.question.kind.implied(fact.question, self) == (not fact.answer):
            clashes = self._premises(fact.question)
            if not clashes:
                raise Failure(
                    f"contradiction about {self.piece}: {_in_words(fact)}, but the piece's size rules that out"
                )
        else:
            clashes = clashes[:1]
        if clashes:
            against = ", and ".join(map(_in_words, clashes))
            raise Failure(f"contradiction about {self.piece}: {_in_words(fact)}, but {against}")

    def _tilings_excluded_by(self, fact: Fact) -> list[Fact]:
        """The earlier facts that tile a rectangle which this fact rules out."""
        bounds = [claim for claim in fact.claims if type(claim) in _EXCLUDING]
        sizes = [size for claim in bounds for size in within_reach(claim, self.tiled)]
        if not sizes:
            return []
        alone = Exclusions(self.piece, [fact])
        return [self.tiled[size] for size in sizes if alone.excludes(*size)]

    def _facts_excluding(self, fact: Fact) -> list[Fact]:
        """The earlier facts that rule out a rectangle which this fact tiles.

        Raises `Failure` if the piece's own area or bounding box rules that rectangle out.
        """
        alone = Exclusions(self.piece, [fact])
        found = []
        for size in [(claim.height, claim.width) for claim in fact.claims if isinstance(claim, Tiled)]:
            if alone.excludes(*size):
                raise Failure(
                    f"contradiction about {self.piece}: {_in_words(fact)}, but the piece cannot fill that size"
                )
            if self.excludes(*size) or self._refuting:
                found += [other for other in self.facts if Exclusions(self.piece, [other]).excludes(*size)]
        return found

    def _premises(self, question: Question) -> list[Fact]:
        """A set of facts that implies the question's answer, and from which no fact can be dropped."""
        needed = self.facts
        # Try dropping large blocks of facts first, since most facts are not needed.
        for power in reversed(range(len(needed).bit_length())):
            for start in reversed(range(0, len(needed), 1 << power)):
                rest = needed[:start] + needed[start + (1 << power) :]
                if Knowledge(self.piece, rest).answer(question) is not None:
                    needed = rest
        return needed

    @property
    def sides(self) -> str:
        """The bounds in words."""
        bounds = (("min", self.min_side_above), ("max", self.max_side_above))
        return ", ".join(f"{side} side > {bound}" for side, bound in bounds if bound) or "no bound yet"

    @property
    def status(self) -> str:
        """`solved` if a tiling is known, `impossible` if a certificate shows that there is none, or else `unknown`."""
        return "solved" if self.best else "impossible" if self.refutation else "unknown"

    @property
    def proof(self) -> str | None:
        """What settles the piece: `tiling`, a question such as `corner 7`, or `theorem: ` and its name."""
        fact = self.best or self.refutation
        if fact is None:
            return None
        if fact.theorem:
            return f"theorem: {fact.theorem}"
        return "tiling" if self.best else str(fact.question)

    def superseded(self, fact: Fact) -> bool:
        """Whether the fact refutes a corner or the like, and a certificate refutes the same at a smaller depth."""
        rungs = (claim for claim in fact.claims if isinstance(claim, Rung))
        return any(rung.depth > self._shallowest_proof.get(rung.ladder, inf) for rung in rungs)

    @property
    def proof_rung(self) -> Rung | None:
        """The ladder and the depth of the piece's proof, if that is a corner, a band or a frame with just one depth."""
        question = self.refutation.question if self.refutation else None
        if question and isinstance(question.kind, Obstacle) and len(set(question.size)) == 1:
            return question.kind.rung(question, False)
        return None

    @property
    def deepest_covering(self) -> Fact | None:
        """The deepest "yes" to the kind of corner, band or frame that the piece's proof refutes."""
        rung = self.proof_rung
        return self.claimed.get(Rung(rung.ladder, self._deepest_yes.get(rung.ladder, 0), True)) if rung else None

    @property
    def least_depth(self) -> int | None:
        """The least depth at which the piece's kind of proof works, if the depth below it is known to be covered."""
        if not (rung := self.proof_rung):
            return None
        failing = self._shallowest_no[rung.ladder]
        return failing if self._deepest_yes.get(rung.ladder, 0) == failing - 1 else None

    @property
    def unproved(self) -> list[Fact]:
        """The facts that say that no rectangle tiles, as long as none of them has a certificate."""
        return [] if self.refutation else self._refuting

    @property
    def least(self) -> list[Size]:
        """The sizes h <= w of all the tilings that tie for the least area, the best first."""
        sizes = {(min(fact.size), max(fact.size)) for fact in self.facts if fact.size}
        return sorted((size for size in sizes if size[0] * size[1] == self._best_area), reverse=True)

    def about(self, question: Question) -> list[Fact]:
        """The facts that answer this very question."""
        return self._asked.get(question.canonical, [])

    def answer(self, question: Question) -> bool | None:
        """The answer, if it is known or implied."""
        facts = self.about(question)
        return facts[0].answer if facts else question.kind.implied(question, self)

    def needless(self, question: Question) -> bool:
        """Whether asking the question can add nothing.

        That is so if the count that it asks for is known, or if every bound that its "no" would give is known.
        """
        if question.count or question.kind.has_series:
            return bool(self.about(question))
        bounds = [claim for claim in question.kind.if_no(question) if isinstance(claim, Bound)]
        return bool(bounds) and all(map(self.implies, bounds))

    def implies(self, bound: Bound) -> bool:
        """Whether all that the bound excludes is excluded already."""
        return self.excluded.implies(bound)

    def covers(self, ladder: tuple[object, ...], depth: int) -> bool | None:
        """The answer at this depth of a ladder, if it follows from the answers at other depths."""
        if depth >= self._shallowest_no.get(ladder, inf):
            return False
        return True if depth <= self._deepest_yes.get(ladder, 0) else None

    def folds(self, width: int) -> bool | None:
        return self._folds.get(width)

    def excludes(self, height: int, width: int) -> bool:
        """Whether this rectangle is known not to tile."""
        return self.excluded.excludes(height, width)

    def width_excluded(self, width: int) -> bool:
        """Whether no rectangle has this side."""
        return self.excluded.width_excluded(width)

    @property
    def min_side_above(self) -> int:
        """Both sides of any tiled rectangle are longer than this."""
        return self.excluded.min_side_above

    @property
    def max_side_above(self) -> int:
        """The longer side of any tiled rectangle is longer than this."""
        return self.excluded.max_side_above

    def open_sizes(self) -> Iterator[Size]:
        """The sizes h <= w that are not excluded and are smaller than the best, by growing area."""
        return self.excluded.open_sizes(self._best_area)

    @property
    def minimal(self) -> bool:
        """Whether there is a tiling and every smaller area is excluded."""
        return self.best is not None and next(self.open_sizes(), None) is None

    @property
    def area_at_least(self) -> int | None:
        """The least area that is not excluded, which shows how far a proof of minimality has come.

        It is None for an impossible piece.
        """
        first = next(self.open_sizes(), None)
        return first[0] * first[1] if first else int(self._best_area) if self.best else None

    @property
    def sizes_left(self) -> int | None:
        """How many smaller sizes stand between the best tiling and a proof that it is minimal."""
        return sum(1 for _ in self.open_sizes()) if self.best else None

    def confirmed(self, fact: Fact) -> bool:
        """Whether the fact's bounds or counts would still stand if any one of its kernels were faulty.

        The result is False for a fact that has neither a bound nor a count.
        """
        if fact.counted:
            return self.tallies.confirmed(fact)
        others = self.doubting(fact)
        return bool(fact.bounds) and all(one.implies(bound) for one in others for bound in fact.bounds)

    def confirms(self, bound: Bound) -> bool:
        """Whether the bound would follow from the facts even if any one kernel were faulty."""
        return all(each.implies(bound) for each in self.second_opinions())

    @property
    def min_side_confirmed(self) -> int:
        """The part of `min_side_above` that would still stand if any one kernel were faulty."""
        return min(each.min_side_above for each in self.second_opinions())

    @property
    def max_side_confirmed(self) -> int:
        """The part of `max_side_above` that would still stand if any one kernel were faulty."""
        return min(each.max_side_above for each in self.second_opinions())

    @property
    def minimal_confirmed(self) -> bool:
        """Whether `minimal` would still stand if any one kernel were faulty."""
        return self.minimal and not any(next(one.open_sizes(self._best_area), None) for one in self.second_opinions())

    def second_opinions(self) -> list[Exclusions]:
        """For each kernel that a bound rests on, the sizes that are still excluded if that kernel is distrusted."""
        return self._without_each(set().union(*self._resting_on)) or [self.excluded]

    def doubting(self, *facts: Fact) -> list[Exclusions]:
        """For each kernel that these facts may rest on, the sizes that are still excluded without that kernel."""
        return self._without_each(set().union(*(fact.kernels for fact in facts)))

    def _without_each(self, kernels: set[str]) -> list[Exclusions]:
        # If exactly the same claims rest on two kernels, distrusting either leaves the same sizes excluded. So `alike`
        # keeps only one kernel of each such group.
        alike = {frozenset(one for one in self._resting_on if kernel in one): kernel for kernel in sorted(kernels)}
        for kernel in set(alike.values()) - self._without.keys():
            self._without[kernel] = Exclusions(self.piece)
            for rested_on, claims in self._resting_on.items():
                if kernel not in rested_on:
                    self._without[kernel].add(*claims)
        return [self._without[kernel] for kernel in alike.values()]


def knowledge_of(facts: Iterable[Fact]) -> dict[Piece, Knowledge]:
    """The facts, piece by piece. Raises `Failure` if two contradict each other."""
    found: dict[Piece, Knowledge] = {}
    for fact in facts:
        if fact.piece not in found:
            found[fact.piece] = Knowledge(fact.piece)
        found[fact.piece].add(fact)
    return found


def report_order(fact: Fact) -> tuple[object, ...]:
    """A sort key for the facts of one piece.

    The order of paths must change no report, not even which of two like certificates a page offers.
    """
    origin = fact.engine, fact.method, fact.version, fact.code, fact.work, fact.seconds
    return str(fact.question), fact.copies or (), fact.evidence or "", origin


def colourings(facts: list[Fact]) -> list[Fact]:
    """One fact for each colouring among these."""
    return list({claim: fact for fact in facts for claim in fact.claims if isinstance(claim, Coloured)}.values())


def _trusted_claims(fact: Fact) -> Sequence[Claim]:
    """The fact's claims that are taken into account.

    A claim that no rectangle, or not even the plane, can be tiled counts only with a certificate. Until then the piece
    stays open, and other proofs are tried.
    """
    if fact.evidence:
        return fact.claims
    return [claim for claim in fact.claims if type(claim) not in _NEED_CERTIFICATE]


def _rank(tiling: Fact) -> tuple[int, int, int, bool]:
    """A sort key that puts the best tiling first.

    The key includes everything that a table shows of a tiling, so no table depends on the order of the facts.
    """
    height, width = tiling.size or (0, 0)
    return height * width, max(height, width), len(tiling.copies or ()), not tiling.theorem


def _plainest_first(fact: Fact) -> tuple[object, ...]:
    """A sort key that puts the plainest refutation first: a theorem, then the shortest certificate, then a search."""
    plainest = fact.evidence is None, not fact.theorem, len(fact.evidence or "")
    return *plainest, fact.question.name, fact.question.size, fact.engine, fact.method


def _refutes_consequence(yes: Fact, no: Fact) -> bool:
    """Whether the tiling in `yes` implies a tiling of another target, which `no` denies."""
    if no.answer or not yes.answer:
        return False
    if (region := region_tiled(yes)) and rules_out(no, region):
        return True
    for claim in yes.claims:
        match claim:
            case Scaled(scale, True) if scale > 1 and rules_out_scales(no):
                return True
            case Tiled(h, w) if any(isinstance(one, Scaled) and one.scale % lcm(h, w) == 0 for one in no.claims):
                return True
    return False


def _tilings(count: int) -> str:
    return f"{count} {noun_for(count, 'tiling')}"


def _in_words(fact: Fact, board: Board | None = None) -> str:
    """A fact in words, for a message: which engine gave what answer, and in which file."""
    detail = "" if fact.count is None else f" ({_tilings(fact.count)})"
    if fact.series and isinstance(board, tuple):
        detail = " ({} of {}x{})".format(_tilings(counts_in(fact)[board]), *board)
    elif fact.series and board:
        detail = f" (with the recurrence {str(fact.series.recurrence)[:80]})"
    if fact.size:
        detail += " with a {}x{} tiling".format(*fact.size)
    who = f"{fact.engine} {fact.version}" + (f" ({fact.method}@{fact.code})" if fact.method else "")
    where = f"in {fact.source}, " if fact.source else ""
    return f"{where}{who} answers '{fact.question.brief}' {'yes' if fact.answer else 'no'}{detail}"
