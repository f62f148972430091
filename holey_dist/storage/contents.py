"""Read the facts in one file. The kind of file is recognised mainly by its bytes, and not by its name."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from math import prod
from typing import Any, NamedTuple

from holey_dist.bounds.findings.finding import WORDS
from holey_dist.bounds.findings.table import GOALS, is_conclusion
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.bounds.sizes import Sizes
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.file import from_json
from holey_dist.errors import BadInput, Failure, TooLarge
from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.piece import Piece
from holey_dist.questions.asked import Asked, merged, of_facts, target_of
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import PRIMES
from holey_dist.questions.question import Question
from holey_dist.storage.fact_table import from_table, holds_facts
from holey_dist.storage.parquet import Damaged, from_parquet
from holey_dist.storage.store import Store
from holey_dist.text import MAX_JSON_BYTES, decode, parse_json

PARQUET, ZIP = b"PAR1", b"PK\x03\x04"  # the first bytes of each kind of file
ENDINGS = (".json", ".jsonl", ".ndjson", ".parquet")
# The names of compressed files that may hold results, but that we do not open.
PACKED = re.compile(r"(?i)(\.(jsonl?|ndjson|parquet|txt|tar)|^[^.]*)\.(gz|bz2|xz|zst)$|\.(tar|tgz|7z)$")
HEAD = 4096  # this many bytes are enough to show whether a file is a table or JSON


class CalledMinimal(NamedTuple):
    """An answer whose JSON says `"minimal": true`. No certificate shows that."""

    piece: Piece
    question: Question
    area: int | None  # of the answer's tiled rectangle, if it has one


class Contents(NamedTuple):
    facts: list[Fact]
    asked: Asked
    called_minimal: frozenset[CalledMinimal] = frozenset()


def begins_as_data(data: bytes) -> bool:
    """Whether the bytes begin like a Parquet table, or like JSON in any encoding."""
    return data.startswith(PARQUET) or bool(re.match(rb"[\0\xef\xbb\xbf\xfe\xff\s]*[{[]", data[:HEAD]))


def resembles_result(data: bytes) -> bool:
    """Whether the bytes look like a table, or like JSON about a piece. They may be damaged."""
    if data.startswith(PARQUET):
        return True
    if not begins_as_data(data):
        return False
    return bool(re.search(rb'"(piece|copies|packing)"\s*:', data.replace(b"\0", b"")))


def read_if_result(folder: Store, name: str) -> bytes | None:
    """The bytes of a file that resembles a result, or None. A file past the size limit of JSON is cut off there."""
    data = folder.read(name, MAX_JSON_BYTES + 1) if begins_as_data(folder.read(name, HEAD) or b"") else None
    return data if data and resembles_result(data) else None


def contents(data: bytes, where: str, expected: bool = True, with_asked: bool = True) -> Contents | None:
    """The facts in a file, which have not been checked yet.

    A sound file of another kind, such as a report, gives None. If facts are `expected`, it raises an error instead.
    A caller that knows what was asked of each piece can turn off `with_asked`, to get the facts alone.
    """
    if data.startswith(PARQUET) or where.lower().endswith(".parquet"):
        table = from_parquet(data, where)
        if not (expected or holds_facts(table)):
            return None
        facts = from_table(table, where)
        return Contents(facts, of_facts(facts) if with_asked else {})
    records = _records(decode(data, where, MAX_JSON_BYTES), where)
    answer_keys = {"copies", "answer"} if len(records) > 1 else {"copies", "answer", "piece"}
    if not (expected or any(isinstance(record, dict) and answer_keys & record.keys() for record in records)):
        return None
    held = of_records(records, where, expected)
    return held if with_asked else held._replace(asked={})


def _records(text: str, where: str) -> list[Any]:
    """The JSON records in a text. It may hold one answer, a list of answers, or one on each line as `--each` prints."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if len(lines) > 1 and all(line[0] + line[-1] == "{}" for line in lines):
        return [parse_json(line, where) for line in lines]
    parsed = parse_json(text, where)
    is_list_of_answers = isinstance(parsed, list) and any(
        isinstance(one, dict) and {"copies", "answer"} & one.keys() for one in parsed
    )
    return parsed if is_list_of_answers else [parsed]


