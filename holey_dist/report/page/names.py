"""The names of pieces, such as Y5, for the page's search. The command line's reader makes the table, so both agree."""

from functools import cache
from itertools import product
from string import ascii_lowercase

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import spell
from holey_dist.pieces.names import SHARED_LETTERS, SIZES, WORDS, by_name


@cache
def names() -> dict[str, dict[str, str]]:
    """The rows of each name, and the error message for each letter that names two pieces. Keys are in lower case."""
    rows, refusals = {}, {}
    sizes = ["", *SIZES, *map(str, sorted(set(SIZES.values())))]
    for word, space, size in product(["", *WORDS, *ascii_lowercase], ["", " "], sizes):
        name = word + space + size
        try:
            cells = by_name(name.upper()) if name else None
        except BadInput as error:
            if len(name) == 1 and name.upper() in SHARED_LETTERS:
                refusals[name] = str(error)
            continue
        if cells:
            rows[name] = spell(cells)
    return {"rows": rows, "refusals": refusals}
