"""Counts and their sequences in words, as a b-file, and as the text of one field."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from holey_dist.questions.series import Series


def digits(number: int) -> str:
    """`str` refuses past 4,300 of them."""
    return format(Decimal(number), "f")


def field_text(value: Any) -> str:
    """JSON, for numbers of any length. Keys are our own, and need no escapes."""
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}": {field_text(one)}' for key, one in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(field_text, value))}]"
    return "null" if value is None else digits(value)


def _sum(coefficients: Sequence[int], names: Sequence[str]) -> str:
    text = ""
    for coefficient, name in ((one, name) for one, name in zip(coefficients, names, strict=True) if one):
        factors = [digits(abs(coefficient))] * (abs(coefficient) != 1 or not name) + [name] * bool(name)
        text += f" {'-' if coefficient < 0 else '+'} {'*'.join(factors)}"
    return "-" * text.startswith(" -") + text[3:] or "0"


def recurrence_text(series: Series) -> str:
    """As the OEIS writes one. Empty if none is proved."""
    if (weights := series.recurrence) is None:
        return ""
    return f"a(n) = {_sum(weights, [f'a(n-{i})' for i in range(1, len(weights) + 1)])} for n >= {series.holds_from}"


def function_text(series: Series) -> str:
    above, below = (
        _sum(one, ["", "x", *(f"x^{power}" for power in range(2, len(one)))][: len(one)])
        for one in (series.numerator, series.denominator)
    )
    return f"({above}) / ({below})"


def series_lines(series: Series) -> list[str]:
    lines = [f"Tilings: {', '.join(map(digits, series.terms))}"]
    if series.recurrence is None:
        return [*lines, "No recurrence is proved."]
    return [
        *lines,
        f"Least recurrence, proved: {recurrence_text(series)}",
        f"Generating function, with a(0) = 1: {function_text(series)}",
    ]
