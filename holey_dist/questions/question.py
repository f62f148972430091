"""The questions. docs/questions.md says what each answer proves."""

import re
from dataclasses import dataclass
from functools import lru_cache

from holey_dist.errors import BadInput

MAX_SIDE = 256
MAX_BAND_DEPTH = 32
MAX_SWEPT_START_SPAN = 8  # of a piece whose start the sweep answers: a column of it must fit a byte

# The sizes that each kind of question takes, in the order in which they are written.
SIZES = {
    "any": (),  # does the piece tile any rectangle?
    "colouring": (),  # answered "yes" with a colouring that rules sizes out
    "max-side": ("side",),
    "corner": ("depth",),
    "rect": ("height", "width"),
    "start": ("width", "rows"),
    "width": ("width",),
    "fold": ("width",),
    "band": ("depth",),
}
SYMMETRIES = ("half", "quarter", "mirror")


@dataclass(frozen=True)
class Question:
    """A question about a piece. Its text, such as `rect 80x80 quarter`, is the form in which it is stored."""

    kind: str
    size: tuple[int, ...] = ()
    symmetry: str | None = None
    count: bool = False

    def __post_init__(self) -> None:
        if self.kind not in SIZES:
            raise BadInput(f"unknown question {self.kind!r}")
        names = SIZES[self.kind]
        if len(names) != len(self.size):
            raise BadInput(f"{self.kind} takes {' and '.join(names) or 'no size'}")
        limit = MAX_BAND_DEPTH if self.kind == "band" else MAX_SIDE
        for name, value in zip(names, self.size, strict=True):
            if not 1 <= value <= limit:
                raise BadInput(f"{self.kind}: the {name} must be from 1 to {limit}, not {value}")
        if self.kind != "rect" and (self.symmetry or self.count):
            raise BadInput(f"{'symmetry' if self.symmetry else 'count'} goes with a rectangle, not with {self.kind}")
        if self.symmetry not in (None, *SYMMETRIES):
            raise BadInput(f"the symmetry must be half, quarter or mirror, not {self.symmetry!r}")
        if self.symmetry and self.count:
            raise BadInput("a count is of all tilings of a rectangle, so it takes no symmetry")
        if self.symmetry == "quarter" and self.size[0] != self.size[1]:
            raise BadInput(f"a quarter turn needs a square, not {self.size[0]}x{self.size[1]}")

    @staticmethod
    @lru_cache(maxsize=65536)
    def from_text(text: str) -> "Question":
        """The inverse of `str`."""
        match = re.fullmatch(r"([a-z-]+)(?: ([0-9]{1,9}(?:x[0-9]{1,9})?))?(?: (half|quarter|mirror))?( count)?", text)
        if not match:
            raise BadInput(f"{text[:80]!r} is not a question, such as 'rect 9x12' or 'width 20'")
        kind, size, symmetry, count = match.groups()
        return Question(kind, tuple(map(int, size.split("x"))) if size else (), symmetry, bool(count))

    @property
    def seeks_tiling(self) -> bool:
        """Whether a "yes" comes with a tiled rectangle."""
        return self.kind in ("any", "max-side", "rect", "width", "fold")

    @property
    def is_strip(self) -> bool:
        """Whether it has no last row, so that only a sweep over explicit states answers it."""
        return self.kind in ("width", "fold", "band")

    @property
    def invariance(self) -> str | None:
        """The symmetry that a tiling must have to answer it."""
        return "fold" if self.kind == "fold" else self.symmetry

    @property
    def narrowed(self) -> bool:
        """Whether it asks only for tilings with a symmetry, so that its "no" excludes no rectangle."""
        return self.invariance is not None

    def __str__(self) -> str:
        words = (self.kind, "x".join(map(str, self.size)), self.symmetry, "count" if self.count else None)
        return " ".join(word for word in words if word)


ANY = Question("any")
