"""The list of what a published folder claims. Without it, a deleted certificate would go unnoticed."""

import json
import re
from dataclasses import dataclass
from typing import NamedTuple

from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.piece import Piece
from holey_dist.storage.parquet import FORMAT, Damaged, check_format
from holey_dist.storage.store import Store

LISTING = "published.json"
FACTS = "facts.parquet"
CERTIFICATES = "certificates"


class Listed(NamedTuple):
    status: str
    certified: bool  # False for an unknown piece, and for an impossibility that rests on a search
    files: list[str]  # in CERTIFICATES
    label: str | None


@dataclass(frozen=True)
class Listing:
    title: str | None
    claims: dict[Piece, Listed]

    def write(self, folder: Store) -> None:
        head = json.dumps({"format": FORMAT, "title": self.title})[:-1]
        lines = ",\n".join(f'"{piece}": {json.dumps(claim._asdict())}' for piece, claim in self.claims.items())
        folder.write(LISTING, f'{head}, "claims": {{\n{lines}\n}}}}\n'.encode())

    @staticmethod
    def read(folder: Store) -> "Listing | None":
        """None if this is not a published folder."""
        data = folder.read(LISTING)
        if data is None:
            return None
        try:
            body = json.loads(data)
            check_format(body.get("format"), folder.show(LISTING))
            claims = {subject_named(name): Listed(**claim) for name, claim in body["claims"].items()}
            texts = [body["title"], *(claim.label for claim in claims.values())]
            plain = all(re.fullmatch(r"[\w-][\w.-]*", name) for claim in claims.values() for name in claim.files)
            if plain and all(text is None or isinstance(text, str) for text in texts):
                return Listing(body["title"], claims)
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            pass
        raise Damaged(f"{folder.show(LISTING)} is damaged")
