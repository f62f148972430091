# Does every piece of five cells tile the plane? This decides all that fit 12x12.
title: The plane, for every piece of five cells within 12×12
boxes: [[5, 12x12]]
questions: [plane]
