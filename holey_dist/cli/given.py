"""Reading the copies that `holey solve --json` has printed, whatever its answer was."""

from typing import Any

from holey_dist.certificates.file import copies_in
from holey_dist.cli.values import read_argument
from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy
from holey_dist.text import MAX_JSON_BYTES, parse_json

FIELDS = ("copies", "covering", "packing", "given")


def copies_of_answer(record: Any) -> tuple[Copy, ...]:
    """The copies in the first of `FIELDS` that a JSON answer has."""
    if isinstance(record, dict):
        for key in FIELDS:
            if record.get(key):
                return copies_in(record, key)
    raise BadInput('it holds no copies: it needs a JSON object with "copies", "covering" or "packing"')


def read_given(argument: str) -> tuple[Copy, ...]:
    text, source = read_argument(argument, MAX_JSON_BYTES)
    record = parse_json(text, source)
    try:
        return copies_of_answer(record)
    except BadInput as error:
        raise BadInput(f"{source}: {error}") from None
