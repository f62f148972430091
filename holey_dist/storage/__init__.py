"""Where facts and open work are kept, and the one reader of every kind of path."""
