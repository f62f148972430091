# The pieces of Erich Friedman's Math Magic problem of February 1999.
title: Friedman's one-row pieces
one_row: 9
