"""The *tally*: the copies that a set with counts has still to lay, as bit fields of one word.

Each member has a field that counts down from its least number of copies, so equal copies are not told apart. The top
field is the surplus: the open cells that those copies will not cover. A further copy, or an empty cell, is paid for
from the surplus. So a full board has the tally 0.
"""

from holey_dist.questions.region import Region, Tiles

WORD_BITS = 63
NEVER = (1 << 64) - 1  # a price that no tally can pay


class Tally:
    def __init__(self, tiles: Tiles, region: Region) -> None:
        self.start = 0  # the tally of the empty board
        self.shift = 0  # the position of the next field, and after the loop that of the surplus
        fields = []
        for least, _ in tiles.uses:
            field_bits = least.bit_length()
            fields.append(((1 << field_bits) - 1) << self.shift)
            self.start += least << self.shift
            self.shift += field_bits
        surplus = tiles.surplus(region)
        self.start += surplus << self.shift
        self.bits = self.shift + max(surplus, 0).bit_length()
        prices = [price << self.shift if price <= surplus else NEVER for price in (*tiles.prices, 1)]
        # For each member, and last for an empty cell: the mask of its field, the value of one copy in that field, and
        # the price of a further copy.
        self.moves = [(field, field & -field, price) for field, price in zip([*fields, 0], prices, strict=True)]

    def after(self, members: list[int]) -> int:
        """The tally once a copy of each of these members is laid. It is negative if those are too many copies."""
        word = self.start
        for member in members:
            field, one_copy, price = self.moves[member]
            word -= one_copy if word & field else price
        return word
