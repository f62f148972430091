"""Errors whose message is meant for the user."""


class BadInput(ValueError):
    """A piece, question, job or option that cannot be used. The command line exits with 2."""


class TooLarge(BadInput):
    """A file is past a limit."""


class Failure(RuntimeError):
    """The input was fine but the work could not be done, or evidence does not hold. The command line exits with 1."""
