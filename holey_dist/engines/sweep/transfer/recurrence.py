"""The least linear recurrence of a sequence of counts: proposed modulo primes, and proved over the integers."""

from collections.abc import Iterator, Sequence
from operator import mul

import numpy as np

from holey_dist.engines.sweep.transfer.kernel import massey


def _primes() -> Iterator[int]:
    """The primes from 2**31 downwards. A product of two residues then fits in a word."""
    divisors = np.arange(3, 46341, 2)
    return (odd for odd in range((1 << 31) - 1, 1 << 30, -2) if (odd % divisors).all())


def _modulo(terms: Sequence[int], prime: int) -> list[int]:
    """The connection polynomial of the shortest recurrence that the terms obey modulo a prime."""
    polynomials = np.zeros((3, len(terms) + 2), np.int64)
    order = massey(np.array([term % prime for term in terms], np.int64), prime, polynomials)
    return list(polynomials[0, : order + 1].tolist())


def least_order(terms: Sequence[int]) -> int:
    """The order of the shortest recurrence of the terms modulo one prime. No shorter one holds over the integers."""
    return len(_modulo(terms, (1 << 31) - 1)) - 1


def denominator(terms: Sequence[int], dimension: int) -> list[int] | None:
    """The denominator of the generating function in lowest terms, or None if these terms do not prove one.

    The terms are u·Tⁿ·v for a matrix T of this dimension. The amounts by which they miss a recurrence have that form
    too. By the theorem of Cayley and Hamilton, those amounts are 0 for ever once they are 0 `dimension` times in a row.
    """
    order = least_order(terms)
    if len(terms) < order + dimension:
        return None
    # Find the coefficients modulo one prime after another, and combine them by the Chinese remainder theorem, until a
    # further prime changes nothing.
    lifted = [0] * (order + 1)
    modulus = 1
    for prime in _primes():
        residues = _modulo(terms[: 2 * order], prime)
        if len(residues) > order + 1:
            return None
        if len(residues) <= order:  # the recurrence is shorter modulo this prime, which divides a determinant
            continue
        inverse = pow(modulus, -1, prime)
        # A coefficient changes by a multiple of `modulus`. It may be negative, so the multiple nearest to 0 is taken.
        steps = [
            ((new - old) * inverse + prime // 2) % prime - prime // 2 for old, new in zip(lifted, residues, strict=True)
        ]
        if not any(steps):
            break
        # The eigenvalues are at most the largest row sum, so no true coefficient is much longer than the terms.
        if modulus.bit_length() > 64 * (order + 1) + max(terms).bit_length():
            return None
        lifted = [old + step * modulus for old, step in zip(lifted, steps, strict=True)]
        modulus = modulus * prime
    # The proof: the recurrence holds over the integers, `dimension` times in a row.
    backwards = lifted[::-1]
    if any(sum(map(mul, backwards, terms[start : start + order + 1])) for start in range(dimension)):
        return None
    return lifted
