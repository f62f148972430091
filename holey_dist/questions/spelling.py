"""Questions as people type them."""

import re

from holey_dist.errors import BadInput
from holey_dist.quantities import size, whole
from holey_dist.questions.kind import KINDS, Kind
from holey_dist.questions.kinds.packing import packing
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.kinds.strips import WIDTH
from holey_dist.questions.kinds.terms import DEFAULT_TERMS, TERMS
from holey_dist.questions.question import Question
from holey_dist.text import quoted, suggestion


def askable() -> dict[str, Kind]:
    """The kinds that have an option, and that a job may list."""
    return {name: kind for name, kind in KINDS.items() if kind.help}


def question_of(
    name: str, text: str, symmetry: str | None = None, count: str | None = None, one_sided: bool = False
) -> Question:
    """The question of this kind, with its sizes or its shape as text. `count` is "count" or "distinct"."""
    if not (kind := askable().get(name)):
        raise BadInput(f"unknown question {quoted(name)}; {suggestion(name, askable())}")
    numbers: tuple[int, ...] = ()
    try:
        shape = kind.read_shape(text, one_sided) if kind.shape else None
        if kind.unlimited and text.strip().lower() == kind.unlimited:
            numbers = ()
        elif kind.sizes:
            is_one_number = len(kind.sizes) == 1 or (kind.optional and not re.search("[xX×✕*]", text))
            numbers = (whole(text),) if is_one_number else size(text)
        elif text and not shape:
            raise BadInput(f"it takes no size, but has {quoted(text)}")
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None
    if kind is WIDTH and count == "count":
        return Question(TERMS.name, (*numbers, DEFAULT_TERMS), symmetry)
    return Question(name, numbers, symmetry, bool(count), shape, count == "distinct")


def with_terms(question: Question, number: int) -> Question:
    """The question that counts the tilings of this width at the first `number` heights."""
    if question.kind not in (WIDTH, TERMS):
        raise BadInput(f"a number of terms goes with a width, not with {question.name}")
    return Question(TERMS.name, (question.size[0], number))


def parse_question(text: str, one_sided: bool = False) -> Question:
    """`any`, `plane`, `width 20`, `rect 9×9 count`, `rect 80x80 quarter` or `region ##./###`, in any letter case.

    `rect 4x5 pack`, or `pack-rect 4x5` as it is stored, asks for a packing.
    """
    if match := re.fullmatch(r"(?is)\s*(?:pack-(.*)|(.*)\spack)(\s+(?:count|distinct))?\s*", text):
        after_pack, before_pack, count = match.groups("")
        return packing(_parse_without_pack((after_pack or before_pack) + count, one_sided))
    return _parse_without_pack(text, one_sided)


def _parse_without_pack(text: str, one_sided: bool) -> Question:
    spelt = " ".join(text.lower().split())
    if spelt == "any":
        return ANY
    if match := re.fullmatch(r"terms (.*)", spelt):  # as it is stored
        return Question(TERMS.name, size(match[1]))
    if match := re.fullmatch(r"(.*?) terms (\S+)( count)?", spelt):
        return with_terms(_parse_without_pack(match[1], one_sided), whole(match[2]))
    kind = askable().get(spelt.partition(" ")[0])
    if kind and not kind.sizes:  # a figure's spaces and lines are part of it
        rest = text.strip()[len(kind.name) :].removeprefix(" ")
        count = None
        if ending := re.search(r"\s(count|distinct)$", rest, re.IGNORECASE):
            rest, count = rest[: ending.start()], ending[1].lower()
        return question_of(kind.name, rest, None, count, one_sided)
    match = re.fullmatch(r"([a-z_ -]+?) ([-+0-9].*?|all|any)(?: (half|quarter|mirror))?(?: (count|distinct))?", spelt)
    if not match:
        raise BadInput(f"{quoted(text)} is not a question, such as 'rect 9x12' or 'width 20'")
    name, sizes, symmetry, count = match.groups()
    return question_of(re.sub("[_ ]", "-", name), sizes, symmetry, count)
