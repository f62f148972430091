"""Engines: a subproblem in, an outcome out. They know nothing of Ray or files."""
