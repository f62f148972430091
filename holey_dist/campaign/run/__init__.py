"""The driver of a run: its loop, its progress and its signals."""
