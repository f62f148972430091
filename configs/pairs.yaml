# Every two pieces of one class: the smallest figure that each tiles.
title: Compatibility
pairs: [[3, 1], [3, 2], [4, 1]]
