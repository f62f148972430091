"""Writing, reading and checking a series. Its counts rest on a search, so the check is only that its parts agree."""

from typing import Any

from holey_dist.certificates.numbers import TEXT, large_numbers, refuse_rounded, restored, with_texts
from holey_dist.errors import BadInput, Failure
from holey_dist.questions.fact import Fact
from holey_dist.questions.series import Series

MAY_BE_LARGE = ("terms", "recurrence", "generating_function")
SERIES_FIELDS = {"holds_from", *MAY_BE_LARGE, *(name + TEXT for name in MAY_BE_LARGE)}
# The terms are compared with the generating function modulo this prime, since they may have very many digits.
PRIME = (1 << 61) - 1


def check_series(fact: Fact, evidence: dict[str, Any]) -> None:
    series = Series.read(evidence)
    width, number = fact.question.size
    if len(series.terms) != number or min(series.terms) < 0 or any(series.terms) != fact.answer:
        raise Failure("its terms do not go with its question and answer")
    for height, term in enumerate(series.terms, 1):
        if term and not fact.piece.adds_up_to(height * width):
            raise Failure(f"it counts tilings of {width}x{height}, whose area no copies have")
    if series.numerator or series.denominator:
        # In the usual form, the denominator begins with 1, and neither polynomial ends with 0.
        if series.denominator[:1] != (1,) or not all(series.denominator[-1:] + series.numerator[-1:]):
            raise Failure("its generating function is not in its usual form")
        # The series times the denominator must equal the numerator, power by power.
        denominator = [(power, factor % PRIME) for power, factor in enumerate(series.denominator) if factor]
        terms = [term % PRIME for term in (1, *series.terms)]
        for n in range(number + 1):
            total = sum(factor * terms[n - power] for power, factor in denominator if power <= n)
            expected = series.numerator[n] if n < len(series.numerator) else 0
            if (total - expected) % PRIME:
                raise Failure(f"its count of {width}x{n} is not that of its generating function")


def series_to_json(series: Series) -> dict[str, Any]:
    return with_texts(series_numbers(series), MAY_BE_LARGE)


def series_numbers(series: Series) -> dict[str, Any]:
    """The fields of a series, without the text that JSON needs beside large numbers."""
    function = {"numerator": list(series.numerator), "denominator": list(series.denominator)}
    return {
        "terms": list(series.terms),
        "recurrence": series.recurrence,
        "holds_from": series.holds_from,
        "generating_function": function if series.denominator else None,
    }


def series_from_json(record: dict[str, Any]) -> Series:
    # Terms that follow from a function with small coefficients are checked against it, which shows any rounding.
    if not record.get("generating_function") or large_numbers(record["generating_function"]):
        refuse_rounded(record, MAY_BE_LARGE)
    record = restored(record, MAY_BE_LARGE)
    function = record.get("generating_function") or {"numerator": [], "denominator": []}
    if not isinstance(function, dict):
        function = {}  # this has no numerator, so it is refused below
    parts: list[Any] = [record.get("terms"), function.get("numerator"), function.get("denominator")]
    if not all(isinstance(part, list) and all(type(number) is int for number in part) for part in parts):
        raise BadInput("the terms, and the numerator and the denominator of their function, are lists of whole numbers")
    series = Series(*map(tuple, parts))
    for name in ("recurrence", "holds_from"):
        if record.get(name) not in (None, getattr(series, name)):
            raise Failure(f"its {name!r} is not that of its generating function")
    return series
