# The paper's eleven classes, and (6,1), which has the smallest holey pieces that do not tile the plane.
title: The plane
classes: [[2, 1], [2, 2], [3, 1], [3, 2], [3, 3], [3, 4], [4, 1], [4, 2], [4, 3], [5, 1], [5, 2], [6, 1]]
questions: [plane]
