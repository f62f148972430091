"""The kinds of question, a file for each family."""

from holey_dist.questions.kinds import arguments, rectangles, strips, walls

__all__ = ["arguments", "rectangles", "strips", "walls"]
