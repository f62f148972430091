# The holey classes with n + k <= 8 that the jobs `paper`, `unexplored` and `six_cells` leave out.
title: The other holey classes with n + k up to 8
classes: [[2, 3], [2, 4], [2, 5], [2, 6], [3, 5], [4, 4], [5, 3], [6, 2], [7, 1]]
