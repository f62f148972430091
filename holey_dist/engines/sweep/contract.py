"""What a campaign needs to know of the sweep without loading numba."""

# The memo of a sweep that is too large for one task, and must go level by level over all workers.
SPREAD = b"spread"
