"""Removing credentials from locations before they are shown. A URI may hold some in its user part and its query."""

import re

_SCHEME = r"(?<![\w+.-])[A-Za-z][\w+.-]{1,30}:/{1,2}(?!/)"  # pathlib turns `s3://` into `s3:/`
_QUERY = r"[?#][\w.-]+="
# A secret may run up to the next URI or query. If it is not percent-encoded, it may hold `/`, `@` or a space.
_SECRET = rf"(?:(?!://|{_QUERY}).){{0,4096}}"
_CREDENTIALS = re.compile(
    rf"({_SCHEME})(?:"
    rf"[^\s/@:\[]*:(?!\s){_SECRET}@"  # key:secret@
    r"|(?<!abfs://)(?<!abfss://)[^\s/?]*@"  # token@. In an Azure URI this is the container's name, and stays
    r"|[^\s/@:\[]*:(?![0-9]*(?:[/?\s]|\W*(?:\s|$)))\S*"  # key:secret in a text that was cut off before the @
    r")"
)
_OPTIONS = re.compile(r"[?#](\S*?)(?=['\".,:;)]*(?:\s|$))")
# Options that say where a store is, or how long to wait for it. Any other may be a signature or a token.
_HARMLESS = re.compile(
    r"(region|scheme|endpoint_override|allow_\w+|enable_tls|retry_limit_seconds)=(https?://)?[\w.:%\[\]-]*/?"
)


def without_secrets(text: str) -> str:
    """A location or a message, with anything that may be credentials removed. Every error message goes through this."""
    if not (first := re.search(r"\w://|\w\w:/", text)):
        return text
    text = _CREDENTIALS.sub(r"\1", text)
    return text[: first.start()] + _OPTIONS.sub(_harmless, text[first.start() :])


def _harmless(query: re.Match[str]) -> str:
    """The query of a URI, with only those options that cannot be secrets."""
    if "=" not in query[1] and not query[1].isalnum():  # a sentence's question mark, or a piece drawn in `#`
        return query[0]
    kept = "&".join(filter(_HARMLESS.fullmatch, query[1].split("&")))
    return f"?{kept}" if kept else ""
