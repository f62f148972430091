# The class after the paper's last: six cells that one more would connect.
title: Class (6,1)
classes: [[6, 1]]
