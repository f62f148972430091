"""The list of what a published folder claims. Without it, a deleted certificate would go unnoticed."""

import json
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from holey_dist.bounds import effort
from holey_dist.bounds.effort import Efforts, efforts_in, efforts_to_json
from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.piece import Piece
from holey_dist.questions.asked import Asked
from holey_dist.questions.question import Question
from holey_dist.storage.parquet import FORMAT, Damaged, check_format
from holey_dist.storage.shards import JobShard, from_records, to_records
from holey_dist.storage.store import Store
from holey_dist.storage.upgrade import formats as upgrade

LISTING = "published.json"
FACTS = "facts.parquet"
CERTIFICATES = "certificates"
ARCHIVE = "certificates.zip"
ARCHIVE_MARK = b"written by holey publish"  # the zip's comment, which is the last thing in its file


def holds_our_archive(folder: Store) -> bool:
    """Whether holey wrote the folder's archive. A publication that was interrupted may not have listed it yet."""
    return (folder.read(ARCHIVE) or b"").endswith(ARCHIVE_MARK)


def _line_by_line(records: dict[str, Any]) -> str:
    """The records as a JSON object, each on a line of its own."""
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(record)}" for name, record in records.items())
    return f"{{\n{lines}\n}}"


class Listed(NamedTuple):
    """What the listing says about one piece."""

    status: str
    certified: bool  # False for a piece that is unknown or sieved
    files: list[str]  # the names of its certificates, in the folder CERTIFICATES or in the ARCHIVE
    label: str | None


@dataclass(frozen=True)
class Listing:
    title: str | None
    claims: dict[Piece, Listed]
    asked: Asked = field(default_factory=dict)
    # For each page, the checksums that show that holey wrote the file, so that it may be replaced.
    pages: dict[str, list[str]] = field(default_factory=dict)
    archive: bool = False  # whether the folder keeps certificates in the ARCHIVE
    efforts: Efforts = field(default_factory=dict)  # what has been tried on the pieces that are not settled
    shards: set[JobShard] = field(default_factory=set)  # of the jobs that were run in shards

    def write(self, folder: Store) -> None:
        # The JSON is put together by hand, so that each piece has a line of its own. `head` lacks its closing brace.
        fields = {"format": FORMAT, "title": self.title, "pages": self.pages, "archive": self.archive}
        head = json.dumps(fields | ({"shards": to_records(self.shards)} if self.shards else {}))[:-1]
        records = {
            str(piece): claim._asdict() | {"asked": sorted(map(str, self.asked.get(piece, ())))}
            for piece, claim in self.claims.items()
        }
        tried = f', "{effort.KEY}": {_line_by_line(efforts_to_json(self.efforts))}' if self.efforts else ""
        folder.write(LISTING, f'{head}, "claims": {_line_by_line(records)}{tried}}}\n'.encode())

    @staticmethod
    def read(folder: Store) -> "Listing | None":
        """The folder's listing, or None if this is not a published folder."""
        data = folder.read(LISTING)
        if data is None:
            return None
        try:
            body = json.loads(data)
            check_format(body.get("format"), folder.show(LISTING))
            body = upgrade.listing(body)
            records = {subject_named(name): record for name, record in body["claims"].items()}
            asked = {one: frozenset(map(Question.from_text, own.pop("asked"))) for one, own in records.items()}
            claims = {piece: Listed(**record) for piece, record in records.items()}
            pages = {name: list(sums) for name, sums in body["pages"].items()}
            texts = [body["title"], *(claim.label for claim in claims.values())]
            file_names = (name for claim in claims.values() for name in claim.files)
            has_plain_names = all(re.fullmatch(r"[\w-][\w.-]*", name) for name in file_names)  # none leaves the folder
            if has_plain_names and all(text is None or isinstance(text, str) for text in texts):
                shards = from_records(body.get("shards", ()))
                return Listing(body["title"], claims, asked, pages, body["archive"] is True, efforts_in(body), shards)
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            pass
        raise Damaged(f"{folder.show(LISTING)} is damaged")
