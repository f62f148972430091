"""The part of a job that one shard takes. See "Sharing a job" in docs/jobs.md."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from holey_dist.campaign.config import Config
from holey_dist.pieces.shard import Shard

T = TypeVar("T")


def own_part(job: Config) -> Config:
    """The job with only the pieces and questions of its shard.

    The pieces are dealt to the shards in turn, in the job's order. So even a few pieces are spread evenly, and pieces
    that are added at the end move none of the others.
    """
    shard = job.shard
    if shard is None or not job.pieces:
        return job
    if shares_questions(job, shard):
        return _questions_of_one_piece(job, shard)
    pieces = _dealt(job.pieces, shard)
    return replace(job, pieces=pieces, pairs={piece: job.pairs[piece] for piece in pieces if piece in job.pairs})


def shares_questions(job: Config, shard: Shard) -> bool:
    """Whether the job has too few pieces to deal, so that several shards share the questions of one piece."""
    return job.finite and len(job.pieces) < shard.count


def _questions_of_one_piece(job: Config, shard: Shard) -> Config:
    """With fewer pieces than shards, the shards are dealt to the pieces, and those of one piece share its questions."""
    # `place` is the number of this shard's piece, and `turn` is the number of this shard among those of the piece.
    turn, place = divmod(shard.index - 1, len(job.pieces))
    shards_of_piece = len(range(place, shard.count, len(job.pieces)))
    piece = job.pieces[place]
    own = _dealt(job.asked(piece), Shard(turn + 1, shards_of_piece))
    if not job.asked(piece) and turn == 0:  # the planner chooses this piece's questions, so it cannot be shared
        return replace(job, pieces=(piece,), pairs={})
    listed = tuple(question for question in own if question in job.questions)
    partners = tuple(question for question in own if question not in job.questions)
    return replace(job, pieces=(piece,) if own else (), questions=listed, pairs={piece: partners} if partners else {})


def _dealt(items: Sequence[T], shard: Shard) -> tuple[T, ...]:
    return tuple(item for number, item in enumerate(items) if shard.takes_number(number))
