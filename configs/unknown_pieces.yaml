# The six (5,1) pieces that Kamenetsky and Cooke left open.
title: The six unknown pieces
pieces:
  - 11000/01101
  - 1101/0101
  - 1110/1001
  - 1000/1101/0001
  - 1101/0100/0100
  - 1110/0001/0010
