# The paper's eleven classes: the least scale at which each piece tiles itself.
title: Enlarged copies
classes: [[2, 1], [2, 2], [3, 1], [3, 2], [3, 3], [3, 4], [4, 1], [4, 2], [4, 3], [5, 1], [5, 2]]
questions: [reptile]
