"""The writer of refutations. Nothing here needs to be trusted, because `certificates` checks what it writes.

The tuned searches keep no proof. Once one has said "no" to a corner, a band or a frame, this second pass answers the
question again and writes down its reasons (`refute.py`).

A corner or a patch is an exact cover (`cover.py`). A search that learns clauses refutes it and records each step of
resolution (`learn.py`, `proof.py`), and the steps that are not needed are then cut out (`derivation.py`). That search
is conflict-driven clause learning, as in the SAT solver GRASP (Marques-Silva and Sakallah, 1999).

A band needs a set of states that holds every state after the wall, is closed under one more column, and lacks the flat
state. The set is found by property-directed reachability (Bradley, "SAT-Based Model Checking without Unrolling", 2011;
`closure.py`), or is listed where the states are few (`columns.py`). The same learning search then proves it closed.

A frame's cases and states come from the search that refuted it (`frame.py`).
"""
