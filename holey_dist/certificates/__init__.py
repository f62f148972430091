"""The checkers and the file format: all that a sceptic must read. Nothing here imports an engine."""
