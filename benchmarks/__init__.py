"""Benchmarks. `python -m benchmarks` races the engines against their peers."""
