"""Decide whether copies of a polyomino, connected or not, tile a rectangle."""
