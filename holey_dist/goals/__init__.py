"""Questions that no one search answers: what each asks next, and what its steps add up to."""
