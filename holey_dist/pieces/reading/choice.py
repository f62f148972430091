"""The one place that decides what a text means: reading never drops or joins anything on a guess.

The reader proposes every reading that a person may have meant. `choose` takes a reading only if it is the one
sensible reading. Otherwise it refuses the text, and shows each reading in an unambiguous notation.

The limits on a piece play no part in this. A reading that is too large is still what the writer may have meant.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy, extent, normalised, spell
from holey_dist.pieces.piece import Piece

MAX_SHOWN = 2000  # a message cuts a reading off after this many characters, and gives a longer shape as coordinates

Entry = Copy | str  # the cells of one shape, or a text that has no second reading, such as `U+X once`


class TwoReadings(BadInput):
    """The text is ambiguous, so the reader would have to guess what it means."""


@dataclass(frozen=True)
class Reading:
    """One thing that a text may mean."""

    how: str  # for the message, such as "as coordinates"
    entries: tuple[Entry, ...] = ()
    guess: bool = False  # a guess is offered in a refusal, but is never taken
    fault: BadInput | None = None  # why the text makes no sense when it is read in this way
    labels: tuple[int, ...] = ()  # the numbers of the lines that this reading leaves out as labels

    def given(self, how: str, guess: bool = False) -> "Reading":
        """This reading, with a note that it depends on an assumption, such as that some line is a comment."""
        return replace(self, how=", and ".join(filter(None, [how, self.how])), guess=self.guess or guess)


@dataclass(frozen=True)
class Spelling:
    """How a reading is written out. Two readings that are written alike mean the same."""

    one_sided: bool = False
    figure: bool = False  # a figure keeps its orientation
    as_set: bool = True  # the pieces of a set are joined by +, and those of a list stand side by side

    def of(self, entries: Iterable[Entry]) -> str:
        names = [self.name(entry) for entry in entries]
        if self.as_set or len(names) < 2:
            return "+".join(names)
        # A piece of one row gets an empty second row, since `11 1` could be read as one piece.
        return " ".join(name if "/" in name else f"{name}/0" for name in names)

    def name(self, entry: Entry) -> str:
        if isinstance(entry, str):
            return entry
        shape = normalised(entry)
        if max(extent(shape)) > MAX_SHOWN:
            return " ".join(f"({row},{column})" for row, column in shape)
        try:
            return spell(shape if self.figure else Piece.of(shape, self.one_sided).cells)
        except BadInput:  # too large for a piece
            return spell(shape)


def choose(subject: str, readings: Iterable[Reading], spelling: Spelling) -> Reading:
    """The one sensible reading. `subject` names the text in a refusal. The most usual reading should come first."""
    readings = list(readings)
    sensible = different(readings, spelling)
    if len(sensible) == 1 and not sensible[0].guess:
        return sensible[0]

    fault = next((reading.fault for reading in readings if reading.fault), None)
    if fault and not sensible:
        raise fault
    if len(sensible) == 1:
        cause = fault or f"{subject} is not clear"
        message = f"{cause}. If you mean this reading, write it so:"
    elif fault and not likeliest(sensible):
        message = f"{fault}. The text has more than one reading; write the one that you mean:"
    else:
        message = f"{subject} has more than one reading; write the one that you mean:"
    for reading in sensible:
        text = spelling.of(reading.entries) or "(no piece)"
        if len(text) > MAX_SHOWN:
            text = text[:MAX_SHOWN] + "..."
        message += f"\n  {reading.how or 'as it stands'}: {text}"
    raise TwoReadings(message)


def different(readings: Iterable[Reading], spelling: Spelling) -> list[Reading]:
    """The readings that have no fault. Of several that mean the same, one is kept, preferably not a guess."""
    sensible = [reading for reading in readings if not reading.fault]
    if len(sensible) < 2:
        return sensible
    by_meaning: dict[tuple[str, ...], Reading] = {}
    for reading in sensible:
        meaning = tuple(sorted(map(spelling.name, reading.entries)))
        if meaning not in by_meaning or (by_meaning[meaning].guess and not reading.guess):
            by_meaning[meaning] = reading
    return list(by_meaning.values())


def attempt(how: str, read: Callable[[], Iterable[Copy]], guess: bool = False) -> Reading:
    """Call `read`, and return its shapes as a reading. If it raises `BadInput`, the reading has that as its fault."""
    try:
        shapes = tuple(read())
        if not all(shapes):
            raise BadInput("a piece or a figure needs at least one visible cell")
    except BadInput as fault:
        return Reading(how, fault=fault)
    return Reading(how, shapes, guess)


def likeliest(readings: Iterable[Reading]) -> Reading | None:
    """The first reading that is neither faulty nor a guess. It serves only to propose further readings."""
    return next((reading for reading in readings if not reading.fault and not reading.guess), None)


def first_sensible(readings: Sequence[Reading]) -> Reading | None:
    """The likeliest reading, or else the first guess. It too serves only to propose further readings."""
    return likeliest(readings) or next((reading for reading in readings if not reading.fault), None)
