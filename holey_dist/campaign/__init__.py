"""Searches: what to ask, in what order, and on which workers."""
