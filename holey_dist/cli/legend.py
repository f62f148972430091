"""Definitions of the questions whose names do not explain themselves, to be printed below a text that uses them."""

import re
import textwrap

from holey_dist.questions.kinds.strips import FOLD, START
from holey_dist.questions.kinds.walls import BAND, FRAME

NOTE_WIDTH = 100  # the width at which a note below a table is wrapped


def legend(text: str) -> list[str]:
    """A definition for each of these questions that the text names. It is the first sentence of the question's help."""
    definitions = []
    for kind in (START, FOLD, BAND, FRAME):
        if re.search(rf"\b{kind.name}\b", text):
            question, _, _ = kind.help.partition("?")
            definition = f"The question '{kind.name} {kind.metavar}' is: {question}?"
            definitions.append(textwrap.fill(definition, NOTE_WIDTH))
    return definitions
