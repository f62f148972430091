"""Questions as people type them."""

import re

from holey_dist.errors import BadInput
from holey_dist.quantities import size, whole
from holey_dist.questions.question import ANY, SIZES, Question
from holey_dist.text import quoted, suggestion

KINDS = tuple(kind for kind, sizes in SIZES.items() if sizes)


def question_of(kind: str, sizes: str, symmetry: str | None = None, count: bool = False) -> Question:
    """The question of this kind, with its size or sizes as text."""
    if kind not in KINDS:
        raise BadInput(f"unknown question {quoted(kind)}; {suggestion(kind, KINDS)}")
    try:
        numbers = size(sizes) if len(SIZES[kind]) == 2 else (whole(sizes),)
    except BadInput as error:
        raise BadInput(f"{kind}: {error}") from None
    return Question(kind, numbers, symmetry, count)


def parse_question(text: str) -> Question:
    """`any`, `width 20`, `rect 9×9 count` or `rect 80x80 quarter`, in any letter case."""
    spelt = " ".join(text.lower().split())
    if spelt == "any":
        return ANY
    match = re.fullmatch(r"([a-z_ -]+?) ([-+0-9].*?)(?: (half|quarter|mirror))?( count)?", spelt)
    if not match:
        raise BadInput(f"{quoted(text)} is not a question, such as 'rect 9x12' or 'width 20'")
    return question_of(re.sub("[_ ]", "-", match[1]), match[2], match[3], bool(match[4]))
