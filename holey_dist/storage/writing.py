"""Writes the files that the user names for output, and makes sure that none overwrites a result or an article."""

import os
import re
from pathlib import Path

from holey_dist.errors import BadInput, Failure
from holey_dist.storage.contents import (
    ENDINGS,
    PACKED,
    PARQUET,
    ZIP,
    contents,
    members,
    read_if_result,
    resembles_result,
)
from holey_dist.storage.ledger.layout import is_run_folder, reserved_by_run
from holey_dist.storage.listing import ARCHIVE, CERTIFICATES, FACTS, LISTING
from holey_dist.storage.store import Store

_DEPTH = 3  # how many levels below a run folder its deepest file lies

# The three kinds of LaTeX file that holey writes, from their first line to their last. Those of 0.3.0 match too.
# An article that has tables or a picture pasted into it has text of its own around them, so it does not match.
_TABLES = r"% Tables for \\input\. The preamble needs \\usepackage\{array,longtable\}.*\n\\endgroup\s*"
_REPORT = (
    r"\\documentclass\[(10pt,)?a4paper\]\{article\}\n\\usepackage\[margin=18mm\]\{geometry\}\n"
    r"\\usepackage\{array,longtable(,color)?\}\n\\begin\{document\}\s*\\section\*[^\n]*\s*"
    + _TABLES
    + r"\\end\{document\}\s*"
)
_PICTURE = (
    r"\\documentclass\{article\}\n\\usepackage\{tikz\}\n\\pagestyle\{empty\}\n\\begin\{document\}\n\\noindent\n"
    r"\\begin\{tikzpicture\}[^\n]*\n\\definecolor\{holey0\}.*\\end\{tikzpicture\}\n\\end\{document\}\s*"
)


def check_place(name: str) -> None:
    """Refuse a path that belongs to a run or a published folder, or whose name would make its folder look like one."""
    path = Path(os.path.realpath(name))
    if path.name == LISTING or is_run_folder([path.name]):
        raise BadInput(f"{path.name} is the name of a folder's own record; choose another")
    for folder in path.parents[:_DEPTH]:
        first = path.relative_to(folder).parts[0]
        if first in (FACTS, CERTIFICATES, ARCHIVE) and (folder / LISTING).exists():
            raise BadInput(f"{name} belongs to the published folder {folder}; choose another place")
        if reserved_by_run(first) and is_run_folder(entry.name for entry in folder.glob("manifest*")):
            raise BadInput(f"{name} belongs to the run folder {folder}; choose another place")


def check_file(name: str) -> None:
    """Raise `BadInput` if writing there could lose a result, or a LaTeX file that holey did not write."""
    check_place(name)
    if os.path.isfile(name):
        folder, file = Store.of_file(os.path.realpath(name))
        is_worth_reading = read_if_result(folder, file) or folder.read(file, len(ZIP)) == ZIP
        holds_result = is_worth_reading and _holds_result(folder.read(file) or b"", name)
        is_packed = PACKED.search(file) and os.path.getsize(name) > 0  # we cannot look into such a file
        if holds_result or is_packed:
            raise BadInput(f"{name} may hold a result, which would be lost; choose another name, or delete it first")
        if (name.lower().endswith(".tex") or file.lower().endswith(".tex")) and _is_users_tex(folder.read(file) or b""):
            raise BadInput(f"{name} is not a file that holey wrote; choose another name, or delete it first")
        if not os.access(name, os.W_OK):
            raise BadInput(f"{name} is read-only")


def _is_users_tex(data: bytes) -> bool:
    """Whether a `.tex` file holds anything other than one of holey's own outputs."""
    text = data.decode(errors="replace").replace("\r\n", "\n")
    is_ours = any(re.fullmatch(pattern, text, re.DOTALL) for pattern in (_TABLES, _REPORT, _PICTURE))
    return bool(text.strip()) and not is_ours


def _holds_result(data: bytes, name: str) -> bool:
    try:
        if data.startswith(ZIP):
            return any(resembles_result(member) for _, member in members(data, name))
        return contents(data, name, expected=False) is not None
    except (BadInput, Failure):  # a damaged result may yet be mended
        return True


def write_file(name: str, data: bytes) -> None:
    """Write an output file. An existing file is replaced in one step and keeps its mode. A link is followed."""
    if os.path.exists(name) and not os.path.isfile(name):  # such as /dev/stdout
        try:
            Path(name).write_bytes(data)
        except OSError as error:
            raise Failure(f"cannot write {name}: {error.strerror}") from None
        return
    check_file(name)
    if name.lower().endswith(ENDINGS) and not data.lstrip().startswith((b"{", b"[", PARQUET)):
        raise BadInput(f"under the name {name}, this would pass for a damaged result; choose another ending")
    folder, file = Store.of_file(os.path.realpath(name))
    folder.write(file, data)
