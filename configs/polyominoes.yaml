# The ordinary polyominoes of up to 10 cells, which the literature has nearly settled: a test of the methods.
title: The ordinary polyominoes of up to 10 cells
classes: [[1, 0], [2, 0], [3, 0], [4, 0], [5, 0], [6, 0], [7, 0], [8, 0], [9, 0], [10, 0]]
