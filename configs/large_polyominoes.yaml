# The 260 million ordinary polyominoes of 11 to 18 cells. They are sieved, and the planner takes the survivors.
title: The ordinary polyominoes of 11 to 18 cells
classes: [[11, 0], [12, 0], [13, 0], [14, 0], [15, 0], [16, 0], [17, 0], [18, 0]]
