"""Questions as people type them."""

import re

from holey_dist.errors import BadInput
from holey_dist.quantities import size, whole
from holey_dist.questions.kind import KINDS, Kind
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question
from holey_dist.text import quoted, suggestion


def askable() -> dict[str, Kind]:
    """The kinds that have an option, and that a job may list."""
    return {name: kind for name, kind in KINDS.items() if kind.sizes}


def question_of(name: str, sizes: str, symmetry: str | None = None, count: bool = False) -> Question:
    """The question of this kind, with its size or sizes as text."""
    if not (kind := askable().get(name)):
        raise BadInput(f"unknown question {quoted(name)}; {suggestion(name, askable())}")
    single = len(kind.sizes) == 1 or (kind.optional and not re.search("[xX×✕*]", sizes))
    try:
        numbers = (whole(sizes),) if single else size(sizes)
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None
    return Question(name, numbers, symmetry, count)


def parse_question(text: str) -> Question:
    """`any`, `width 20`, `rect 9×9 count` or `rect 80x80 quarter`, in any letter case."""
    spelt = " ".join(text.lower().split())
    if spelt == "any":
        return ANY
    match = re.fullmatch(r"([a-z_ -]+?) ([-+0-9].*?)(?: (half|quarter|mirror))?( count)?", spelt)
    if not match:
        raise BadInput(f"{quoted(text)} is not a question, such as 'rect 9x12' or 'width 20'")
    return question_of(re.sub("[_ ]", "-", match[1]), match[2], match[3], bool(match[4]))
