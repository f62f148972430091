"""The pass that writes refutations. Nothing here needs trusting: facts/refutation.py checks what it writes."""
