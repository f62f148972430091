"""The kinds of question, a file for each family. They are listed to users in this order."""

from holey_dist.questions.kinds import rectangles, strips, walls

__all__ = ["rectangles", "strips", "walls"]
