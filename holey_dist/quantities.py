"""Sizes, times, shares and amounts of memory, as they are typed on the command line and in job files."""

import re
from math import ceil
from typing import NamedTuple

from holey_dist.errors import BadInput
from holey_dist.text import quoted

MAX_WORKERS = 100_000
MIN_DISK = 16 << 20  # a single memo takes a few MiB
DECIMAL = r"[0-9]{1,12}(?:\.[0-9]{0,9})?|\.[0-9]{1,9}"
SECONDS = {
    **dict.fromkeys(("ms",), 0.001),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("d", "day", "days"), 86400),
}


def whole(text: str) -> int:
    """A whole number in decimal. Leading zeros are allowed."""
    if not re.fullmatch(r"[-+]?[0-9]+", text.strip()):
        raise BadInput(f"{quoted(text)} is not a whole number")
    if len(text) > 18:
        raise BadInput(f"{quoted(text)} has too many digits")
    return int(text)


def workers(text: str) -> int | None:
    """A number of workers, or None for `all`."""
    if text.strip().lower() == "all":
        return None
    if not 1 <= (number := whole(text)) <= MAX_WORKERS:
        raise BadInput(f"the number of workers must be from 1 to {MAX_WORKERS}, not {number}")
    return number


def size(text: str) -> tuple[int, int]:
    """`20x24`, `20X24` or `20×24`."""
    match = re.fullmatch(r"\s*([0-9]+)\s*[xX×✕*]\s*([0-9]+)\s*", text)
    if not match:
        raise BadInput(f"{quoted(text)} is not a size, such as 20x24")
    return whole(match[1]), whole(match[2])


def duration(text: str) -> float:
    """`90s`, `10m`, `2h`, `1h30m` or `3d`, in seconds. A bare number is seconds."""
    spelt = text.strip().lower()
    term = re.compile(rf"({DECIMAL})\s*([a-z]+)\s*")
    if re.fullmatch(DECIMAL, spelt):
        terms = [(spelt, "s")]
    else:
        has_other_text = bool(term.sub("", spelt))
        terms = [] if has_other_text else term.findall(spelt)
    if not terms or any(unit not in SECONDS for _, unit in terms):
        raise BadInput(f"{quoted(text)} is not a time, such as 90s, 10m or 2h")
    seconds = sum(float(number) * SECONDS[unit] for number, unit in terms)
    if not seconds:
        raise BadInput("the time must be more than zero")
    return seconds


def share(text: str) -> float:
    """`5%`, as 0.05."""
    match = re.fullmatch(rf"({DECIMAL})\s*%|0+", text.strip())
    if not match or float(match[1] or 0) > 100:
        raise BadInput(f"{quoted(text)} is not a share from 0% to 100%, such as 5%")
    return float(match[1] or 0) / 100


class SideLimit(NamedTuple):
    """The value of `--up-to`: the length of a side, or else a percentage of each piece's bound on its min side."""

    number: int
    is_percentage: bool = False

    def side(self, min_side_above: int) -> int:
        return ceil(self.number * min_side_above / 100) if self.is_percentage else self.number


def side_limit(text: str) -> SideLimit:
    """`60` or `90%`."""
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*(%?)\s*", text)
    if not match or int(match[1]) == 0 or (match[2] and int(match[1]) > 100):
        raise BadInput(f"{quoted(text)} is not a side, such as 60, or a share of the bound, such as 90%")
    return SideLimit(int(match[1]), bool(match[2]))


def in_time(seconds: float) -> str:
    """A time to two figures, such as 0.3 s, 12 min or 1.5 h."""
    if seconds >= 5400:
        amount, unit = seconds / 3600, "h"
    elif seconds >= 120:
        amount, unit = seconds / 60, "min"
    else:
        amount, unit = seconds, "s"
    rounded = float(f"{amount:.2g}")
    return f"{rounded:,.12g} {unit}"


def memory(text: str) -> int:
    """`512MiB`, `1GiB` or `2GB`, in bytes. `2G` is `2GiB`."""
    match = re.fullmatch(rf"({DECIMAL})\s*(?:([kmgt])(ib|i|b)?|b)?", text.strip().lower())
    if not match:
        raise BadInput(f"{quoted(text)} is not an amount of memory or disk, such as 512MiB or 2GiB")
    number, prefix, unit = match.groups()
    base = 1000 if unit == "b" else 1024
    exponent = "kmgt".index(prefix) + 1 if prefix else 0
    return int(float(number) * base**exponent)


def disk(text: str) -> int:
    """The limit on the size of a run folder, in bytes. It is written like an amount of memory."""
    if (amount := memory(text)) < MIN_DISK:
        raise BadInput(
            f"the disk budget must be at least {in_bytes(MIN_DISK)}, not {quoted(text)}; give a unit, as in 20GiB"
        )
    return amount


def in_bytes(amount: float) -> str:
    """Such as 200 MiB or 1.5 GiB."""
    return f"{amount / 2**30:,.1f} GiB" if amount >= 2**30 else f"{amount / 2**20:,.0f} MiB"
