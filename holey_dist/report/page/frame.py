"""What every page shares. A page needs nothing but itself."""

import base64
import hashlib
from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template

from holey_dist.report.entries import Entry
from holey_dist.report.sheets import SHARED_BOUNDS, credit
from holey_dist.version import __version__


def part(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def framed(title: str, body: str, entries: Sequence[Entry]) -> str:
    script, shared = part("page.js"), any(entry.paper and entry.paper.shared for entry in entries)
    notes = (SHARED_BOUNDS * (shared and "*)" in body), credit(entries))
    return Template(part("frame.html")).substitute(
        title=escape(title),
        style=part("page.css"),
        script=script,
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        body=body,
        notes="".join(f"<p>{escape(note)}</p>" for note in notes if note),
        version=__version__,
    )
