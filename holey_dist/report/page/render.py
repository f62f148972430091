"""Joins the template, the style and the script into one file of HTML.

The template escapes every value, except for the SVG and the script that holey itself has made.
"""

import base64
import hashlib
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from holey_dist.pieces.picture import piece_svg
from holey_dist.pieces.piece import Piece
from holey_dist.report.page.account import STATUS_WORDS, anchor
from holey_dist.report.proofs import summary
from holey_dist.version import __version__

if TYPE_CHECKING:
    from jinja2 import Environment

HERE = Path(__file__).parent
# The files of `script/` are joined in this order. Each uses at its top level only what those before it define.
SCRIPTS = ("elements", "shapes", "reading", "drawing", "corner", "proofs", "zoom", "list", "pad", "place", "address")


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    loader = FileSystemLoader(HERE / "templates")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.tests["piece"] = lambda value: isinstance(value, Piece)
    environment.globals |= {"piece_svg": piece_svg, "anchor": anchor, "status_words": STATUS_WORDS}
    environment.globals["proof_summary"] = summary
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def rendered(**values: object) -> str:
    script = "\n".join((HERE / "script" / f"{name}.js").read_text("utf-8") for name in SCRIPTS)
    # The page's content security policy names this digest, so only this script and those that it loads can run.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    template = _environment().get_template("page.html")
    return template.render(values, script=script, digest=digest, version=__version__) + "\n"
