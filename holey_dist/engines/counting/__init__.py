"""Counts by dynamic programming."""
