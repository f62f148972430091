"""The run folder: facts, open subproblems and sweep states in Parquet, committed through one manifest."""
