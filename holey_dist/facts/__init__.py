"""Facts, the bounds that they add up to, and the verifier, which imports no engine."""
