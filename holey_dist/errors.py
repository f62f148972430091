"""Errors and messages that are meant for the user."""

import sys
from contextlib import suppress

from holey_dist.locations import without_secrets


class _UserError(Exception):
    """An error for the user. Credentials are removed from its message, even if a library's own error quoted them."""

    def __init__(self, message: object = "") -> None:
        super().__init__(without_secrets(str(message)))


class BadInput(_UserError, ValueError):
    """A piece, question, job or option that cannot be used. The command line exits with 2."""


class TooLarge(BadInput):
    """A file is past a limit."""


class Failure(_UserError, RuntimeError):
    """The input was fine but the work could not be done, or evidence does not hold. The command line exits with 1."""


class FalseFact(Failure):
    """A search has found that a stored fact is false. No table can be trusted then, so this ends the whole run."""


def say(message: str | None) -> None:
    """Tell the user on standard error, if there is anything to tell. A terminal that has gone away is ignored."""
    if message:
        with suppress(OSError):
            print(f"holey: {without_secrets(message)}", file=sys.stderr)
