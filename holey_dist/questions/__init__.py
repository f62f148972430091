"""What can be asked about a piece, what an answer claims, and the parts into which a question splits."""

from holey_dist.questions import kinds as kinds  # this import registers the kinds, before any question is made
