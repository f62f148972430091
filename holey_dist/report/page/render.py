"""A template as a page that needs nothing but itself. Templates escape all that they are not told is SVG."""

import base64
import hashlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from holey_dist.pieces.picture import piece_svg
from holey_dist.pieces.piece import Piece
from holey_dist.report.entries import Entry
from holey_dist.report.sheets import SHARED_BOUNDS, credit
from holey_dist.version import __version__

if TYPE_CHECKING:
    from jinja2 import Environment

TEMPLATES = Path(__file__).with_name("templates")


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.tests["piece"] = lambda value: isinstance(value, Piece)
    environment.globals["piece_svg"] = piece_svg
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def rendered(name: str, title: str, entries: Sequence[Entry], **values: object) -> str:
    """`NAME.html`, with `NAME.js`."""
    script = "".join((TEMPLATES / f"{part}.js").read_text("utf-8") for part in ("pictures", name))
    shared = any(entry.paper and entry.paper.shared for entry in entries)
    frame = {"title": title, "script": script, "version": __version__}
    frame["digest"] = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    notes = filter(None, (SHARED_BOUNDS if shared else "", credit(entries)))
    return _environment().get_template(f"{name}.html").render(frame | values, notes=notes) + "\n"
