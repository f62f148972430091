"""Text as editors save it and as people type it. Piece files and job files are decoded here and nowhere else."""

import json
import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from holey_dist.errors import BadInput, TooLarge
from holey_dist.locations import without_secrets

MAX_JSON_BYTES = 16 * 1024 * 1024
MAX_JSON_VALUES = 1_000_000  # the most numbers, strings and lists that a proof may have
# A file may have this many values more, so that it can hold a tiling of the largest rectangle. That rectangle has 2**20
# cells. Each cell takes three values (a list, a row and a column), and one more if the cell is a whole copy.
TILING_VALUES = 4 << 20
# A byte that is not valid text decodes to U+FFFD. This pattern finds that character, except in a comment line, where it
# does no harm.
UNREADABLE = re.compile(r"(?m)^(?![ \t]*#+ *[A-Za-z]).*\ufffd")
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060"))


def read_text(path: Path, limit: int) -> str:
    """The text of a file of at most `limit` bytes."""
    try:
        with path.open("rb") as file:
            return decode(file.read(limit + 1), str(path), limit)
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from None


def decode(data: bytes, source: str, limit: int) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, and tidy the text. Legacy code pages are refused: they cannot be told apart."""
    text = data.decode(json.detect_encoding(data), "replace")
    if "\0" in text:
        raise BadInput(f"{source} is not a text file")
    if len(data) > limit:
        raise TooLarge(f"{source} is too large: the limit is {limit // 1024} KiB")
    text = tidy(text)
    if "\ufffd" in text and (unread := UNREADABLE.search(text)):
        line = text.count("\n", 0, unread.start()) + 1
        raise BadInput(f"{source}, line {line}: this is not UTF-8 text; save it as UTF-8")
    return text


def parse_json(text: str, source: str) -> Any:
    """Parse JSON, unless it has too many values. A parsed value takes far more memory than its text does."""
    limit = MAX_JSON_VALUES + TILING_VALUES
    if sum(map(text.count, ",[{")) > limit:
        raise TooLarge(f"{source} holds too many values: the limit is {limit:,}")
    try:
        return json.loads(text)
    except RecursionError:
        raise BadInput(f"{source} is nested too deeply") from None
    except ValueError as error:
        raise BadInput(f"{source} is not valid JSON: {error}") from None


def tidy(text: str) -> str:
    """The text with plain line ends and plain spaces, and without invisible characters."""
    if text.isascii() and "\r" not in text:  # as in nearly every certificate
        return text.rstrip("\x1a")
    text = re.sub(r"\r{1,2}\n|[\r\x85\u2028\u2029]", "\n", text.translate(INVISIBLE).rstrip("\x1a"))
    return unicodedata.normalize("NFC", re.sub("[\xa0\u2007\u202f\u3000]", " ", text))


def one_line(text: str) -> str:
    """A label without line ends or control characters."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\ud800-\udfff]+", " ", text)


def quoted(text: str) -> str:
    """A user's text as a message shows it: in quotes, cut short, and with control characters spelt out."""
    text = without_secrets(text)  # do this before cutting the text, since credentials are recognised by their end
    return repr(text if len(text) <= 60 else text[:57] + "...")


def noun_for(number: int, singular: str, plural: str = "") -> str:
    """The form of a noun that follows this number. By default the plural adds an "s"."""
    return singular if number == 1 else plural or f"{singular}s"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word. It offers the closest choice, or else lists all the choices."""
    choices = list(choices)
    close = get_close_matches(word[:60].lower(), choices, n=1)
    return f"did you mean '{close[0]}'?" if close else f"the choices are {', '.join(choices)}"
