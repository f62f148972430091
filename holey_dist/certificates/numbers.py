"""Large whole numbers in JSON.

Many programs, such as jq 1.6 and JavaScript, hold each number as a double, and so round those past 2⁵³ − 1 (RFC 8259,
section 6). A field that holds such a number therefore has a twin, whose name ends in `_text`, with the same numbers as
strings. A reader trusts the twin.
"""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from math import isclose
from typing import Any

from holey_dist.errors import BadInput

MAX_PORTABLE = 2**53 - 1
MAX_DIGITS = 100_000
TEXT = "_text"

_PAST_DOUBLES = 10**308  # about here, a program writes null or its largest double
_WHOLE = re.compile(rf"-?[0-9]{{1,{MAX_DIGITS}}}")


def digits(number: int) -> str:
    """The number in decimal. Python's own `str` refuses a number of over 4,300 digits."""
    return format(Decimal(number), "f")


def with_texts(record: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """The record, with a twin for each of these fields that holds a number which a double may round."""
    return record | {name + TEXT: _as_text(record[name]) for name in names if large_numbers(record.get(name))}


def restored(record: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """The record, with each of these fields taken from its twin, if it has one."""
    twins = [name for name in names if name + TEXT in record]
    return record | {name: _from_text(record[name + TEXT], record.get(name), name) for name in twins}


def refuse_rounded(record: dict[str, Any], names: Iterable[str]) -> None:
    """Refuse the large numbers that have no twin, as in files of holey 0.3.0, if a program may have rounded them.

    Such a program rounds all the numbers of a file. So if there is even one number that it could not have written, the
    file has not been through such a program.
    """
    bare = {name: large_numbers(record.get(name)) for name in names if name + TEXT not in record}
    numbers = [number for found in bare.values() for number in found]
    if numbers and all(map(_may_be_rounded, numbers)):
        name = next(name for name, found in bare.items() if found)
        raise BadInput(
            f"the certificate's {name!r} may have been rounded, as jq and JavaScript do to numbers past 2^53. "
            f"Count again; or, if you know that it is exact, repeat it with each number in quotes as {name + TEXT!r}"
        )


def large_numbers(value: Any) -> list[int | float]:
    """The numbers past the portable range, within lists and objects too."""
    return [number for number in _numbers(value) if abs(number) > MAX_PORTABLE]


def _numbers(value: Any) -> Iterator[int | float]:
    if isinstance(value, int | float):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers(item)


def _may_be_rounded(number: int | float) -> bool:
    """Whether the number is a double, printed in full, in its shortest form, or with 15 to 17 digits."""
    if isinstance(number, float):
        return True
    if abs(number) > _PAST_DOUBLES:
        return False
    double = float(number)
    printed = [Decimal(double), Decimal(repr(double)), *(Decimal(f"{double:.{count}g}") for count in (15, 16, 17))]
    return number in printed


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_text(item) for key, item in value.items()}
    return list(map(_as_text, value)) if isinstance(value, list) else digits(value)


def _from_text(text: Any, rounded: Any, name: str) -> Any:
    """The numbers of a twin. They must be those of its field, apart from rounding, unless the field is left out."""
    if isinstance(text, dict) and isinstance(rounded, dict | None):
        return {key: _from_text(item, (rounded or {}).get(key), name) for key, item in text.items()}
    if isinstance(text, list) and (rounded is None or (isinstance(rounded, list) and len(rounded) == len(text))):
        return [_from_text(item, rounded[index] if rounded else None, name) for index, item in enumerate(text)]
    if isinstance(text, str) and _WHOLE.fullmatch(text):
        exact = int(Decimal(text))
        if rounded is None or (isinstance(rounded, int | float) and _rounds_to(exact, rounded)):
            return exact
    raise BadInput(f"the certificate's {name + TEXT!r} is not its {name!r} with each number in quotes")


def _rounds_to(exact: int, rounded: int | float) -> bool:
    if exact == rounded or abs(exact) <= MAX_PORTABLE:
        return exact == rounded
    if abs(exact) > _PAST_DOUBLES:
        return isinstance(rounded, float) and abs(rounded) >= _PAST_DOUBLES
    return abs(rounded) <= _PAST_DOUBLES and _may_be_rounded(rounded) and isclose(rounded, exact, rel_tol=1e-14)
