"""The sieve, as an entry in the table of engines."""

from holey_dist.engines.engine import Search
from holey_dist.engines.refute.class_sieve import ClassSieve
from holey_dist.pieces.large_class import LargeClass


class BitSieve(ClassSieve):
    id = "sieve.bits"
    kernels = ("bitsieve",)
    memo_tag = b"siv1"  # the memo counts cores, so a change to their order, or to which are skipped, needs a new tag

    def open_part(self, subject: LargeClass, part: int) -> Search:
        from holey_dist.engines.refute.sieve.search import PartSieve

        return PartSieve(subject, part)
