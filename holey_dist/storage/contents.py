"""What one file holds. Its bytes decide that, and not its name."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.bounds.sizes import Sizes
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.file import from_json
from holey_dist.errors import BadInput, Failure, TooLarge
from holey_dist.pieces.boxes import subject_named
from holey_dist.questions.asked import Asked, merged, of_facts, target_of
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import PRIMES
from holey_dist.questions.question import Question
from holey_dist.storage.fact_table import from_table, holds_facts
from holey_dist.storage.parquet import Damaged, from_parquet
from holey_dist.text import MAX_JSON_BYTES, decode, parse_json

PARQUET, ZIP = b"PAR1", b"PK\x03\x04"  # how each begins
ENDINGS = (".json", ".jsonl", ".ndjson", ".parquet")
PACKED = re.compile(
    r"\.((jsonl?|parquet)\.(gz|bz2|xz|zst)|tar(\.\w+)?|tgz|7z)$", re.IGNORECASE
)  # we open none of these
HEAD = 4096  # bytes that show what a file is


class Contents(NamedTuple):
    facts: list[Fact]
    asked: Asked


def resembles_result(data: bytes) -> bool:
    """Whether it begins as a table or as JSON about a piece, in any encoding, be it damaged or whole."""
    head = data[:HEAD].replace(b"\0", b"")
    return head.startswith(PARQUET) or bool(
        re.match(rb'(?s)[\xef\xbb\xbf\xfe\xff\s]*[{[].*"(piece|copies|packing)"\s*:', head)
    )


def contents(data: bytes, where: str, expected: bool = True) -> Contents | None:
    """None for a sound file of another kind, such as a report, unless facts are `expected`. Nothing is checked yet."""
    if data.startswith(PARQUET) or where.lower().endswith(".parquet"):
        table = from_parquet(data, where)
        if not (expected or holds_facts(table)):
            return None
        return Contents(facts := from_table(table, where), of_facts(facts))
    records = _records(decode(data, where, MAX_JSON_BYTES), where)
    marks = {"copies", "answer"} if len(records) > 1 else {"copies", "answer", "piece"}
    if not (expected or any(isinstance(record, dict) and marks & record.keys() for record in records)):
        return None
    return of_records(records, where)


def _records(text: str, where: str) -> list[Any]:
    """One answer, one on each line as `--each` prints them, or a list of them."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if len(lines) > 1 and all(line[0] + line[-1] == "{}" for line in lines):
        return [parse_json(line, where) for line in lines]
    parsed = parse_json(text, where)
    answers = isinstance(parsed, list) and any(
        isinstance(one, dict) and {"copies", "answer"} & one.keys() for one in parsed
    )
    return parsed if answers else [parsed]


def of_records(records: list[Any], where: str) -> Contents:
    """An answer is its own fact, if it is decided, and the `facts` that its bounds rest on."""
    facts, asked = [], []
    for record in records:
        beside = record.get("facts", []) if isinstance(record, dict) else []
        if not isinstance(beside, list):
            raise BadInput("the certificate's 'facts' are not a list")
        own = [from_json(one, where) for one in beside]
        listed = bool(beside) and "primes" in record
        if listed or (
            (beside or len(records) > 1) and isinstance(record, dict) and record.get("answer") == "undecided"
        ):
            piece, question = subject_named(str(record.get("piece"))), Question.from_text(str(record.get("question")))
        else:
            facts.append(fact := from_json(record, where))
            piece, question = fact.piece, Question.from_text(record.get("asked") or str(fact.question))
        if listed:
            sound = (fact for fact in own if fact.piece == piece and check_fact(fact))
            _check_primes(record, question, Knowledge(piece, sound))
        facts += own
        asked.append({piece: frozenset([target_of(question)])})
    return Contents(facts, merged(*asked))


def _check_primes(record: dict[str, Any], question: Question, knowledge: Knowledge) -> None:
    """A list of primes is no fact, but must follow from those beside it."""
    if question.kind is not PRIMES:
        raise BadInput(f"a list of primes does not answer '{question.brief}'")
    sizes = Sizes(knowledge, *question.size)
    sizes.refuse_contradiction()
    if (record["primes"], record.get("complete")) != (list(map(list, sizes.primes()[0])), sizes.complete):
        raise Failure("its list of primes, or whether that is complete, does not follow from its facts")


def members(data: bytes, where: str) -> Iterator[tuple[str, bytes]]:
    """The files in a zip archive."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for info in (info for info in archive.infolist() if not info.is_dir()):
                with archive.open(info) as file:
                    member = file.read(MAX_JSON_BYTES + 1)
                if len(member) > MAX_JSON_BYTES and resembles_result(member):
                    raise TooLarge(f"{where}/{info.filename} is too large to be read in an archive; unpack it")
                yield info.filename, member
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError) as error:
        raise Damaged(f"{where} is damaged, or is an archive that cannot be opened: {error}") from None
