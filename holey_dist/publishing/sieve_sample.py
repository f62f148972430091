"""The check of a sieve by a sample. Sieved pieces go through the ordinary writer and checker of certificates.

The sample is drawn without the sieve's own code, and is seeded by the class, so every check of the same facts takes the
same pieces. Half are grown at random. The other half differ from a survivor in one cell, which makes them far likelier
to be hard to refute.
"""

from collections.abc import Iterator
from itertools import islice
from random import Random

from holey_dist.bounds.sieve import Sieve, sieves_in
from holey_dist.certificates.check import check_fact
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell
from holey_dist.pieces.large_class import STEPS, LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.storage.reading import Reading

SAMPLE = 20  # the number of pieces that are checked in each class
# The most draws for each piece of the sample. A drawn piece may be of another class, or of a part that is not sieved.
DRAWS = 100
PIECE_SECONDS = 60.0


def check_samples(found: Reading) -> None:
    """Write and check a certificate for each sampled piece. Count the successes, and record failures as problems."""
    for sieve in sieves_in(found.knowledge_of):
        for piece in sample_of(sieve):
            try:
                _certify(piece, sieve.subject)
            except Failure as error:
                found.problems.append(error)
            else:
                found.sampled += 1


def _certify(piece: Piece, subject: LargeClass) -> None:
    from holey_dist.campaign.in_process import solve  # imported only here, since it loads numba

    facts = solve(piece, seconds=PIECE_SECONDS)
    claim = f"the sieve of {subject} refutes {piece}"
    if size := next((fact.size for fact in facts if fact.size), None):
        raise Failure(f"contradiction: {claim}, but it tiles {size[0]}x{size[1]}")
    proof = next((fact for fact in facts if fact.refutes and fact.evidence), None)
    if proof is None:
        raise Failure(f"{claim}, but `holey solve` finds no certificate of that in {PIECE_SECONDS:.0f} s")
    check_fact(proof)


def sample_of(sieve: Sieve) -> list[Piece]:
    """Some different pieces that the sieve has refuted. There may be fewer than SAMPLE if it has refuted few."""
    sample: dict[Piece, None] = {}
    if sieve.refuted:
        for piece in filter(sieve.refutes, islice(_drawn(sieve), DRAWS * SAMPLE)):
            sample[piece] = None
            if len(sample) == min(SAMPLE, sieve.refuted):
                break
    return list(sample)


def _drawn(sieve: Sieve) -> Iterator[Piece]:
    """An endless stream of random pieces with as many cells as those of the sieve's class."""
    subject, chance = sieve.subject, Random(sieve.subject.name)
    survivors = sorted(piece.cells for piece in sieve.survivors)
    while True:
        # Grow a connected shape of n + k cells, and keep n of them.
        hull = {(0, 0)}
        while len(hull) < subject.hull_cells:
            hull.add(_beside(hull, chance))
        yield Piece.of(chance.sample(sorted(hull), subject.n))
        if survivors:
            others = set(chance.sample(chance.choice(survivors), subject.n - 1))
            yield Piece.of([*others, _beside(others, chance)])


def _beside(cells: set[Cell], chance: Random) -> Cell:
    neighbours = {(r + down, c + right) for r, c in cells for down, right in STEPS}
    return chance.choice(sorted(neighbours - cells))
