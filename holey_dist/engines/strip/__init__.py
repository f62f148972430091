"""The sweep: a strip filled row by row, breadth first, with each state kept once."""
