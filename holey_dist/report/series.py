"""Counts and their sequences in words, as a b-file, and as the text of one field."""

from collections.abc import Sequence
from typing import Any

from holey_dist.certificates.numbers import digits
from holey_dist.questions.series import Series

MAX_OEIS_DIGITS = 1000  # the most digits that the OEIS allows for a term in a b-file
MAX_CELL = 32_767  # the most characters in a cell of Excel. Python's reader of CSV takes four times as many


def field_text(value: Any) -> str:
    """The value as JSON. Unlike `json.dumps`, this takes numbers of any length. Our keys need no escapes."""
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}": {field_text(one)}' for key, one in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(field_text, value))}]"
    return "null" if value is None else digits(value)


def cell_text(name: str, table: dict[str, Any]) -> str:
    """A column of counts as text that fits one cell of a spreadsheet. The text says how much it leaves out."""
    text = field_text(table)
    if name == "sequences":
        most = max(len(series["terms"]) for series in table.values())
        while len(text) > MAX_CELL and most:
            most //= 2
            text = field_text({width: _first_terms(series, most) for width, series in table.items()})
    return text if len(text) <= MAX_CELL else field_text({"left_out": len(table)})


def _first_terms(series: dict[str, Any], most: int) -> dict[str, Any]:
    terms = series["terms"]
    return series | {"terms": terms[:most], "terms_left_out": len(terms) - most} if len(terms) > most else series


def b_file_lines(terms: Sequence[int], offset: int) -> list[str]:
    """The lines `n a(n)` from n = `offset`, up to the first term that is too long for the OEIS.

    `terms` begins at height 1. The rectangle of height 0 has one tiling, which is the empty one.
    """
    lines = []
    for n, term in list(enumerate([1, *terms]))[offset:]:
        text = digits(term)
        if len(text) > MAX_OEIS_DIGITS:
            break
        lines.append(f"{n} {text}")
    return lines


def _sum(coefficients: Sequence[int], names: Sequence[str]) -> str:
    """A sum such as `1 - 2*x + x^2`, with each name times its coefficient. An empty name stands for 1."""
    text = ""
    for coefficient, name in zip(coefficients, names, strict=True):
        if coefficient == 0:
            continue
        term = digits(abs(coefficient))
        if name:
            term = name if abs(coefficient) == 1 else f"{term}*{name}"
        if text:
            text += f" - {term}" if coefficient < 0 else f" + {term}"
        else:
            text = f"-{term}" if coefficient < 0 else term
    return text or "0"


def recurrence_text(series: Series) -> str:
    """The recurrence, as the OEIS writes it. The text is empty if no recurrence is proved."""
    if (weights := series.recurrence) is None:
        return ""
    earlier_terms = [f"a(n-{i})" for i in range(1, len(weights) + 1)]
    return f"a(n) = {_sum(weights, earlier_terms)} for n >= {series.holds_from}"


def function_text(series: Series) -> str:
    return f"({_polynomial(series.numerator)}) / ({_polynomial(series.denominator)})"


def _polynomial(coefficients: Sequence[int]) -> str:
    powers = ["", "x", *(f"x^{power}" for power in range(2, len(coefficients)))]
    return _sum(coefficients, powers[: len(coefficients)])


def series_lines(series: Series) -> list[str]:
    lines = [f"Tilings: {', '.join(map(digits, series.terms))}"]
    if series.recurrence is None:
        return [*lines, "No recurrence is proved."]
    return [
        *lines,
        f"Least recurrence, proved: {recurrence_text(series)}",
        f"Generating function, with a(0) = 1: {function_text(series)}",
    ]
