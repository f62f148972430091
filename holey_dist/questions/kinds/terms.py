"""The question that `--width W --count` asks."""

from holey_dist.errors import BadInput
from holey_dist.questions.kind import MAX_SIDE, UNLIMITED, Kind, register
from holey_dist.questions.question import Question
from holey_dist.questions.series import MAX_TERMS

DEFAULT_TERMS = 30


class Terms(Kind):
    """The numbers of tilings of one width at each height.

    The fact holds a `Series`. The series enters no bound, but is compared with every other count of the same sizes.
    """

    name = "terms"
    sizes = ("width", "number of terms")
    limit = MAX_TERMS
    yes = "it tiles some of the rectangles from {0}x1 to {0}x{1}"
    no = "it tiles none of the rectangles from {0}x1 to {0}x{1}"
    takes = UNLIMITED
    has_series = True

    def validate_options(self, question: Question) -> None:
        super().validate_options(question)
        if question.size[0] > MAX_SIDE:
            raise BadInput(f"the width must be from 1 to {MAX_SIDE}, not {question.size[0]}")


TERMS = register(Terms())
