"""The only code that imports Ray. `pool` is the way in."""
