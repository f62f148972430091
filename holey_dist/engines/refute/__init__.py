"""Proofs that a piece tiles no rectangle of any size, and the writers of their certificates.

- `instant/` applies theorems and colourings, which need no search.
- `frame/` searches a corner together with its two walls.
- `prover/` writes the certificate of a corner, a band or a frame that a search has refuted.
- `invariant/`, `weights/`, `rigid/` and `marching/` each look for one kind of argument that holds for all sizes.
- `sieve/` and `second_sieve/` refute nearly all the pieces of a large class, by two independent methods.
- `illustration/` finds the pictures that explain a certificate.
"""
