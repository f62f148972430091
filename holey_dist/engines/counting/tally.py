"""The copies that each member of a set has still to lay, as fields of one word. Equal copies are not told apart."""

from collections.abc import Iterable

from holey_dist.pieces.piece import Uses

WORD_BITS = 64


class Tally:
    """A field counts down from the member's greatest number of copies, or if there is none, from its least."""

    def __init__(self, uses: Iterable[Uses]) -> None:
        self.uses = tuple(uses)
        self.tops = [least if most is None else most for least, most in self.uses]
        self.ones, self.fields, self.bits = [], [], 0
        for top in self.tops:
            self.ones.append(1 << self.bits)
            self.fields.append((1 << top.bit_length()) - 1 << self.bits)
            self.bits += top.bit_length()

    def after(self, members: Iterable[int]) -> int | None:
        """The word once a copy of each of these is laid. None if that is too many."""
        word = sum(top * one for top, one in zip(self.tops, self.ones, strict=True))
        for member in members:
            if word & self.fields[member]:
                word -= self.ones[member]
            elif self.uses[member].most is not None:
                return None
        return word

    def move(self, member: int) -> tuple[int, int, int]:
        """For the kernel: the member's field, one copy in it, and 1 if it may go on once the field is 0."""
        field = self.fields[member]
        return field, field & -field, int(self.uses[member].most is None)

    def is_met(self, word: int) -> bool:
        """Whether each member has its least number of copies."""
        left = ((word & field) // one for field, one in zip(self.fields, self.ones, strict=True))
        return all(top - rest >= uses.least for top, rest, uses in zip(self.tops, left, self.uses, strict=True))
