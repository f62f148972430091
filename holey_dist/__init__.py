"""Decide whether copies of a polyomino, connected or not, tile a rectangle.

The names in `__all__` are the whole public interface. Each is imported on first use, so that commands start fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from holey_dist.answer import Answer, Tiling
    from holey_dist.api import load, publish, run, solve, tilings, verify
    from holey_dist.errors import BadInput, Failure
    from holey_dist.pieces.classes import members
    from holey_dist.pieces.parsing import parse, piece_set
    from holey_dist.pieces.piece import Piece
    from holey_dist.pieces.theorems import extend
    from holey_dist.version import __version__

__all__ = [
    "Answer",
    "BadInput",
    "Failure",
    "Piece",
    "Tiling",
    "__version__",
    "extend",
    "load",
    "members",
    "parse",
    "piece_set",
    "publish",
    "run",
    "solve",
    "tilings",
    "verify",
]

_MODULES = {
    "answer": ("Answer", "Tiling"),
    "api": ("load", "publish", "run", "solve", "tilings", "verify"),
    "errors": ("BadInput", "Failure"),
    "pieces.classes": ("members",),
    "pieces.parsing": ("parse", "piece_set"),
    "pieces.piece": ("Piece",),
    "pieces.theorems": ("extend",),
    "version": ("__version__",),
}

if not TYPE_CHECKING:  # a type checker that saw `__getattr__` would accept any name, even a misspelt one

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
