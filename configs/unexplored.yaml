# The classes that Kamenetsky and Cooke list as future work.
title: The classes that the paper left unexplored
classes: [[3, 3], [3, 4], [4, 2], [4, 3], [5, 2]]
