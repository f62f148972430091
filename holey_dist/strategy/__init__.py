"""What to ask next, and of which engine. `holey solve` and `holey run` both follow it."""