def of_records(records: list[Any], where: str, expected: bool = True) -> Contents:
    """The facts in some answers: each answer's own fact, if it has one, and those listed in its field `facts`."""
    facts = []
    asked = []
    called_minimal = set()
    for record in records:
        area = None
        beside = record.get("facts", []) if isinstance(record, dict) else []
        if not isinstance(beside, list):
            raise BadInput("the certificate's 'facts' are not a list")
        facts_beside = [from_json(one, where) for one in beside]
        lists_primes = bool(beside) and "primes" in record
        is_concluded = bool(beside) and is_conclusion(record)
        is_undecided = isinstance(record, dict) and record.get("answer") == "undecided"
        # Where facts are expected, an undecided answer that stands alone is left for `from_json` to refuse.
        may_be_undecided = bool(beside) or len(records) > 1 or not expected
        if lists_primes or is_concluded or (is_undecided and may_be_undecided):  # the answer is not a fact itself
            piece = subject_named(str(record.get("piece")))
            question = Question.from_text(str(record.get("question")))
        else:
            fact = from_json(record, where)
            facts.append(fact)
            piece = fact.piece
            area = prod(fact.size) if fact.size else None
            question = Question.from_text(record.get("asked") or str(fact.question))
        if lists_primes or is_concluded:
            sound = (fact for fact in facts_beside if fact.piece == piece and check_fact(fact))
            check = _check_primes if lists_primes else _check_conclusion
            check(record, question, Knowledge(piece, sound))
        facts += facts_beside
        asked.append({piece: frozenset([target_of(question)])})
        if record.get("minimal"):
            called_minimal.add(CalledMinimal(piece, question, area))
    return Contents(facts, merged(*asked), frozenset(called_minimal))


def _check_conclusion(record: dict[str, Any], question: Question, knowledge: Knowledge) -> None:
    """An answer that has no certificate of its own must follow from the facts beside it."""
    if objection := question.kind.objection(question, knowledge.piece):
        raise Failure(objection)
    finding = GOALS[question.kind](knowledge, question)
    for name, value in ({"answer": WORDS[finding.answer]} | finding.fields).items():
        if record.get(name) != value:
            raise Failure(f"its {name!r} does not follow from its facts")


def _check_primes(record: dict[str, Any], question: Question, knowledge: Knowledge) -> None:
    """Check that a list of primes, which is not a fact itself, follows from the facts listed with it."""
    if question.kind is not PRIMES:
        raise BadInput(f"a list of primes does not answer '{question.brief}'")
    sizes = Sizes(knowledge, *question.size)
    sizes.refuse_contradiction()
    primes, _ = sizes.primes()
    if record["primes"] != [list(size) for size in primes] or record.get("complete") != sizes.complete:
        raise Failure("its list of primes, or whether that is complete, does not follow from its facts")


def members(data: bytes, where: str, whole: bool = False) -> Iterator[tuple[str, bytes]]:
    """The name and the bytes of each file in a zip archive.

    A file that is too large to be a result is cut short, unless it is wanted `whole`.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for info in (info for info in archive.infolist() if not info.is_dir()):
                with archive.open(info) as file:
                    member = file.read(MAX_JSON_BYTES + 1)
                    if len(member) > MAX_JSON_BYTES and begins_as_data(member):
                        raise TooLarge(f"{where}/{info.filename} is too large to be read in an archive; unpack it")
                    if whole:
                        member += file.read()
                yield info.filename, member
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError) as error:
        raise Damaged(f"{where} is damaged, or is an archive that cannot be opened: {error}") from None
