"""The record of what has been tried on a piece without settling it.

Run folders and published folders keep this record beside the facts. It steers a later run and informs the user. No
claim rests on it, so nothing checks that the record is true.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import prod
from typing import Any, NamedTuple, TypeVar

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.piece import Piece
from holey_dist.questions.aims import AIMS
from holey_dist.questions.question import Question

KEY = "effort"  # the JSON key of the records, in a run's manifest and in a published folder's listing
MOST_GAPS = 12  # the number of boards whose gaps are kept
LEAST_SECONDS = 1.0  # a piece that has had less time gets no record, so that a job of many pieces stores few
MAX_AMOUNT = 1e15  # a greater time or gap in a stored record means that the record is damaged

K = TypeVar("K")
V = TypeVar("V")


class AimTime(NamedTuple):
    """The time that one aim has had."""

    seconds: float = 0.0
    since_progress: float = 0.0  # the part of that time which came after the aim's last progress


@dataclass(frozen=True)
class Effort:
    aims: Mapping[str, AimTime] = field(default_factory=dict)
    gaps: Mapping[Question, int] = field(default_factory=dict)  # the least gap that a beam has left on each board
    gave_up: Mapping[str, str] = field(default_factory=dict)  # each prover that gave up, with the release that ran it
    widths: Mapping[int, float] = field(default_factory=dict)  # the seconds that each open width has had

    @property
    def seconds(self) -> float:
        return sum(time.seconds for time in self.aims.values())

    def merged(self, other: "Effort") -> "Effort":
        """The two records as one.

        A run's times include those of the record that it started from. So the greater of two times is kept, and not
        their sum. A record then counts once, however often and in whatever order it is merged. The price is that two
        runs side by side count only as much as the longer one.
        """
        return Effort(
            _combined(self.aims, other.aims, max),
            _combined(self.gaps, other.gaps, min),
            _combined(self.gave_up, other.gave_up, max),
            _combined(self.widths, other.widths, max),
        )

    def still_useful(self, knowledge: Knowledge) -> "Effort | None":
        """The record without what the facts have settled since, or None if it is not worth keeping."""
        if self.seconds < LEAST_SECONDS or knowledge.refutation or knowledge.minimal:
            return None
        boards = sorted(
            (board for board in self.gaps if is_worth_tiling(board, knowledge)),
            key=lambda board: (self.gaps[board], str(board)),
        )
        gaps = {board: self.gaps[board] for board in boards[:MOST_GAPS]}
        widths = {width: seconds for width, seconds in self.widths.items() if not knowledge.width_excluded(width)}
        if knowledge.best:  # the records of provers and widths serve only an open piece
            return Effort(self.aims, gaps, {}, {})
        return Effort(self.aims, gaps, self.gave_up, widths)

    def to_json(self) -> dict[str, Any]:
        return {
            "aims": {aim: [round(part, 1) for part in time] for aim, time in sorted(self.aims.items())},
            "gaps": dict(sorted((str(board), gap) for board, gap in self.gaps.items())),
            "gave_up": dict(sorted(self.gave_up.items())),
            "widths": {str(width): round(seconds, 1) for width, seconds in sorted(self.widths.items())},
        }

    @staticmethod
    def from_json(record: Any) -> "Effort":
        """The inverse of `to_json`. Damage raises `ValueError`, `KeyError`, `TypeError` or `AttributeError`."""
        return Effort(
            {aim: AimTime(*map(_amount, time)) for aim, time in record["aims"].items() if aim in AIMS},
            {Question.from_text(board): int(_amount(gap)) for board, gap in record["gaps"].items()},
            {str(prover): str(release) for prover, release in record["gave_up"].items()},
            {int(width): _amount(seconds) for width, seconds in record["widths"].items()},
        )


Efforts = dict[Piece, Effort]


def is_worth_tiling(board: Question, knowledge: Knowledge) -> bool:
    """Whether the board is open, and could give a smaller rectangle than the best.

    A fold gives only a width. That is taken to be the shorter side, so the area is at least its square.
    """
    if knowledge.best and board.size and board.size[0] * board.size[-1] >= prod(knowledge.best.size or ()):
        return False
    return knowledge.answer(board) is None


def merged_efforts(first: Mapping[Piece, Effort], second: Mapping[Piece, Effort]) -> Efforts:
    return _combined(first, second, Effort.merged)


def efforts_to_json(efforts: Mapping[Piece, Effort]) -> dict[str, Any]:
    return {piece.name: efforts[piece].to_json() for piece in sorted(efforts, key=str)}


def efforts_in(body: Mapping[str, Any]) -> Efforts:
    """The records in the summary of a run's manifest, or in a listing. Older folders have none."""
    return {subject_named(name): Effort.from_json(record) for name, record in body.get(KEY, {}).items()}


def _combined(first: Mapping[K, V], second: Mapping[K, V], choose: Callable[[V, V], V]) -> dict[K, V]:
    """The entries of both mappings. Where both have a key, `choose` gives its value."""
    return {**first, **second} | {key: choose(first[key], second[key]) for key in first.keys() & second.keys()}


def _amount(number: Any) -> float:
    if not (isinstance(number, int | float) and 0 <= number < MAX_AMOUNT):
        raise ValueError(f"{number!r} is not an amount")
    return float(number)
