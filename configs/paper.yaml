# The classes in the summary table of Kamenetsky and Cooke.
title: The classes of the paper
classes: [[2, 1], [2, 2], [3, 1], [3, 2], [4, 1], [5, 1]]
