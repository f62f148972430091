"""The piece, its notations, its classes and the theorems about it."""
