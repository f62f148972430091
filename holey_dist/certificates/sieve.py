"""The record of a sieved part. It is no certificate, since it rests on a search, so only its form is checked."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from holey_dist.certificates.file import evidence_text
from holey_dist.certificates.steps import as_list, in_range
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece

FIELDS = {"pieces", "survivors"}


class SievedPart(NamedTuple):
    pieces: int  # how many the part has, the survivors included
    survivors: frozenset[Piece]  # the pieces that the sieve has not refuted


def sieve_evidence(pieces: int, survivors: Iterable[str]) -> str:
    return evidence_text({"pieces": pieces, "survivors": sorted(survivors)})


def read_sieved_part(evidence: dict[str, Any]) -> SievedPart:
    """Raises `Failure` if the record is malformed."""
    names = as_list(evidence["survivors"], "survivors")
    try:
        survivors = frozenset(Piece.named(str(name)) for name in names)
    except BadInput as error:
        raise Failure(f"a survivor is not a piece: {error}") from None
    return SievedPart(in_range(evidence["pieces"], len(survivors), 1 << 63, "the number of pieces"), survivors)


def check_sieve(subject: LargeClass, _part: int, evidence: dict[str, Any]) -> None:
    for piece in read_sieved_part(evidence).survivors:
        if not subject.has(piece):
            raise Failure(f"the survivor {piece} is not of {subject}")
