"""The release number and the code's fingerprint, which every fact and every worker carries."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.3.0"


@cache
def fingerprint() -> str:
    """Of all the package's code, since the engines change between release numbers."""
    digest, package = hashlib.sha256(), Path(__file__).parent
    for source in sorted(package.rglob("[!.]*.py")):
        digest.update(f"{source.relative_to(package)}\0{source.read_text('utf-8', 'replace')}\0".encode())
    return digest.hexdigest()[:12]
